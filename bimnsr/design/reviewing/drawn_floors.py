"""Ribs, stairs and meshes, where the file draws them as they can be verified."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from bimnsr.design import stairs
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.reinforcing.rib_layout import joists_of
from bimnsr.design.floors.reinforcing.rib_shifts import MOST_SHIFT
from bimnsr.model.bodies import stair_bodies
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import cast_slabs
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.meshes import WeldedMesh
from bimnsr.model.ribs import Joist
from bimnsr.model.wall_shapes import cast_walls
from bimnsr.settings import Settings

SAME_SIZE = 5.0


def with_drawn_ribs(building: Building, boxes: Array, settings: Settings) -> tuple[Building, set[str]]:
    """A floor gets its ribs, each where it is drawn, only if the file has a solid for every one that it should have.

    The panels of the other floors are returned too.
    """
    joists: list[Joist] = []
    unknown: set[str] = set()
    for deck in (deck for deck in decks(building, settings) if deck.slab.ribbed):
        expected = joists_of(deck, None, settings)
        shifts = {joist: shift for joist in expected if (shift := _shift_to_drawn(joist, boxes)) is not None}
        if len(shifts) == len(expected):
            joists += [_shifted(joist, shifts) for joist in expected]
        else:
            unknown |= {panel.slab.id for panel in deck.panels}
    return replace(building, joists=tuple(joists)), unknown


def with_drawn_stairs(building: Building, boxes: Array, settings: Settings) -> Building:
    """A stair gets its runs and supports only if the file has a solid for each. Any other is just its weight."""
    laid, _ = stairs.lay_out(building, settings)
    kept = []
    for drawn, seated in zip(building.stairs, laid.stairs, strict=True):
        solids = [_box(prism.corners) for prism in stair_bodies(laid, seated)]
        found = all((np.abs(boxes - box) <= SAME_SIZE).all(axis=(1, 2)).any() for box in solids)
        kept.append(seated if found else drawn)
    return replace(building, stairs=tuple(kept))


def with_meshes(building: Building, meshes: Sequence[WeldedMesh]) -> Building:
    """A level one goes to the panel that has the most of it, at its height, and an upright one to the wall that has
    its middle. Any other is left out.
    """
    slabs, placed = cast_slabs(building), list(_in_walls(building, [mesh for mesh in meshes if mesh.upright]))
    plans = shapely.STRtree([slab.outline.polygon for slab in slabs])
    for mesh in (mesh for mesh in meshes if not mesh.upright):
        plan = mesh.outline.polygon
        near = (slabs[index] for index in np.sort(plans.query(plan, "intersects")))
        if level := [slab for slab in near if 0 < slab.elevation - mesh.elevation < slab.solid_depth]:
            placed.append(replace(mesh, host=max(level, key=lambda s: plan.intersection(s.outline.polygon).area).id))
    return replace(building, meshes=tuple(placed))


def _in_walls(building: Building, meshes: Sequence[WeldedMesh]) -> Iterator[WeldedMesh]:
    walls = list(cast_walls(building).values())
    plans = shapely.STRtree([cast.plan for cast in walls])
    for mesh in meshes:
        middle = mesh.outline.polygon.envelope.centroid
        x, y, z = mesh.axes.to_outer((middle.x, middle.y, 0.0))
        near = (walls[index] for index in np.sort(plans.query(shapely.Point(x, y), "intersects")))
        if level := [cast.wall for cast in near if cast.foot < z <= cast.wall.top]:
            yield replace(mesh, host=min(level, key=lambda wall: abs(wall.axes.basis[1] @ mesh.axes.basis[2])).id)


def _box(corners: Array) -> Array:
    points = corners.reshape(-1, 3)
    return np.stack([points.min(axis=0), points.max(axis=0)])


def _shift_to_drawn(joist: Joist, boxes: Array) -> float | None:
    """How far to its left the nearest solid of its size lies."""
    half = joist.width / 2
    corners = [(x, y, z) for x in (0.0, joist.length) for y in (-half, half) for z in (-joist.depth, 0.0)]
    offsets = boxes - _box(joist.axes.to_outer(corners))
    shifts = offsets.mean(axis=1) @ joist.axes.basis[1]
    misfit = np.abs(offsets - shifts[:, None, None] * joist.axes.basis[1]).max(axis=(1, 2), initial=0.0)
    found = shifts[(misfit <= SAME_SIZE) & (np.abs(shifts) <= MOST_SHIFT + SAME_SIZE)]
    return round(float(min(found, key=abs)), 1) if len(found) else None


def _shifted(joist: Joist, shifts: dict[Joist, float]) -> Joist:
    """It carries as much more floor as the ribs that run its way have moved apart."""
    across = joist.axes.basis[1]
    parallel = [shift for other, shift in shifts.items() if other.axes.basis[1] @ across > 0.5]
    start, end = (as_point(shifts[joist] * across + point) for point in (joist.start, joist.end))
    return replace(joist, start=start, end=end, breadth=joist.breadth + (max(parallel) - min(parallel)) / 2)
