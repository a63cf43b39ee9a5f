"""The legs of a block's walls as they resist its storeys: their shear strength, and what their loss would do."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array

from bimnsr.analysis.seismic.dynamics import Dynamics, torsion_ratios
from bimnsr.analysis.walls.mesh import UPPER
from bimnsr.mechanics.frame_elements import NODE_DOFS, UX
from bimnsr.mechanics.indices import grouped
from bimnsr.mechanics.shell import CORNERS, SHELL_DOFS
from bimnsr.model.forces import Strengths
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.model.piers import Leg, piers
from bimnsr.nsr10.irregularities import SLENDER_WALL

# Vn over the gross area, in MPa, of usual reinforcement, which stands in for walls that have no bars yet.
USUAL_SHEAR = {"concrete": 1.9, "masonry": 0.5}
LEGS_TRIED_PER_SIDE = 2


@dataclass(frozen=True, eq=False)
class WallStrength:
    dynamics: Dynamics
    strengths: Strengths

    @cached_property
    def legs(self) -> list[Leg]:
        walls = piers(self.dynamics.model.building) if self._number else ()
        return [leg for pier in walls for leg in pier.legs if leg.wall.id in self._number]

    @property
    def unreinforced(self) -> list[str]:
        return list(dict.fromkeys(leg.wall.id for leg in self.legs if leg.id not in self.strengths))

    def of_storeys(self, direction: int) -> Array:
        return self._crossing @ self._along(direction)

    def largest_slender(self, direction: int) -> Array:
        """The strength of the strongest leg of each storey among those whose loss A.3.3.8.2 (d) tries."""
        return (self._slender * self._along(direction)).max(axis=1, initial=0.0)

    def torsion_without_a_leg(self, direction: int, storeys: Indices) -> float:
        """The largest torsion ratio of the storeys when one slender leg has failed in shear.

        A failure is the slip across the leg that brings its shear to zero, so the factored stiffness serves for all.
        """
        dynamics, shells = self.dynamics, self.dynamics.model.frame.walls.shells
        edges, (storey, leg) = dynamics.gauges.edges[direction], np.nonzero(self._slender[storeys])
        pairs = edges.lines[np.isin(edges.storey, storeys)]
        if not len(leg) or not len(pairs):
            return 1.0
        slips = self._slips(storeys[storey], leg)
        states = np.column_stack([dynamics.pushed[:, direction], dynamics.twisted[:, direction]])
        loads = csr_array(slips @ shells.force_per_displacement)
        shears = loads @ states
        tried = self._tried(direction, storeys[storey], leg, np.abs(shears[:, 0]))
        per_slip = dynamics.model.solver.displacements(csr_array(loads[tried].T))
        own = (slips[tried] @ shells.matrices @ slips[tried].T).diagonal()
        left = np.maximum(own - (loads[tried] @ per_slip).diagonal(), 1e-12 * own).clip(1e-30)
        measure = dynamics.gauges.drift[direction][pairs.ravel()]
        drifts = (measure @ states)[:, None] + (measure @ per_slip)[:, :, None] * shears[tried] / left[:, None]
        return float(torsion_ratios(*drifts.T.reshape(2, -1, 2)).max())

    def perimeter_bays(self, storey: int, along: Array, edge: float, band: float) -> float:
        """Length over storey height of the legs that run `along` an edge of the plan (A.3.3.8.2)."""
        across = self._ends @ np.array([-along[1], along[0]])
        near = self._crossing[storey] & (np.abs(across - edge) <= band).all(axis=1)
        return float(np.abs(self._runs[near] @ along).sum() / self.dynamics.storeys.heights[storey])

    @cached_property
    def _number(self) -> dict[str, int]:
        walls = self.dynamics.model.frame.walls.mesh.walls
        return {walls[index].id: index for index in self.dynamics.block.walls.tolist()}

    @cached_property
    def _ends(self) -> Array:
        return np.reshape([(leg.start, leg.end) for leg in self.legs], (-1, 2, 2))

    @property
    def _runs(self) -> Array:
        return self._ends[:, 1] - self._ends[:, 0]

    @cached_property
    def _crossing(self) -> Mask:
        return self.dynamics.storeys.cutting(np.reshape([(g.wall.bottom, g.wall.top) for g in self.legs], (-1, 2)))

    @cached_property
    def _slender(self) -> Mask:
        lengths = np.array([leg.length if leg.wall.material == "concrete" else np.inf for leg in self.legs])
        return self._crossing & (self.dynamics.storeys.heights[:, None] > SLENDER_WALL * lengths)

    def _along(self, direction: int) -> Array:
        per_length = [
            self.strengths[leg.id][0].shear / leg.length
            if leg.id in self.strengths
            else USUAL_SHEAR[leg.wall.material] * leg.wall.thickness
            for leg in self.legs
        ]
        return np.abs(self._runs @ self.dynamics.block.axes[direction]) * per_length

    def _slips(self, storeys: Indices, legs: Indices) -> csr_array:
        """For each leg, a unit movement along it of the upper corners of its cells at the middle of the storey."""
        mesh, rows, columns = self.dynamics.model.frame.walls.mesh, [], []
        cut = self.dynamics.storeys.cutting(mesh.z)
        for row, (storey, leg) in enumerate(zip(storeys.tolist(), legs.tolist(), strict=True)):
            cells = mesh.cells_between(self._number[self.legs[leg].wall.id], self.legs[leg].near, self.legs[leg].far)
            dofs = (NODE_DOFS * (CORNERS * cells[cut[storey, cells], None] + UPPER) + UX).ravel().tolist()
            rows += [row] * len(dofs)
            columns += dofs
        return csr_array(coo_array((np.ones(len(rows)), (rows, columns)), (len(legs), SHELL_DOFS * len(mesh))))

    def _tried(self, direction: int, storeys: Indices, legs: Indices, shears: Array) -> Indices:
        """On each side of each storey, those that do most against torsion: by shear times distance from the centre."""
        offsets = self._ends[legs].mean(axis=1) - self.dynamics.floors.centre[storeys]
        leverage = shears * (offsets @ self.dynamics.block.axes[1 - direction])
        ranked = [own[np.argsort(leverage[own], kind="stable")] for own in grouped(storeys)]
        return np.unique(np.concatenate([np.append(r[:LEGS_TRIED_PER_SIDE], r[-LEGS_TRIED_PER_SIDE:]) for r in ranked]))
