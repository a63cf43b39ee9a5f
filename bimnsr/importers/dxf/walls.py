"""Walls from the lines of their faces, with the gaps for doors and windows as openings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import STRtree

from bimnsr.importers.dxf import strips
from bimnsr.importers.dxf.columns import Column
from bimnsr.importers.dxf.outlines import SLOPPY
from bimnsr.importers.dxf.shapes import Shape
from bimnsr.importers.dxf.strips import Strip, Widths
from bimnsr.model.walls import WallMaterial

WIDTHS = Widths(least=65.0, greatest=505.0, with_centre_line=355.0)
LINE_THICKNESS = 150.0  # of a wall that is drawn as one line
MIN_PAIRED = 0.25  # with less of their length in pairs, walls are drawn as single lines
MIN_LENGTH = 400.0
MIN_OPENING = 520.0
MAX_BARE_OPENING, MAX_OPENING = 1600.0, 8000.0  # without, and with, a door or window drawn in the gap


@dataclass(frozen=True, slots=True)
class Gap:
    """Distances along the wall."""

    start: float
    end: float
    window: bool


@dataclass(frozen=True, slots=True, eq=False)
class PlanWall:
    """`assumed` is set where the wall is drawn as one line, and so gives no thickness."""

    strip: Strip
    gaps: tuple[Gap, ...] = ()
    material: WallMaterial = "masonry"
    structural: bool = False
    assumed: bool = False


def read_walls(shapes: Sequence[Shape], openings: Sequence[Shape], columns: Sequence[Column]) -> list[PlanWall]:
    wide, lines = strips.painted(shapes, WIDTHS)
    pairs, singles = strips.paired(lines, WIDTHS)
    pairs += wide
    assumed = sum(pair.length for pair in pairs) < MIN_PAIRED * sum(line.length for line in singles)
    if assumed:
        pairs += [replace(line, width=LINE_THICKNESS) for line in singles]
    footprints = STRtree([column.polygon.buffer(SLOPPY) for column in columns])
    pairs = [pair for pair in pairs if not len(footprints.query(pair.line, "within"))]
    # Where walls cross, their lines pair off into stubs that lie within the walls themselves.
    bodies = STRtree([pair.body(SLOPPY) for pair in pairs if pair.length >= MIN_LENGTH])
    pairs = [pair for pair in pairs if pair.length >= MIN_LENGTH or not len(bodies.query(pair.line, "within"))]
    joinery = strips.single_lines(openings)
    drawn = STRtree([line.line for line in joinery])
    walls: list[PlanWall] = []
    for row in strips.rows(pairs, SLOPPY):
        walls.append(PlanWall(row[0], assumed=assumed))
        for strip in row[1:]:
            if longer := _continued(walls[-1], strip, footprints, joinery, drawn):
                walls[-1] = longer
            else:
                walls.append(PlanWall(strip, assumed=assumed))
    return [wall for wall in _to_corners(walls) if wall.strip.length >= MIN_LENGTH]


def _continued(
    wall: PlanWall, strip: Strip, columns: STRtree, joinery: Sequence[Strip], drawn: STRtree
) -> PlanWall | None:
    """The wall with the next strip in its line, if what lies between them is a crossing wall or an opening."""
    last = wall.strip
    near, far = last.length, float(last.local(strip.start)[0])
    if abs(strip.width - last.width) > SLOPPY or far - near > MAX_OPENING:
        return None
    longer = replace(wall, strip=strips.joined(last, strip))
    if far - near <= SLOPPY:
        return longer
    gap = last.between(near, far)
    if len(columns.query(gap.line, "intersects")):
        return None
    if far - near < MIN_OPENING:
        return longer
    inside = [joinery[i] for i in drawn.query(gap.body(SLOPPY), "intersects")]
    along = [line for line in inside if abs(line.direction @ gap.direction) > 0.999]
    glazed = sum(line.line.intersection(gap.body(SLOPPY)).length for line in along) >= 1.5 * gap.length
    middle = gap.between(0.4 * gap.length, 0.6 * gap.length).line
    if glazed or gap.length <= MAX_BARE_OPENING or (inside and len(drawn.query(middle, "dwithin", last.width))):
        return replace(longer, gaps=(*wall.gaps, Gap(near, far, glazed)))
    return None


def _to_corners(walls: Sequence[PlanWall]) -> list[PlanWall]:
    """Faces stop at the wall that they meet; centre lines go on to its centre line."""
    tree = STRtree([wall.strip.line for wall in walls])

    def reach(strip: Strip, end: np.ndarray, way: np.ndarray) -> float:
        steps = []
        for index in tree.query(shapely.Point(end), "dwithin", WIDTHS.greatest):
            other = walls[index].strip
            slant = float(way @ np.array([-other.direction[1], other.direction[0]]))
            along, side = other.local(end)
            beside = -strip.width - SLOPPY <= along <= other.length + strip.width + SLOPPY
            if abs(slant) > 0.5 and beside and abs(side) <= other.width / 2 + SLOPPY:
                steps.append(float(-side / slant))
        return max(steps, default=0.0)

    longer = []
    for wall in walls:
        strip = wall.strip
        before, after = reach(strip, strip.start, -strip.direction), reach(strip, strip.end, strip.direction)
        if strip.length + before + after > SLOPPY:
            gaps = tuple(Gap(max(gap.start + before, 0.0), gap.end + before, gap.window) for gap in wall.gaps)
            longer.append(replace(wall, strip=strip.between(-before, strip.length + after), gaps=gaps))
    return longer
