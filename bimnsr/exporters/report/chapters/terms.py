"""Terms that several chapters use."""

from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.numbers import fixed
from bimnsr.model.analysis import ByDirection
from bimnsr.model.hazard import Hazard

GRADES = {"DMI": "mínima (DMI)", "DMO": "moderada (DMO)", "DES": "especial (DES)"}
ZONES = {"low": "baja", "intermediate": "intermedia", "high": "alta"}


def place(hazard: Hazard) -> str:
    return f"{hazard.municipality} ({hazard.department})" if hazard.department else hazard.municipality


def pair(values: ByDirection, decimals: int = 2) -> list[str]:
    return [fixed(value, decimals) for value in values]


def sections(dossier: Dossier) -> str:
    cracked = dossier.settings.seismic.stiffness == "cracked"
    return "secciones fisuradas (0.35·Ig en vigas y muros, 0.70·Ig en columnas)" if cracked else "secciones brutas"


def supports(dossier: Dossier) -> str:
    held = [all(spring is None for spring in support.springs) for support in dossier.building.supports]
    return (
        "bases empotradas" if all(held) else f"{held.count(False)} de {len(held)} apoyos articulados o sobre resortes"
    )
