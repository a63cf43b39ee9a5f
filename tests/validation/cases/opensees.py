"""Random irregular buildings against OpenSeesPy"""

from functools import partial

import numpy as np
import shapely
from scipy.linalg import eigh

from bimnsr.analysis import analyse
from bimnsr.analysis.frame import frame_of
from bimnsr.analysis.gravity import gravity_loads
from bimnsr.model.units import GRAVITY
from tests.buildings import settings
from tests.opensees_frames import OpenSeesFrame
from tests.random_buildings import irregular_building
from tests.validation.figures import Case, Figure

TOLERANCE = 1e-6


def compared(seed):
    """Through `analyse`. The reference repeats A.5.4 and the accidental torsion on OpenSeesPy's own solutions."""
    building, options = irregular_building(seed), settings(seismic={"rigid_zones": 0.5 * (seed % 2)})
    analysis, loads = analyse(building, options), gravity_loads(building, options)
    (structure,) = analysis.structures
    floors = [((*d.centre, d.elevation), _nodes_in(building, d)) for d in structure.diaphragms]
    torsion = [0.15 if member.id.startswith("K") else 1.0 for member in building.members]
    oracle = OpenSeesFrame(building, floors, frame_of(building, options.seismic).elements.rigid, torsion)

    def ours(case, part):
        index = analysis.forces.cases.index(case)
        ends = [getattr(analysis.forces.members[m.id].effects, part)[index, [0, -1]] for m in building.members]
        return np.array(ends), np.array(
            [getattr(analysis.forces.supports[s.at], part)[index] for s in building.supports]
        )

    figures = _worst_forces("D", ours("D", "centre"), oracle.solve_gravity(loads.sets[0]))
    quake = _Earthquake(oracle, analysis, floors, loads)
    figures.append(_worst("Period", np.array(structure.periods), quake.periods, "s"))
    for direction, case in enumerate(("EX", "EY")):
        ends, ground, _ = quake.peaks(direction)
        figures += _worst_forces(
            case, ours(case, "spread"), (ends / structure.r[direction], ground / structure.r[direction])
        )
    sway = np.max([quake.peaks(direction)[2] for direction in (0, 1)], axis=0)
    z = np.array(list(building.at_node))[:, 2]
    largest = [sway[np.abs(z - storey.top) < 1000].max(axis=0) for storey in structure.storeys]
    return [
        *figures,
        _worst("Displacement", np.array([s.displacement for s in structure.storeys]), np.array(largest), "mm"),
    ]


