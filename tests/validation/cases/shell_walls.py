"""Walls as shells"""

import numpy as np

from bimnsr.analysis import analyse
from bimnsr.analysis.model import model_of
from bimnsr.mechanics.frame_elements import NODE_DOFS, UX
from bimnsr.model.forces import MY, MZ, VY, VZ, P, T
from bimnsr.model.materials import Concrete
from tests.buildings import settings
from tests.opensees_walls import OpenSeesWalls
from tests.validation.figures import Case, Figure
from tests.wall_buildings import on_walls, stack

INCH, KIP = 25.4, 4448.2216
TOLERANCE = 0.03
HALF_LAST_DIGIT = 0.00005
TOP_DISPLACEMENTS = {6: (2.4287, 0.1031, 0.0186), 3: (0.3205, 0.0187, 0.0052), 1: (0.0185, 0.0029, 0.0013)}
OPENSEES = "OpenSeesPy 3.7.1.2, with ASDShellQ4 shells of {} mm"


def cantilevers():
    """Through the program's own mesh. The last reference has two figures, and is allowed its rounding."""
    concrete, figures = Concrete(28.0, 3000 * KIP / INCH**2), []
    for storeys, references in TOP_DISPLACEMENTS.items():
        for length, reference in zip((120, 360, 720), references, strict=True):
            zs = [120 * INCH * floor for floor in range(storeys + 1)]
            walls = stack("M", (0.0, 0.0), (length * INCH, 0.0), zs, 12 * INCH, concrete=concrete)
            model = model_of(on_walls(walls, (0.0, -500.0, length * INCH, 500.0)), settings())
            loads, top = np.zeros((model.frame.fixed.size, 1)), NODE_DOFS * model.plates[-1].nodes[0] + UX
            loads[top] = 100 * KIP
            ours = model.solver.displacements(loads)[top, 0] / INCH
            tolerance = max(TOLERANCE, HALF_LAST_DIGIT / reference)
            figures.append(Figure(f"{storeys} storeys, {length} in long", ours, reference, tolerance, "in"))
    return figures


class _Comparison:
    """The equivalent lateral forces of `analyse`, and their accidental torsion, put on OpenSeesPy's model."""

    def __init__(self, building, size, directions):
        self.analysis = analyse(building, settings(seismic={"method": "static"}))
        (self.structure,) = self.analysis.structures
        self.floors = self.structure.diaphragms
        self.oracle = OpenSeesWalls(building.walls, [(*d.centre, d.elevation) for d in self.floors], size)
        self.states = {direction: list(self._states(direction)) for direction in directions}

    def _states(self, direction):
        forces = np.array([storey.force[direction] for storey in self.structure.storeys])
        arms = np.array([d.eccentricity[direction] * d.ax[direction] for d in self.floors])
        for case in (np.outer(forces, np.eye(3)[direction]), np.outer(forces * arms, np.eye(3)[2])):
            yield self.oracle.solve(case)[-1], self.oracle.corner_forces()

    def displacement(self, axis, corners):
        arms = (np.array(corners) - self.floors[-1].centre)[:, 1 - axis] * (2 * axis - 1)
        its = max(sum(np.abs(roof[axis] + roof[2] * arms) for roof, _ in both).max() for both in self.states.values())
        ours = self.structure.storeys[-1].displacement[axis]
        return Figure(f"Roof displacement along {'XY'[axis]}", ours, its, TOLERANCE, "mm")

    def forces(self, direction, label, part, components, *cut):
        """At the first station. `components` maps each of ours to its place among Fx to Mz."""
        its = sum(np.abs(self.oracle.resultant(forces, *cut)) for _, forces in self.states[direction])
        its /= self.structure.r[direction]
        case = self.analysis.forces.cases.index(("EX", "EY")[direction])
        ours = self.analysis.forces.walls[part].effects.spread[case, 0]
        names, units = ("P", "Vy", "Vz", "T", "My", "Mz"), [("kN", 1e3)] * 3 + [("kN·m", 1e6)] * 3
        return [
            Figure(f"{label}, {names[k]}", ours[k] / units[k][1], its[place] / units[k][1], TOLERANCE, units[k][0])
            for k, place in components.items()
        ]


