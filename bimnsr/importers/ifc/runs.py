"""The straight runs of a member's body, each with its direction and its typical cut."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components
from shapely.affinity import translate

from bimnsr.importers.ifc.placements import ShapeError
from bimnsr.importers.ifc.planar import Shape, Strip, enclosing_strip, largest, polygons, strips
from bimnsr.importers.ifc.solids import PLAN, UP, Solid, cross, upright_basis
from bimnsr.model.geometry import Array

STEEP = 0.7  # the sine of the slope from which a member stands
PLUMB = 1e-4
STATIONS = 7
TRIED_FACES = 40
STUBBY = 1500.0
SLIVER = 60.0
LEAST_STEP = 1200.0
UNEVEN = 0.1
OFF_LINE = 40.0
TOUCH = 1.0


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    """From `near` to `far` along the last row of `basis`, whose other two are the plane of the `cut`.

    `widest` is the largest of the cuts along it, and `uneven` says that they differ by more than a local notch.
    """

    basis: Array
    near: float
    far: float
    cut: Shape
    widest: Shape
    uneven: bool = False
    chord: bool = False

    @property
    def length(self) -> float:
        return self.far - self.near

    @property
    def stands(self) -> bool:
        return bool(self.basis[2, 2] > STEEP)

    def ends(self, centre: Array) -> Array:
        return np.array([[*centre, self.near], [*centre, self.far]]) @ self.basis


def lumps(solid: Solid) -> list[Solid]:
    """The bodies in a solid: shells that lie side by side are one, and those end to end or apart are not."""
    if len(solid.shells) == 1:
        return [solid]
    singles = [Solid((shell,)) for shell in solid.shells]
    low, high = np.array([one.low for one in singles]), np.array([one.high for one in singles])
    overlap = np.minimum(high[:, None], high) - np.maximum(low[:, None], low)
    axis = int((np.maximum(high - low, 0).max(axis=0)).argmax())
    shorter = np.minimum.outer((high - low)[:, axis], (high - low)[:, axis])
    count, labels = connected_components((overlap > -TOUCH).all(axis=2) & (overlap[..., axis] >= shorter / 2))
    found = [Solid(tuple(solid.shells[i] for i in np.flatnonzero(labels == label))) for label in range(count)]
    return [lump for lump in found if count == 1 or not _is_sliver(lump, solid.volume)]


def _is_sliver(lump: Solid, whole_volume: float) -> bool:
    """What is left of a member beyond a joint that was cut out of it."""
    thickness = 2 * lump.volume / lump.areas.sum()
    return bool(thickness < SLIVER and lump.volume < 0.1 * whole_volume and math.dist(lump.low, lump.high) < STUBBY)


def runs_of(solid: Solid, standing: bool, axis: Array | None) -> list[Run]:
    """`standing` and the file's `axis` decide for a body that is about as long as it is wide."""
    basis = _basis(_direction(solid, standing, axis))
    near, far = solid.span(basis[2])
    stepped = basis[2, 2] > STEEP or _is_prism(solid, basis[2], near, far)
    if stepped and _is_even(solid, basis[2]) and (steps := _steps(solid, basis, near, far)):
        return steps
    stations = near + (far - near) * (np.arange(STATIONS) + 0.5) / STATIONS
    cuts = [cut for at in stations if (cut := solid.cut(basis, at)).area > 0]
    if not cuts:
        raise ShapeError("no cut")
    ranked = sorted(cuts, key=lambda cut: cut.area)
    typical = ranked[(len(ranked) - 1) // 2]
    if _bends(cuts, typical) and len(chords := _chords(solid)) > 1:
        return chords
    uneven = sum(abs(cut.area / typical.area - 1) > UNEVEN for cut in cuts) > 2
    return [Run(basis, *_reach(solid, basis, typical), typical, ranked[-1], uneven)]


def _direction(solid: Solid, standing: bool, axis: Array | None) -> Array:
    """The direction that the greatest area of faces runs along. A body that tapers is taken as plumb or level."""
    tried = _likely_directions(solid, axis)
    facing = np.abs(tried @ solid.normals.T)
    along = (facing <= 1e-3 * solid.areas) @ solid.areas
    ends = (facing >= 0.5 * solid.areas) @ solid.areas
    straight = along + ends >= 0.98 * solid.areas.sum()
    spans = np.ptp(solid.points @ tried.T, axis=0)
    stubby = spans.max() < STUBBY
    if standing and straight[0] and (stubby or spans[0] >= 0.5 * spans.max()):
        return UP
    if axis is not None and stubby and straight[1]:
        return tried[1]
    steep = np.abs(tried[:, 2]) > STEEP
    along = np.where(spans < np.where(steep, 0.9, 0.3) * spans.max(), -1.0, along)
    best = int(along.argmax())
    if steep[best] and not straight[best]:
        return UP
    level = np.where(np.abs(tried[:, 2]) < PLUMB, along, -1.0)
    tapers = not _is_even(solid, tried[best])
    return tried[int(level.argmax()) if tapers and level.max() > 0.8 * along[best] else best]


def _likely_directions(solid: Solid, axis: Array | None) -> Array:
    """Up, the file's axis, the edges of the largest faces, and the longest level line across the body."""
    triangles = solid.points.reshape(-1, 3, 3)[np.argsort(-solid.areas)[:TRIED_FACES]]
    plan = solid.points * (1.0, 1.0, 0.0)
    tip = plan[((plan - plan[0]) ** 2).sum(axis=1).argmax()]
    across = plan[((plan - tip) ** 2).sum(axis=1).argmax()] - tip
    given = [] if axis is None else [axis[1] - axis[0]]
    lines = np.vstack([UP, *given, (triangles - triangles[:, [1, 2, 0]]).reshape(-1, 3), across])
    lengths = np.sqrt((lines**2).sum(axis=1))
    return lines[lengths > 0] / lengths[lengths > 0, None]


def _is_even(solid: Solid, direction: Array) -> bool:
    """Whether every face runs along the direction or is square to it."""
    facing = np.abs(solid.normals @ direction)
    return bool((np.minimum(facing, solid.areas - facing) <= 1e-3 * solid.areas).all())


def _basis(direction: Array) -> Array:
    """Upward for a member that stands, and otherwise towards +X, or +Y if it is square to X."""
    tidy = np.where(np.abs(direction) < PLUMB, 0.0, direction)
    tidy /= np.linalg.norm(tidy)
    if abs(tidy[2]) > STEEP:
        tidy *= np.sign(tidy[2])
        first = PLAN[0] - tidy[0] * tidy
        first /= np.linalg.norm(first)
        return np.array([first, cross(tidy, first), tidy])
    return upright_basis(tidy * np.sign(tidy[0] or tidy[1]))


def _steps(solid: Solid, basis: Array, near: float, far: float) -> list[Run]:
    """The lengths of constant section in an even body, each taking in the short ones after it, such as corbels."""
    marks = np.sort(solid.points @ basis[2])
    marks = marks[np.concatenate([[True], np.diff(marks) > TOUCH])]
    lengths = [(a, b) for a, b in pairwise(marks.tolist()) if b - a >= LEAST_STEP or len(marks) == 2]
    cuts = [(a, cut) for a, b in lengths if (cut := solid.cut(basis, (a + b) / 2)).area > 0]
    limits = [near, *(a for a, _ in cuts[1:]), far]
    return [Run(basis, a, b, cut, cut) for (a, b), (_, cut) in zip(pairwise(limits), cuts, strict=False)]


def _is_prism(solid: Solid, direction: Array, near: float, far: float) -> bool:
    along = solid.points @ direction
    return bool(np.minimum(along - near, far - along).max() <= TOUCH)


def _bends(cuts: list[Shape], typical: Shape) -> bool:
    """Whether some cut lies to one side of the typical one, rather than within it or around it."""
    bounds = shapely.bounds(cuts) - typical.bounds
    low, high = bounds[:, :2], bounds[:, 2:]
    shifted = (low * high > 0) & (np.minimum(np.abs(low), np.abs(high)) > OFF_LINE)
    return bool(shifted.any() or any(len(polygons(cut)) > 1 for cut in cuts))


def _reach(solid: Solid, basis: Array, cut: Shape) -> tuple[float, float]:
    """Where the centre line leaves the body, which for a mitred end is short of the tip."""
    local = solid.points.reshape(-1, 3, 3) @ basis.T
    flat = local[..., :2] - shapely.get_coordinates(cut.centroid)[0]
    after, last = flat[:, [1, 2, 0]], flat[:, [2, 0, 1]]
    weights = after[..., 0] * last[..., 1] - after[..., 1] * last[..., 0]
    total = weights.sum(axis=1)
    hit = (np.abs(total) > 1e-3 * solid.areas) & (weights * np.sign(total)[:, None] >= -1e-6).all(axis=1)
    crossings = (weights[hit] * local[hit, :, 2]).sum(axis=1) / total[hit]
    near, far = solid.span(basis[2])
    if len(crossings) and np.ptp(crossings) > (far - near) / 2:
        return float(crossings.min()), float(crossings.max())
    return near, far


def _chords(solid: Solid) -> list[Run]:
    """The straight pieces of a body that bends in plan or, if it is straight in plan, in elevation."""
    footprint = largest(solid.footprint)
    whole = enclosing_strip(footprint)
    if footprint.area < 0.9 * whole.length * whole.width:
        lines = [_over_plan(solid, strip) for strip in strips(footprint)]
    else:
        plane = upright_basis(cross(np.array([*whole.direction, 0.0]), UP))
        depth = float(np.array([*whole.start, 0.0]) @ plane[2])
        lines = [np.array([[*s.start, depth], [*s.end, depth]]) @ plane for s in strips(largest(solid.shadow(plane)))]
    found = []
    for line in lines:
        basis = _basis(line[1] - line[0])
        cut = _cut_at(solid, basis, line.mean(axis=0))
        u, v, _ = basis @ line[0]
        cut = translate(cut, u - cut.centroid.x, v - cut.centroid.y)
        near, far = sorted(line @ basis[2])
        found.append(Run(basis, near, far, cut, cut, chord=True))
    return found


def _over_plan(solid: Solid, strip: Strip) -> Array:
    """A chord in plan, at the heights that the body has along it."""
    basis = upright_basis(np.array([*strip.direction, 0.0]))
    line = np.column_stack([[strip.start, strip.end], np.full(2, (solid.low[2] + solid.high[2]) / 2)])
    first, second = (_cut_at(solid, basis, line[0] + t * (line[1] - line[0])).centroid.y for t in (0.3, 0.7))
    line[:, 2] = (first + second) / 2 + np.array([-1.25, 1.25]) * (second - first)
    return line


def _cut_at(solid: Solid, basis: Array, point: Array) -> Shape:
    u, v, at = basis @ point
    return min(polygons(solid.cut(basis, at)), key=shapely.Point(u, v).distance)
