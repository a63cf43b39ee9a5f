"""The vertical steel of a pier as its strength sees it, whether it is being chosen or has been measured."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from scipy.spatial import KDTree

from bimnsr.design.walls.cores import Core
from bimnsr.design.walls.limbs import Limb
from bimnsr.mechanics.interaction import ReinforcedSection, Steel
from bimnsr.mechanics.interaction_search import Factor, uniaxial
from bimnsr.model.geometry import Array, Outline, Ring
from bimnsr.model.meshes import MeshSize
from bimnsr.nsr10 import columns, cover, development, slabs, strength_factors, walls
from bimnsr.nsr10.materials import beta1

STRIP_LEVELS = 25
SIDE_BY_SIDE = 4
LEAST_BOND = 1.0  # the cb of a bar that is on a face, or in the place of another
MESH_STRIP = 450.0  # the width of mesh that is taken as one bar
BOTH_WAYS = np.array([[1.0, 0.0], [-1.0, 0.0]])


@dataclass(frozen=True, eq=False)
class Verticals:
    """`places` are in plan. `stress` is what each bar can develop, and `wire` marks what stands for welded mesh."""

    places: Array
    area: Array
    stress: Array
    wire: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> "Verticals":
        return Verticals(self.places[rows], self.area[rows], self.stress[rows], self.wire[rows])

    def __len__(self) -> int:
        return len(self.area)

    @classmethod
    def joined(cls, parts: Sequence["Verticals"]) -> "Verticals":
        columns = zip(*((part.places, part.area, part.stress, part.wire) for part in parts), strict=True)
        return cls(*map(np.concatenate, columns))

    @classmethod
    def of_mesh(cls, limb: Limb, span: tuple[float, float], t: float, area: float, stress: float) -> "Verticals":
        """`area` is per width."""
        count = max(round((span[1] - span[0]) / MESH_STRIP), 2)
        width = (span[1] - span[0]) / count
        places = limb.line.plan(np.column_stack([span[0] + width * (np.arange(count) + 0.5), np.full(count, t)]))
        return cls(places, np.full(count, area * width), np.full(count, stress), np.ones(count, dtype=bool))

    def within(self, limb: Limb, start: float, end: float) -> "Verticals":
        s = limb.line.local(self.places)[:, 0]
        return self[limb.holds(self.places) & (s >= start) & (s <= end)]

    def for_bending(self, *, ductile: bool) -> "Verticals":
        """Cold-drawn wire is not the steel that C.21.1.5.2 asks for in DMO and DES."""
        return self[(self.stress > 0) & ~(self.wire & ductile)]


def section_of(ring: Ring, places: Array, steel: Verticals, fc: float) -> ReinforcedSection:
    """`places` are those of the steel in the plane of the `ring`."""
    rows = np.column_stack([np.round(places, 1), steel.area, steel.stress]).tolist()
    return ReinforcedSection(ring, tuple(Steel(*row) for row in rows), fc, beta1(fc))


def phi_for(fy: float) -> Factor:
    return lambda strain: strength_factors.flexure_and_axial(strain, fy)


def strip_section(width: float, depth: float, fc: float, layers: Array) -> ReinforcedSection:
    """A rectangle whose y is its depth. `layers` has rows of distance from the middle, area and stress."""
    areas: dict[tuple[float, float], float] = {}
    for y, area, stress in layers.tolist():
        areas[round(y), stress] = areas.get((round(y), stress), 0.0) + area
    # Bars side by side must not be taken for one thick bar.
    bars = [Steel(y, 0.0, round(area / SIDE_BY_SIDE, 2), stress) for (y, stress), area in sorted(areas.items())]
    ring = Outline.box(-depth / 2, -round(width) / 2, depth / 2, round(width) / 2).outer
    return ReinforcedSection(ring, tuple(bars) * SIDE_BY_SIDE, fc, beta1(fc))


def strip_strength(width: float, depth: float, fc: float, fy: float, layers: Array, axial: Array) -> Array:
    """φMn of such a rectangle in its weaker sense."""
    return np.interp(axial, *_weaker_curve(strip_section(width, depth, fc, layers), fy), 0.0, 0.0)


@lru_cache(maxsize=4096)
def _weaker_curve(section: ReinforcedSection, fy: float) -> tuple[Array, Array]:
    pull = -strength_factors.TENSION_CONTROLLED * section.tensile_strength
    push = columns.max_axial_strength(section.squash_load)
    forces = np.concatenate([np.linspace(pull, 0.0, 4)[:-1], np.linspace(0.0, push, STRIP_LEVELS)])
    moments = uniaxial(section, phi_for(fy), BOTH_WAYS, forces).moment[..., 0] * BOTH_WAYS[:, :1]
    return forces, np.maximum(moments.min(axis=0), 0.0)


def bond_distances(places: Array, core: Core) -> Array:
    """cb of the vertical bars of a storey: to the nearest face, or halfway to the nearest bar (C.12.2.3)."""
    faces = shapely.distance(core.gross.boundary, shapely.points(places))
    nearest = np.asarray(KDTree(places).query(places, 2)[0])[:, 1]
    return np.asarray(np.maximum(np.minimum(faces, nearest / 2), LEAST_BOND))


def wire_lap(size: MeshSize, fy: float, fc: float, *, yielding: bool) -> float:
    return slabs.mesh_lap(size, fy, fc, cover.slab_interior(size.diameter)) * (
        walls.YIELDING_LENGTH if yielding else 1.0
    )


@lru_cache(maxsize=4096)
def lap_length(first: float, second: float, fy: float, fc: float, cb: float, *, yielding: bool) -> float:
    """Of two vertical bars (C.12.15, C.21.9.2.4(c))."""
    return columns.lap_length(first, second, fy, fc, cb) * (walls.YIELDING_LENGTH if yielding else 1.0)


def level_lap(db: float, fy: float, fc: float, cb: float) -> float:
    """Of horizontal bars, which have fresh concrete under them (C.12.2.4(a))."""
    return development.tension_lap(db, fy, fc, cb, top=True)


def anchorage(
    db: float, fy: float, fc: float, cb: float, *, hooked: bool, yielding: bool, level: bool = False
) -> float:
    """ld or ldh (C.12.2, C.12.5, C.21.9.2.4(c)). `cb` is to the bar's centre from the nearest side."""
    straight = development.tension_length(db, fy, fc, cb, top=level)
    length = min(development.hook_length(db, fy, fc), straight) if hooked else straight
    return length * (walls.YIELDING_LENGTH if yielding else 1.0)


def footing_anchorage(db: float, fy: float, fc: float, *, yielding: bool) -> float:
    """ldh with the covers of a footing (C.12.5.3(a))."""
    return development.hook_length(db, fy, fc, well_covered=True) * (walls.YIELDING_LENGTH if yielding else 1.0)