def core():
    """Four storeys of 3 m on a C of 3.6 × 2.4 m and 200 mm, under floors of 9 × 6 m, through `analyse`."""
    zs, corners = [0.0, 3000.0, 6000.0, 9000.0, 12000.0], [(0.0, 2400.0), (0.0, 0.0), (3600.0, 0.0), (3600.0, 2400.0)]
    walls = [wall for name, *line in zip("ABC", corners, corners[1:], strict=False) for wall in stack(name, *line, zs)]
    both = _Comparison(on_walls(walls, (-2700.0, -1800.0, 6300.0, 4200.0)), 300.0, (0, 1))
    periods = both.oracle.periods([(d.mass, d.mass, d.polar_inertia) for d in both.floors])
    centroid = (1800.0, 2400.0**2 / (3600 + 2 * 2400), 0.0)
    base = (lambda middle: middle[2] < 300, lambda corner: corner[2] == 0, centroid)
    second = (lambda m: m[0] == 0 and 3000 < m[2] < 3300, lambda corner: corner[2] == 3000, (0, 1200, 3000))
    return [
        *(Figure(f"Period {i + 1}", both.structure.periods[i], periods[i], TOLERANCE, "s") for i in range(3)),
        *(both.displacement(direction, corners) for direction in (0, 1)),
        *both.forces(0, "Base under EX", "A-N1/1/P", {VY: 0, MZ: 4, T: 5}, *base),
        *both.forces(1, "Base under EY", "A-N1/1/P", {VZ: 1, MY: 3}, *base),
        *both.forces(0, "Flange of the second storey under EX", "A-N2/1", {VY: 1}, *second),
    ]


def coupled_wall():
    """Four storeys of 2.7 m: piers of 2.4 and 1.8 m, and spandrels 1.2 m long and 0.6 m deep, through `analyse`."""
    zs = [2700.0 * floor for floor in range(5)]
    walls = stack("M", (0.0, 0.0), (5400.0, 0.0), zs, openings=[(2400, 3600, 0, 2100)])
    both = _Comparison(on_walls(walls, (0.0, -1500.0, 5400.0, 1500.0)), 150.0, (0,))
    ours, its = (
        both.structure.base_shears[0].computed_period,
        both.oracle.periods([(d.mass, 0, 0) for d in both.floors]),
    )
    figures = [
        Figure("Period in its plane", ours, its[0], TOLERANCE, "s"),
        both.displacement(0, [(0.0, 0.0), (5400.0, 0.0)]),
    ]
    for name, near, far in (("M-N1/1/P", 0, 2400), ("M-N1/2/P", 3600, 5400)):
        cut = (lambda m, a=near, b=far: a < m[0] < b and m[2] < 150, lambda c: c[2] == 0, ((near + far) / 2, 0, 0))
        figures += both.forces(0, f"Foot of the pier of {(far - near) / 1e3} m", name, {P: 2, VY: 0, MZ: 4}, *cut)
    for floor, z in enumerate(zs[1:], 1):
        cut = (
            lambda m, top=z: 2400 < m[0] < 2550 and top - 600 < m[2] < top,
            lambda corner: corner[0] == 2400,
            (2400, 0, z - 300),
        )
        figures += both.forces(0, f"Spandrel {floor}", f"M-N{floor}/S1", {VZ: 2, MY: 4}, *cut)
    return figures


CASES = (
    Case("Cantilever walls", "CSI ETABS verification example 15a, as OpenSees' PlanarShearWall quotes it", cantilevers),
    Case("C-shaped core", OPENSEES.format(300), core),
    Case("Coupled wall", OPENSEES.format(150), coupled_wall),
)
