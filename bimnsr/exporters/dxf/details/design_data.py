"""Tables of the materials, covers, loads, seismic parameters and soil with which the design was made."""

from collections.abc import Iterable, Sequence

from bimnsr.catalogue import Message
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.drawing.shapes import NORMAL
from bimnsr.exporters.drawing.tables import Column, Row, Table
from bimnsr.exporters.dxf.job import Job
from bimnsr.exporters.dxf.wording import level_names, listed
from bimnsr.model.analysis import Structure
from bimnsr.model.units import KILOGRAM_FORCE, KPA
from bimnsr.nsr10 import cover

WIDTH = 165.0
_GRADES = {"DMI": "mínima (DMI)", "DMO": "moderada (DMO)", "DES": "especial (DES)"}
_ZONES = {"low": "baja", "intermediate": "intermedia", "high": "alta"}
_MEMBERS = {"column": "Columnas", "beam": "Vigas", "tie_beam": "Vigas de cimentación"}

Fact = tuple[str, str]


def tables(job: Job) -> list[Table]:
    structures = job.design.analysis.structures
    return [
        _facts("MATERIALES", _materials(job)),
        _facts("RECUBRIMIENTOS LIBRES", _covers(job)),
        _loads(job),
        _facts("PARÁMETROS SÍSMICOS", [*_site(job), *_structures(structures)]),
        _facts("SUELO", _soil(job)),
    ]


def concretes(job: Job) -> dict[str, list[float]]:
    """The strengths that each kind of element uses."""
    building, found = job.building, dict[str, set[float]]()
    used = [("Zapatas", footing.concrete) for footing in building.footings]
    used += [("Pilotes", pile.concrete) for footing in building.footings for pile in footing.piles]
    used += [(_MEMBERS[member.kind], member.concrete) for member in building.members]
    used += [("Losas", slab.concrete) for slab in building.slabs if slab.system != "light_roof"]
    for name, concrete in used:
        found.setdefault(name, set()).add(concrete.fc)
    return {name: sorted(strengths) for name, strengths in found.items()}


def _facts(title: str, facts: Iterable[Fact]) -> Table:
    columns = (Column("Concepto", 75.0, 0.0), Column("Valor", WIDTH - 75.0, 0.0))
    return Table(title, columns, [Row(fact) for fact in facts], NORMAL)


def _stress(values: Sequence[float]) -> str:
    metric = listed(f"{value * 100 / KILOGRAM_FORCE:.0f}" for value in values)
    return f"{listed(f'{round(value, 1):g}' for value in values)} MPa ({metric} kgf/cm²)"


def _materials(job: Job) -> list[Fact]:
    facts = [
        (f"Concreto de {name.lower()}", f"f'c = {_stress(fcs)}" + (", según despiece" if len(fcs) > 1 else ""))
        for name, fcs in concretes(job).items()
    ]
    yields = sorted({bar.fy for bar in job.design.bars}) or [job.settings.materials.fy]
    return [
        *facts,
        ("Tamaño máximo del agregado", f"{job.settings.materials.aggregate:g} mm"),
        ("Acero de refuerzo corrugado, NTC 2289", f"fy = {_stress(yields)}"),
    ]


def _covers(job: Job) -> list[Fact]:
    detailing = job.settings.detailing
    return [
        ("Vigas y columnas, al estribo", f"{detailing.cover:g} mm"),
        ("Vigas de cimentación, al estribo", f"{detailing.tie_beam_cover:g} mm"),
        ("Zapatas y pilotes, contra el suelo", f"{cover.CAST_AGAINST_EARTH:g} mm"),
    ]


def _loads(job: Job) -> Table:
    levels: dict[tuple[str, str, str], list[str]] = {}
    for item in job.design.analysis.take_off:
        if item.pressure:
            name = Message(f"take_off.{item.source}").text("es")
            use = f": {Message(f'use.{item.use}').text('es').lower()}" if item.use else ""
            levels.setdefault((item.case, name + use, f"{KPA.of(item.pressure):.2f}"), []).append(item.level)
    rows = [Row([case, name, level_names(job.building, names), load]) for (case, name, load), names in levels.items()]
    columns = (
        Column("Caso", 13.0),
        Column("Carga", 87.0, 0.0),
        Column("Niveles", WIDTH - 118.0, 0.0),
        Column("kN/m²", 18.0, 1.0),
    )
    return Table("CARGAS DE DISEÑO", columns, sorted(rows, key=lambda row: str(row.cells[0])), NORMAL)


def _site(job: Job) -> list[Fact]:
    if not (hazard := job.design.analysis.hazard):
        return []
    facts = [
        ("Municipio", f"{hazard.municipality} ({hazard.department})" if hazard.municipality else ""),
        ("Zona de amenaza sísmica", _ZONES[hazard.zone]),
        ("Aa y Av", f"{hazard.aa:.2f} y {hazard.av:.2f}"),
        ("Perfil de suelo", hazard.soil),
        ("Microzona", hazard.microzone),
        ("Fa y Fv", f"{hazard.fa:.2f} y {hazard.fv:.2f}" if hazard.fa else ""),
        ("Grupo de uso", f"{hazard.use_group}, con I = {hazard.importance:.2f}"),
    ]
    return [fact for fact in facts if fact[1]]


def _structures(structures: Sequence[Structure]) -> list[Fact]:
    """What the blocks share is said once."""
    by_name: dict[str, dict[str, list[str]]] = {}
    for structure in structures:
        present = [irregularity.code for irregularity in structure.irregularities if irregularity.present]
        for name, value in (
            (
                "Sistema de resistencia sísmica",
                listed(Message(f"system.{r.kind}").text("es") for r in structure.resistance),
            ),
            ("Capacidad de disipación de energía", _GRADES[structure.dissipation]),
            ("Irregularidades", listed(present) or "ninguna"),
            ("R en X y en Y", f"{structure.r[0]:.2f} y {structure.r[1]:.2f}"),
            ("Deriva máxima", f"{100 * structure.max_drift_ratio:.2f} %"),
        ):
            by_name.setdefault(name, {}).setdefault(value, []).append(structure.id)
    return [
        (name, "; ".join(value if len(values) == 1 else f"{listed(ids)}: {value}" for value, ids in values.items()))
        for name, values in by_name.items()
    ]


def _soil(job: Job) -> list[Fact]:
    soil = job.settings.soil
    pressure = KPA.of(soil.allowable())
    return [
        ("Capacidad portante admisible", f"{pressure:.0f} kPa ({pressure / KILOGRAM_FORCE:.1f} tf/m²)"),
        ("Profundidad de desplante", f"{metres(soil.depth)} m, salvo otro nivel en el cuadro de zapatas"),
    ]
