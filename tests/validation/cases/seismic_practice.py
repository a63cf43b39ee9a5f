"""Seismic analysis of Colombian buildings"""

from dataclasses import replace

import numpy as np

from bimnsr.analysis import analyse
from bimnsr.analysis.frame import frame_of
from bimnsr.analysis.site import hazard
from bimnsr.design import floors, stairs
from bimnsr.mechanics.frame_solver import FrameSolver, Restraints
from bimnsr.model.materials import Concrete
from bimnsr.model.sections import Rect
from bimnsr.model.units import GRAVITY, KILOGRAM_FORCE, KN
from bimnsr.nsr10 import irregularities, lateral_force
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from bimnsr.project.samples import sample_project
from bimnsr.settings.seismic import Seismic
from tests.buildings import grid_building, settings
from tests.validation.figures import Case, Figure, printed_row

TONNE_FORCE = 1000 * KILOGRAM_FORCE


def school():
    """The report takes R = 3.375 in both directions, with 1aP and no redundancy. Left to itself, bimnsr finds that R
    across the building, and a higher one along it, where it is redundant by A.3.3.8.2 (c)."""
    project = open_project(sample_project("la-cruzada"), Flags(sizing="keep"))
    building, _ = floors.laid_out(project.building()[0], project.tables)
    building, _ = stairs.lay_out(building, project.tables)
    analysis = analyse(building, project.tables)
    (structure,) = analysis.structures
    stated = project.tables.model_copy(update={"seismic": Seismic(redundant=False, assume_irregularities=["1aP"])})
    spectrum = [(period, analysis.hazard.sa(period)) for period in (0.5, 1.0, 2.5, 6.0)]
    return [
        Figure.printed("Fa", structure.fa, "2.1"),
        Figure.printed("Fv", structure.fv, "3.2"),
        *(
            Figure.printed(f"Sa at {period} s", sa, reference, "g")
            for (period, sa), reference in zip(spectrum, ("0.984", "0.960", "0.384", "0.160"), strict=True)
        ),
        Figure.printed("Ta", structure.ta, "0.25", "s"),
        Figure.printed("Cu", structure.cu, "1.2"),
        Figure("Weight", structure.weight / TONNE_FORCE, 198.19, 0.05, "t"),
        Figure("Vs", KN.of(structure.vs[0]), 1913, 0.05, "kN"),
        *(
            Figure(f"Period {i + 1}, recalculated with the whole mass", structure.periods[i], period, 0.06, "s")
            for i, period in enumerate((0.311, 0.282, 0.237))
        ),
        Figure.printed(
            "R, with 1aP and no redundancy stated as in the report",
            analyse(building, stated).structures[0].r[0],
            "3.375",
        ),
    ]


def houses_and_car_park():
    site = hazard(settings("DMI", site={"soil": "C"}).site)
    cu = lateral_force.period_cap_factor(site.av, site.fv)
    figures = [Figure.printed("Cu in Cartagena on soil C", cu, "1.55")]
    for name, weight, height, ta, cap, vs in (
        ("Barú 3", 1080.77, 4200, "0.17", "0.26", "3180.7"),
        ("Barú 4", 785.32, 4200, "0.17", "0.26", "2311.2"),
        ("Barú 36", 574.94, 7500, "0.29", "0.45", "1692.0"),
        ("Barú 66 (Vs recalculated)", 231.45, 7270, "0.28", "0.43", "681.2"),
    ):
        period = lateral_force.approximate_period(height, moment_frame=True)
        shear = lateral_force.base_shear(float(site.sa(period)), weight * TONNE_FORCE / GRAVITY)
        figures += [
            Figure.printed(f"{name}: Ta", period, ta, "s"),
            Figure.printed(f"{name}: Cu·Ta", cu * period, cap, "s"),
            Figure.printed(f"{name}: Vs", KN.of(shear), vs, "kN"),
        ]
    shear = lateral_force.base_shear(0.81, 1343.40 * TONNE_FORCE / GRAVITY)
    r = irregularities.dissipation_coefficient(5, 1.0, irregularities.plan_factor(["1bP"]), 0.75)
    return [
        *figures,
        Figure.printed("Car park: Ta", lateral_force.approximate_period(8900, moment_frame=True), "0.34", "s"),
        Figure.printed("Car park: Vs", KN.of(shear), "10674.8", "kN"),
        Figure.printed("Car park: R", r, "3.0"),
    ]


def tank_tower():
    tower = grid_building((3000,), (3000,), (2500, 2500, 2500, 2630), Rect(350, 350), Rect(300, 300))
    top = [replace(m, section=Rect(300, 400)) if m.start[2] == 10_130 else m for m in tower.members]
    return replace(tower, members=tuple(replace(m, concrete=Concrete(28, 4700 * 28**0.5)) for m in top))


def elevated_tank():
    """The report's Vs is 0.17 % above that of A.4.3 on its own weights, less than the rounding of its Sa. Its own sways
    need deeper beams than it describes, so those here were recalculated; they fail the drift limit."""
    site = hazard(settings(site={"municipality": "Villavicencio", "use_group": "IV"}).site)
    weights, heights = 1e3 * np.array([47.52, 47.52, 48.64, 389.22]), np.array([2500, 5000, 7500, 10_130])
    period = lateral_force.approximate_period(heights[-1], moment_frame=True)
    vs = lateral_force.base_shear(float(site.sa(period)), weights.sum() / GRAVITY)
    forces = vs * lateral_force.force_shares(weights, heights, lateral_force.distribution_exponent(period))

    published = (20.5, 41.1, 63.1, 681.1)
    frame = frame_of(tank_tower(), Seismic())
    floor = np.searchsorted(heights, frame.nodes[:, 2]) - frame.is_support
    solver = FrameSolver(frame.nodes, frame.elements.stiffness(), Restraints(frame.fixed, frame.springs, floor))
    loads = np.zeros((len(floor), 6))
    loads[:, 0] = 1e3 * np.append(published, 0)[floor] / 4
    sway = solver.displacements(loads.reshape(-1, 1))[::6, 0]
    sa = Figure.printed("Sa on the plateau", site.sa(period), "1.51", "g")
    return [
        sa,
        Figure("Vs, within the rounding of Sa", KN.of(vs), 805.7, sa.tolerance, "kN"),
        *(
            Figure(f"Force at level {i + 1}, within the rounding of Sa", KN.of(forces[i]), force, sa.tolerance, "kN")
            for i, force in enumerate(published)
        ),
        *printed_row(
            "Sway of level {} under those forces, recalculated",
            [sway[floor == i][0] for i in range(4)],
            "24.0 65.5 107.8 140.8",
            "mm",
        ),
    ]


CASES = (
    Case("Two-storey school, La Cruzada", "Patiño Ruiz, Universidad de Antioquia, 2025", school),
    Case("Four houses and a car park", "Hernández Yarce, Universidad de Antioquia, 2021", houses_and_car_park),
    Case(
        "Elevated tank, Villavicencio",
        "Rojas Carranza and Patiño Gutiérrez, Universidad Cooperativa de Colombia, 2018",
        elevated_tank,
    ),
)
