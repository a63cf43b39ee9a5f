"""The architect's walls, cut back from the structure and from each other, and parted into panels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from bimnsr.design.non_structural.actions import Exposure
from bimnsr.design.non_structural.outdoors import Outdoors
from bimnsr.design.non_structural.surroundings import GRAZE, Block, Surroundings, strip_of
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.masonry import Flank, Omission, Panel, Support
from bimnsr.model.walls import Wall
from bimnsr.nsr10.masonry import cell_size
from bimnsr.nsr10.masonry_steel import LEAST_CELL

REACH = 300.0  # a wall that is drawn this far short of a floor is built up or down to it
SLIVER = 50.0
STEP = 400.0  # of the steps that stand for a sloping top
TOUCHING = 2.0
TALL_SILL = 12.0  # thicknesses; a taller or a narrower one leans on its jambs
NARROW_SILL = 400.0


@dataclass(frozen=True, slots=True)
class _Slice:
    near: float
    far: float
    bottom: float
    top: float
    roofed: bool
    over_opening: bool
    under_opening: bool

    @property
    def touches(self) -> tuple[bool, bool, bool]:
        return self.roofed, self.over_opening, self.under_opening


def panels_of(building: Building, around: Surroundings, exposure: Exposure) -> list[list[Panel]]:
    """For each wall. The thicker and the longer of two walls that meet keeps the masonry that they share."""
    walls = [wall for wall in building.walls if not wall.structural and wall.length > 1 and wall.top > wall.bottom]
    laid = sorted((wall for wall in walls if not _unfit(wall)), key=lambda w: (-w.thickness, -round(w.length), w.id))
    rank = {wall.id: number for number, wall in enumerate(laid)}
    spans = [_between_floors(wall, around) for wall in laid]
    blocks = [Block(strip_of(wall), *span) for wall, span in zip(laid, spans, strict=True)]
    tree, outdoors, found = shapely.STRtree([block.plan for block in blocks]), Outdoors(building), []
    for wall in walls:
        panels = []
        if (own := rank.get(wall.id)) is not None:
            earlier = [blocks[i] for i in sorted(tree.query(blocks[own].plan)) if i < own]
            panels = _parted(wall, spans[own], around, earlier, exposure.gap(*spans[own]), outdoors)
        if not panels:
            steps, reason = ((wall.length, wall.top),), _unfit(wall) or "buried"
            whole = Panel(f"{wall.id}/1", wall, "partition", "held", 0.0, wall.bottom, steps, omitted=reason)
            panels = [replace(whole, gap=exposure.gap(wall.bottom, wall.top))]
        found.append([replace(p, role=outdoors.role(p), level=_floor_of(building, p)) for p in panels])
    return found


def _floor_of(building: Building, panel: Panel) -> str:
    under = (level for level in reversed(building.levels) if level.elevation <= panel.bottom + REACH)
    return next(under, building.levels[0]).name


def has_cells(thickness: float) -> bool:
    return cell_size(thickness, thickness)[0] >= LEAST_CELL


def _unfit(wall: Wall) -> Omission | None:
    if wall.material != "masonry":
        return wall.material
    return None if has_cells(wall.thickness) else "thin"


def _between_floors(wall: Wall, around: Surroundings) -> tuple[float, float]:
    """Its bottom and its top, each moved to the concrete that is near it along most of its length."""
    axis = wall.line
    level = [b for b in around.near(axis, wall.bottom - REACH, wall.top + REACH) if b.corners is None]

    def moved(elevation: float, way: int) -> float:
        faces = [(block.top if way < 0 else block.bottom, block) for block in level]
        for z in sorted({elevation, *(z for z, _ in faces if 0 < way * (z - elevation) <= REACH)}, reverse=way < 0):
            met = [axis.intersection(b.plan) for b in level if b.bottom < z + way * TOUCHING < b.top]
            if shapely.union_all(met).length > wall.length / 2:
                return z
        return elevation

    return moved(wall.bottom, -1), moved(wall.top, 1)


def _parted(
    wall: Wall, span: tuple[float, float], around: Surroundings, earlier: list[Block], gap: float, outdoors: Outdoors
) -> list[Panel]:
    bottom, top = span
    strip = strip_of(wall, gap, GRAZE)
    met = around.near(strip, bottom - TOUCHING, top + TOUCHING)
    structure = shapely.union_all([_widened(part, gap) for block in met for part in block.shadows(wall, strip)])
    others = [part for block in earlier for part in block.shadows(wall, strip)]
    voids = shapely.union_all(
        [
            shapely.box(o.start, bottom if o.bottom < wall.bottom + SLIVER else o.bottom, o.end, o.top)
            for o in wall.openings
        ]
    )
    clear = shapely.box(0.0, bottom, wall.length, top).difference(shapely.union_all([structure, voids, *others]))
    panels = []
    for run in _runs(list(_slices(clear, structure, voids))):
        first, steps = run[0], _steps(run)
        panel = Panel("", wall, "partition", "held", first.near, first.bottom, steps, gap=gap)
        if panel.length >= SLIVER and panel.height >= SLIVER:
            bare = not first.over_opening and outdoors.on_ground(panel) and not _on_concrete(panel, around)
            panels.append(replace(panel, support=_support(panel, first, bare=bare), plinth=bare))
    panels.sort(key=lambda panel: (panel.near, panel.bottom))
    return [replace(p, id=f"{wall.id}/{n}", flanks=_flanks(p, panels)) for n, p in enumerate(panels, 1)]


def _widened(shadow: BaseGeometry, gap: float) -> BaseGeometry:
    return shapely.GeometryCollection([affinity.translate(shadow, way * gap) for way in (-1, 1)]).convex_hull


def _slices(clear: BaseGeometry, structure: BaseGeometry, voids: BaseGeometry) -> Iterator[_Slice]:
    """Upright rectangles inside the clear masonry, from one end to the other."""
    corners = np.unique(np.round(shapely.get_coordinates(clear)[:, 0], 1))
    _, low, _, high = clear.bounds
    for start, end in pairwise(corners.tolist()):
        parts = _cut(clear, start, end, low, high)
        sloping = any(part.area < 0.999 * part.envelope.area for part in parts)
        for near, far in pairwise(np.linspace(start, end, math.ceil((end - start) / STEP) + 1 if sloping else 2)):
            for part in _cut(clear, near, far, low, high) if sloping else parts:
                z, middle = shapely.get_coordinates(part)[:, 1], part.centroid
                bottom, top = round(z[z < middle.y].max(), 1), round(z[z > middle.y].min(), 1)
                under, over = (middle.x, bottom - TOUCHING), (middle.x, top + TOUCHING)
                tests = (structure, over), (voids, under), (voids, over)
                touches = [bool(shapely.contains_xy(figure, *place)) for figure, place in tests]
                yield _Slice(float(near), float(far), float(bottom), float(top), *touches)


def _cut(clear: BaseGeometry, near: float, far: float, low: float, high: float) -> list[shapely.Polygon]:
    inset = min(0.1, (far - near) / 4)
    return polygons_of(clear.intersection(shapely.box(near + inset, low, far - inset, high)), 0.0)


def _runs(slices: Sequence[_Slice]) -> list[list[_Slice]]:
    """Neighbours with one foot, held alike."""
    runs: list[list[_Slice]] = []
    for each in slices:
        for run in runs:
            last = run[-1]
            alike = last.touches == each.touches
            if alike and abs(last.far - each.near) < TOUCHING and abs(last.bottom - each.bottom) < TOUCHING / 2:
                run.append(each)
                break
        else:
            runs.append([each])
    return runs


def _steps(run: Sequence[_Slice]) -> tuple[tuple[float, float], ...]:
    return tuple((a.far, a.top) for a, b in zip(run, [*run[1:], None], strict=True) if not b or b.top != a.top)


def _on_concrete(panel: Panel, around: Surroundings) -> bool:
    along = np.linspace(panel.near, panel.far, 7)[1:-1]
    places = panel.wall.axes.to_outer(np.outer(along, (0.0, 1.0, 0.0)))[:, :2]
    return bool(around.drillable(places, panel.bottom, SLIVER, SLIVER / 2, upward=False).all())


def _support(panel: Panel, first: _Slice, *, bare: bool) -> Support:
    if first.over_opening:
        return "spanning"
    if first.roofed:
        return "held"
    leans = bare or panel.height > TALL_SILL * panel.wall.thickness or panel.length < NARROW_SILL
    return "spanning" if first.under_opening and leans else "free"


def beside(panel: Panel, other: Panel, side: int) -> bool:
    """Whether the other touches its near side (0) or its far side (1), over some of its height."""
    distance = panel.near - other.far if side == 0 else other.near - panel.far
    return abs(distance) < TOUCHING and other.bottom < panel.top and panel.bottom < other.top


def _flanks(panel: Panel, panels: Sequence[Panel]) -> tuple[Flank, Flank]:
    """Half of each opening beside it, and of the masonry that spans there."""

    def flank(side: int, edge: float) -> Flank:
        spanning = (p for p in panels if p.support == "spanning" and beside(panel, p, side))
        glazed = sum(
            (o.end - o.start) * max(min(o.top, panel.top) - max(o.bottom, panel.bottom), 0.0)
            for o in panel.wall.openings
            if abs((o.start if side else o.end) - edge) < TOUCHING
        )
        return Flank(sum(p.length * p.height for p in spanning) / panel.height / 2, glazed / panel.height / 2)

    return (Flank(), Flank()) if panel.support == "spanning" else (flank(0, panel.near), flank(1, panel.far))
