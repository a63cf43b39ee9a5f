"""How the ground holds a footing up: soil under a rigid base, springs under a plate, or piles.

All is in the footing's own axes, with a row per load state. A resultant is (N, N·x, N·y).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import shapely
from scipy import sparse

from bimnsr.design.foundations.plan import Plan
from bimnsr.mechanics import contact
from bimnsr.mechanics.beam_on_springs import EndLoadResponse, end_load_response
from bimnsr.mechanics.plate import Plate, factorised
from bimnsr.mechanics.plate_on_soil import settle
from bimnsr.model.foundations import Pile
from bimnsr.model.geometry import Array, Mask


@dataclass(frozen=True, eq=False)
class Patches:
    """Forces spread evenly over `boxes` of shape (patches, 2, 2), and the moments that come with them."""

    boxes: Array
    forces: Array
    moments: Array

    @classmethod
    def squares(cls, centres: Array, sides: Array, forces: Array, moments: Array | None = None) -> "Patches":
        boxes = centres[:, None] + sides[:, None, None] * np.array([[-0.5], [0.5]])
        return cls(boxes, forces, np.zeros((*forces.shape, 2)) if moments is None else moments)

    @property
    def total(self) -> Array:
        first = self.forces @ self.boxes.mean(axis=1) + self.moments.sum(axis=1)
        return np.column_stack([self.forces.sum(axis=1), first])

    def over(self, boxes: Array) -> Array:
        """The resultants of the parts inside each box, shape (states, boxes, 3). For piles this is C.15.5.4."""
        low = np.maximum(self.boxes[:, None, 0], boxes[:, 0])
        high = np.minimum(self.boxes[:, None, 1], boxes[:, 1])
        shares = np.prod(np.maximum(high - low, 0.0) / np.diff(self.boxes, axis=1), axis=2)
        first = [self.forces @ (shares * (low + high)[..., k] / 2) + self.moments[..., k] @ shares for k in (0, 1)]
        return np.stack([self.forces @ shares, *first], axis=-1)

    def at_nodes(self, plate: Plate) -> Array:
        """The same loads as forces at the nodes of a plate, shape (nodes, states)."""
        spacing = math.sqrt(np.median(plate.mesh.tributary)) / 2
        places, forces = [], []
        for index, (low, high) in enumerate(self.boxes):
            counts = np.maximum(np.ceil((high - low) / spacing), 2).astype(int)
            ticks = [((np.arange(n) + 0.5) / n - 0.5) * side for n, side in zip(counts, high - low, strict=True)]
            offsets = np.stack(np.meshgrid(*ticks), axis=-1).reshape(-1, 2)
            couples = offsets / np.sum(offsets**2, axis=0) @ self.moments[:, index].T
            places.append(offsets + (low + high) / 2)
            forces.append(self.forces[:, index] / len(offsets) + couples)
        return plate.mesh.interpolation(np.vstack(places)).T @ np.vstack(forces)


@dataclass(frozen=True, eq=False)
class RigidBase:
    plan: Plan
    planes: Array

    @classmethod
    def under(cls, plan: Plan, resultants: Array) -> "RigidBase":
        return cls(plan, contact.pressure_planes(plan.polygon, resultants))

    @cached_property
    def points(self) -> Array:
        """Where the greatest pressure may be."""
        return shapely.get_coordinates(self.plan.polygon.exterior)[:-1]

    def pressures_at(self, points: Array) -> Array:
        return np.maximum(contact.values_at(self.planes, points), 0.0)

    @cached_property
    def pressures(self) -> Array:
        return self.pressures_at(self.points)

    def contact_area(self, state: int) -> float:
        return float(contact.contact_area(self.plan.polygon, self.planes[state : state + 1])[0])


@dataclass(frozen=True, eq=False)
class SprungPlate:
    plate: Plate
    subgrade: float
    motion: Array
    at_rest: Mask

    @classmethod
    def under(cls, plate: Plate, subgrade: float, loads: Patches, weight: Array) -> "SprungPlate":
        down = loads.at_nodes(plate) + np.outer(plate.mesh.tributary, weight)
        return cls(plate, subgrade, *settle(plate, subgrade, plate.loads(-down)))

    @property
    def points(self) -> Array:
        return self.plate.mesh.nodes

    def pressures_at(self, points: Array) -> Array:
        return (self.plate.mesh.interpolation(points) @ self.pressures.T).T

    @cached_property
    def pressures(self) -> Array:
        return np.maximum(-self.subgrade * self.motion[0::3].T, 0.0)

    def contact_area(self, state: int) -> float:
        return float(self.plate.mesh.tributary @ (self.pressures[state] > 0))

    def over(self, boxes: Array) -> Array:
        mesh = self.plate.mesh
        cells = mesh.nodes[mesh.triangles].mean(axis=1)
        forces = self.pressures[:, mesh.triangles].mean(axis=2) * mesh.areas
        return Patches.squares(cells, np.sqrt(mesh.areas), forces).over(boxes)


@dataclass(frozen=True, eq=False)
class PileGroup:
    """Equal piles under a cap. `axial` has a column per pile; `thrust` and `head_moment` are those of each.

    Under a cap that bends, `bent` is its plate with the motion of that.
    """

    centres: Array
    diameter: float
    lateral: EndLoadResponse
    axial: Array
    thrust: Array
    head_moment: Array
    bent: tuple[Plate, Array] | None = None

    @classmethod
    def under(cls, plan: Plan, piles: Sequence[Pile], subgrade: float, resultants: Array, thrust: Array) -> "PileGroup":
        """Where the piles have a lever arm they take the moment as couples, and their heads cannot turn.

        Where they have none, as in a single row, they take it in bending, and their heads turn freely.
        """
        centres = plan.to_local([pile.at for pile in piles])
        arms = centres - centres.mean(axis=0)
        pile = piles[0]
        inertia, axes = np.linalg.eigh(arms.T @ arms)
        levered = inertia > (pile.diameter / 2) ** 2
        tilt = (resultants[:, 1:] - resultants[:, :1] * centres.mean(axis=0)) @ axes
        lateral = _lateral_response(pile.length, pile.diameter, pile.concrete.ec, subgrade)
        head = np.where(levered, lateral.fixing_moment * thrust @ axes, tilt) / len(piles)
        couples = (tilt - len(piles) * head) / np.where(levered, inertia, 1.0) @ (arms @ axes).T
        axial = resultants[:, :1] / len(piles) + couples
        return cls(centres, pile.diameter, lateral, axial, thrust / len(piles), head @ axes.T)

    def under_plate(self, plate: Plate, stiffness: float, loads: Patches, weight: Array) -> "PileGroup":
        """The same piles as springs of an axial `stiffness`."""
        heads = replace(self.patches, forces=np.zeros_like(self.axial))
        down = loads.at_nodes(plate) - heads.at_nodes(plate) + np.outer(plate.mesh.tributary, weight)
        at_piles = sparse.kron(plate.mesh.interpolation(self.centres), np.eye(1, 3), format="csc")
        held = sparse.csc_array(plate.stiffness + stiffness * at_piles.T @ at_piles)
        motion = factorised(held).solve(plate.loads(-down))
        return replace(self, axial=-stiffness * np.asarray(at_piles @ motion).T, bent=(plate, motion))

    def along(self, unit_effects: Array) -> Array:
        """The size of an effect of `lateral` down the shaft, shape (states, stations)."""
        both = self.thrust[:, :, None] * unit_effects[0] + self.head_moment[:, :, None] * unit_effects[1]
        return np.linalg.norm(both, axis=1)

    @cached_property
    def patches(self) -> Patches:
        moments = np.broadcast_to(self.head_moment[:, None], (*self.axial.shape, 2))
        return Patches.squares(self.centres, np.full(len(self.centres), self.diameter), self.axial, moments)

    def over(self, boxes: Array) -> Array:
        return self.patches.over(boxes)


@cache
def _lateral_response(length: float, diameter: float, modulus: float, subgrade: float) -> EndLoadResponse:
    return end_load_response(length, modulus * math.pi * diameter**4 / 64, subgrade * diameter)
