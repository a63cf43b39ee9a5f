"""Site and loads"""

from dataclasses import replace

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.analysis.site import hazard
from bimnsr.model.units import KILOGRAM_FORCE, KN, M2
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from bimnsr.project.samples import sample_project
from tests.buildings import settings
from tests.validation.figures import Case, Figure


def tank_site():
    site = hazard(settings(site={"municipality": "Villavicencio", "use_group": "IV"}).site)
    (curve,) = site.spectra
    return [
        Figure.printed("Aa", site.aa, "0.35"),
        Figure.printed("Av", site.av, "0.30"),
        Figure.printed("Fa", site.fa, "1.15"),
        Figure.printed("Fv", site.fv, "1.80"),
        Figure.printed("T0", curve.t0, "0.13", "s"),
        Figure.printed("TC", curve.tc, "0.64", "s"),
        Figure.printed("TL", curve.tl, "4.32", "s"),
        Figure.printed("Sa at 1 s", curve.sa(1.0), "0.97", "g"),
        Figure.printed("Sa at 5 s", curve.sa(5.0), "0.168", "g"),
    ]


def houses_site():
    site = hazard(settings(site={"municipality": "Cartagena", "soil": "C"}).site)
    return [
        Figure.printed("Fa", site.fa, "1.2"),
        Figure.printed("Fv", site.fv, "1.7"),
        Figure.printed("Sa on the plateau", site.sa(0.2), "0.30", "g"),
    ]


def school_take_off():
    """With the report's own 294 kg/m² for the topping and the ribs."""
    project = open_project(sample_project("la-cruzada"), Flags())
    building, ribs = project.building()[0], 294 * KILOGRAM_FORCE / M2.size
    slabs = tuple(replace(slab, self_weight=ribs) if slab.system == "joist" else slab for slab in building.slabs)
    items = gravity_loads(replace(building, slabs=slabs), project.tables).take_off
    floor = [item for item in items if (item.level, item.case) == ("Piso 2", "D") and item.pressure]
    floor_area = sum(item.area for item in floor if item.source == "slabs")
    (roof,) = (item for item in items if item.case == "Lr")
    per_area = sum(item.force for item in floor) / KILOGRAM_FORCE / M2.of(floor_area)
    return [
        Figure.printed("Dead load of the floor", per_area, "764", "kg/m²"),
        Figure.printed("Area of the roof, recovered from the reactions", M2.of(roof.area), "135.1", "m²"),
        Figure.printed("Roof live load, 50 kg/m² on that area", KN.of(roof.force), "66.2", "kN"),
    ]


CASES = (
    Case(
        "Spectrum of an elevated tank, Villavicencio",
        "Rojas Carranza and Patiño Gutiérrez, Universidad Cooperativa de Colombia, 2018",
        tank_site,
    ),
    Case("Spectrum of four houses, Cartagena", "Hernández Yarce, Universidad de Antioquia, 2021", houses_site),
    Case("Take-off of the school at La Cruzada", "Patiño Ruiz, Universidad de Antioquia, 2025", school_take_off),
)