class _Earthquake:
    def __init__(self, oracle, analysis, floors, loads):
        self.structure, self.sa = analysis.structures[0], analysis.hazard.sa
        cos, sin = np.cos(self.structure.angle), np.sin(self.structure.angle)
        self.axes = np.array([[cos, sin], [-sin, cos]])
        self.loose = _masses_on_nodes(oracle.building, loads, {p for _, points in floors for p in points})
        bodies = [
            (tag, d.mass, d.polar_inertia, d.elevation)
            for tag, d in zip(oracle.masters, self.structure.diaphragms, strict=True)
        ]
        bodies += [(oracle.node[point], mass, 0.0, point[2]) for point, mass in self.loose.items()]
        self.tags, self.mass, polar, z = map(np.array, zip(*bodies, strict=True))
        self.heights = z - self.structure.base
        pushes = [(int(tag), [*axis, 0, 0, 0, 0]) for axis in self.axes for tag in self.tags]
        pushes += [(tag, [0, 0, 0, 0, 0, 1]) for tag in oracle.masters]
        self.unit, flexibility = [], []
        for tag, push in pushes:
            forces = oracle.solve({tag: push})
            sway = np.array([oracle.ops.nodeDisp(node)[:2] for node in oracle.node.values()]) @ self.axes.T
            self.unit.append((*forces, sway))
            flexibility.append([np.dot(oracle.ops.nodeDisp(other), way) for other, way in pushes])
        self.inertia = np.concatenate([self.mass, self.mass, polar[polar > 0]])
        values, shapes = eigh(np.linalg.inv(flexibility), np.diag(self.inertia))
        count = len(self.structure.periods)
        self.periods, self.shapes = 2 * np.pi / np.sqrt(values[:count]), shapes[:, :count]

    def peaks(self, direction):
        """End forces, forces on the ground and node displacements, not divided by R."""
        structure, count = self.structure, len(self.mass)
        rows = slice(direction * count, (direction + 1) * count)
        participation = self.mass @ self.shapes[rows]
        forces = self.inertia[:, None] * self.shapes * participation * self.sa(self.periods) * GRAVITY
        ratio = self.periods / self.periods[:, None]
        rho = 0.02 * (1 + ratio) * ratio**1.5 / ((1 - ratio**2) ** 2 + 0.01 * ratio * (1 + ratio) ** 2)

        def cqc(values):
            return np.sqrt(np.abs(np.einsum("...i,ij,...j->...", values, rho, values)))

        period = min(self.periods[np.abs(participation).argmax()], structure.cu * structure.ta)
        modal_shear = cqc(forces[rows].sum(axis=0))
        assert any(test.present for test in structure.irregularities)
        assert max(max(storey.stability) for storey in structure.storeys) < 0.1
        shear = max(0.9 * self.sa(period) * structure.weight, modal_shear)
        static = self.mass * self.heights ** np.clip(0.75 + 0.5 * period, 1, 2)
        torsion = self._accidental(direction, shear * static / static.sum())
        responses = (np.stack(response, axis=-1) for response in zip(*self.unit, strict=True))
        return [cqc(unit @ forces) * shear / modal_shear + np.abs(unit @ torsion) for unit in responses]

    def _accidental(self, direction, forces):
        """A torque on each diaphragm, and on the other nodes of each floor the forces of a rigid turn."""
        diaphragms, count = self.structure.diaphragms, len(self.mass)
        loads = np.zeros(len(self.inertia))
        loads[2 * count :] = [
            f * d.eccentricity[direction] * d.ax[direction] for f, d in zip(forces, diaphragms, strict=False)
        ]
        points = np.array(list(self.loose))
        for storey in self.structure.storeys:
            own = np.flatnonzero(np.abs(points[:, 2] - storey.top) < 1000)
            if len(own) > 1:
                plan, body = points[own, :2] @ self.axes.T, own + len(diaphragms)
                arms = plan - np.average(plan, axis=0, weights=self.mass[body])
                torque = forces[body].sum() * 0.05 * np.ptp(plan[:, 1 - direction])
                turn = torque * self.mass[body] / (self.mass[body] @ (arms**2).sum(axis=1))
                loads[body], loads[count + body] = -turn * arms[:, 1], turn * arms[:, 0]
        return loads


def _nodes_in(building, diaphragm):
    slabs = shapely.union_all([slab.outline.polygon for slab in building.slabs if slab.id in diaphragm.slabs])
    return [p for p in building.at_node if p[2] == diaphragm.elevation and slabs.distance(shapely.Point(p[:2])) < 1]


def _masses_on_nodes(building, loads, held):
    lumped, masses = {}, loads.masses
    for mass, index, along in zip(masses.mass, masses.member, masses.along, strict=True):
        member = building.members[index]
        for point, share in ((member.start, 1 - along), (member.end, along)):
            if index >= 0 and point not in held and point[2] > 0:
                lumped[point] = lumped.get(point, 0.0) + mass * share
    return lumped


def _worst(name, ours, reference, unit, size=1.0):
    """Each value is allowed a millionth of the largest of its kind. Shown is that largest, off by the worst error."""
    largest, errors = np.abs(reference).max(), (ours - reference).ravel()
    label = f"{name}: largest of {reference.size}, plus the worst error among them"
    return Figure(label, (largest + errors[np.abs(errors).argmax()]) / size, largest / size, TOLERANCE, unit)


def _worst_forces(case, ours, reference):
    return [
        _worst(f"{case}, {place} {kind}", mine[..., part], its[..., part], unit, size)
        for place, mine, its in zip(("member", "support"), ours, reference, strict=True)
        for kind, part, unit, size in (("force", slice(3), "kN", 1e3), ("moment", slice(3, 6), "kN·m", 1e6))
    ]


CASES = tuple(
    Case(f"Irregular building of seed {seed}", "OpenSeesPy 3.7.1.2, run on the same model", partial(compared, seed))
    for seed in range(4)
)
