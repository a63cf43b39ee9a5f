"""Columns in the walls: for a plan that has only walls, and for beams that would rest on nothing else."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.framing.pieces import Beam, Column, Deck
from bimnsr.importers.framing.plan import groups, polygons
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_STOREY, LONGEST_SPAN
from bimnsr.importers.parts import Plate, Stick
from bimnsr.model.geometry import Outline, Point2
from bimnsr.model.walls import Wall

LEAST_SPACING = 2400.0
LONGEST_BAY = 6000.0
JAMB = 200.0  # from a column's centre to the side of an opening
IN_WALL = 250.0
LEAST_WALL = 500.0
LEAST_PLAN = 9e6  # mm²: walls round less are a shaft or a pit
REACH_OF_COLUMNS = 2000.0
LONGEST_BAY_AROUND = 32_000.0  # the perimeter of half a bay of about 9 m
LEAST_COLUMNS = 3
SHARP_TIP = math.radians(70)


@dataclass(frozen=True)
class Walls:
    walls: list[Wall]

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree([wall.line for wall in self.walls])

    @cached_property
    def _middle(self) -> list[float]:
        return np.mean([end for wall in self.walls for end in (wall.start, wall.end)], axis=0).tolist()

    def distance_out(self, point: Point2) -> float:
        return math.dist(point, self._middle)

    def at(self, point: Point2) -> list[Wall]:
        return [self.walls[index] for index in sorted(self.tree.query(shapely.Point(point), "dwithin", IN_WALL))]


def columns_in_walls(
    walls: list[Wall], columns: list[Column], bearing: list[Wall], beams: list[Beam], decks: list[Deck]
) -> list[Column]:
    """Columns at the corners and crossings of the lowest walls, where the drawn structure cannot carry the floors."""
    tall = [wall for wall in walls if wall.top - wall.bottom >= LEAST_STOREY and wall.material != "light"]
    tall = [wall for wall in tall if _length(wall) >= LEAST_WALL]
    if not tall:
        return []
    base = min(wall.bottom for wall in tall)
    lowest = [wall for wall in tall if wall.bottom < base + LEAST_STOREY]
    floors = [deck for deck in decks if deck.top >= base + LEAST_STOREY and deck.plate.system != "on_grade"]
    slabs = [deck for deck in floors if deck.concrete]
    if bearing and not slabs and len(columns) < LEAST_COLUMNS:
        slabs = _roofed(lowest)
    columns = columns + [column_in(at, w.bottom, w.top, w) for w in bearing for at in _stations(w, LEAST_SPACING / 2)]
    if len(columns) >= LEAST_COLUMNS:
        unheld = _unheld(slabs, columns, beams)
        lowest = [wall for wall in lowest if unheld.dwithin(wall.line, IN_WALL)]
    if shapely.MultiPoint([end for wall in lowest for end in (wall.start, wall.end)]).convex_hull.area < LEAST_PLAN:
        return []
    plan, storeys = Walls(lowest), _storeys(tall, floors)
    drawn = [column.centre(column.bottom) for column in columns if column.top >= storeys[0][0] - FLOOR_STEP]
    proposed = []
    places = _spaced([*_grid_crossings(plan), *_corners(plan)], drawn, plan)
    spurs = set() if floors else _spurs([*drawn, *places], plan)
    for place in (place for place in places if place not in spurs):
        wall = max(plan.at(place), key=_length)
        bottom, point = wall.bottom, shapely.Point(place)
        for storey_top, extent in storeys:
            over = [
                d for d in floors if abs(d.floor - storey_top) < LEAST_STOREY and d.footprint.dwithin(point, IN_WALL)
            ]
            top = max((deck.floor for deck in over if deck.concrete), default=storey_top)
            if top - bottom >= LEAST_STOREY and extent.dwithin(point, IN_WALL):
                proposed.append(column_in(place, bottom, top, wall))
                bottom = top
    return proposed


def column_in(place: Point2, bottom: float, top: float, wall: Wall) -> Column:
    angle = math.atan2(wall.end[1] - wall.start[1], wall.end[0] - wall.start[0])
    return Column.of(Stick("column", (*place, bottom), (*place, top), None, angle), proposed=True)


def _roofed(walls: list[Wall]) -> list[Deck]:
    """The floor that the walls would have over them."""
    hull, top = (
        shapely.MultiPoint([end for w in walls for end in (w.start, w.end)]).convex_hull,
        max(walls, key=_length).top,
    )
    return [Deck(Plate(Outline.of(shape), top), shape, top) for shape in polygons(hull)]


def _unheld(decks: list[Deck], columns: list[Column], beams: list[Beam]) -> BaseGeometry:
    """The floors that lie largely beyond the reach of the columns and beams under them."""
    found = []
    for floor in sorted({deck.floor for deck in decks}):
        slab = shapely.union_all([deck.footprint for deck in decks if deck.floor == floor])
        framed = [beam.footprint for beam in beams if beam.floor == floor]
        if sum(shape.length for shape in framed) / 2 * LONGEST_SPAN / 2 > slab.area:
            continue
        heads = shapely.MultiPoint([c.centre(floor) for c in columns if c.bottom < floor <= c.top + FLOOR_STEP])
        triangles = polygons(shapely.delaunay_triangles(heads))
        spanned = [triangle for triangle in triangles if triangle.length <= LONGEST_BAY_AROUND]
        held = shapely.GeometryCollection([*spanned, *framed, heads]).buffer(REACH_OF_COLUMNS)
        if slab.difference(held).area > max(slab.area / 4, 2 * LEAST_PLAN):
            found.append(slab)
    return shapely.union_all(found)


def _storeys(walls: list[Wall], decks: list[Deck]) -> list[tuple[float, BaseGeometry]]:
    """The top of each storey, upward, with the hull of its walls. The largest slabs decide, then the longest walls."""
    areas: Counter[float] = Counter()
    lengths: Counter[float] = Counter()
    for deck in decks:
        areas[deck.floor] += round(deck.footprint.area) * deck.concrete
    for wall in walls:
        lengths[float(round(wall.top))] += round(_length(wall))
    most = max(lengths.values())
    lengths = Counter({top: length for top, length in lengths.items() if length >= most / 4})
    tops: list[float] = []
    for top in [top for sizes in (+areas, lengths) for top in sorted(sizes, key=lambda top: (-sizes[top], top))]:
        if all(abs(top - other) >= LEAST_STOREY for other in tops):
            tops.append(top)
    storeys = []
    for top in sorted(tops):
        under = [wall for wall in walls if wall.bottom <= top - LEAST_STOREY and wall.top >= top - 2 * FLOOR_STEP]
        storeys.append((top, shapely.MultiPoint([end for w in under for end in (w.start, w.end)]).convex_hull))
    return storeys


def _grid_crossings(plan: Walls) -> list[Point2]:
    """Where the main lines of walls cross, so that the columns fall in rows. Outer lines come first, then long ones."""
    hull = shapely.GeometryCollection(list(plan.tree.geometries)).convex_hull
    ranked = []
    for line in _wall_lines(plan.walls):
        longest = max(line, key=_length)
        outer = hull.boundary.buffer(IN_WALL).covers(longest.line)
        ranked.append(
            (not outer, -round(sum(map(_length, line))), -round(_middle(longest).distance(hull.centroid)), longest)
        )
    main: list[Wall] = []
    for *_, wall in sorted(ranked, key=lambda rank: rank[:3]):
        beside = [other for other in main if _meeting(wall, other) is None]
        if all(_off_line(other, _middle(wall).coords[0]) >= LEAST_SPACING for other in beside):
            main.append(wall)
    return [place for index, b in enumerate(main) for a in main[:index] if (place := _meeting(a, b))]


def _corners(plan: Walls) -> list[Point2]:
    """Where walls meet, the outermost first."""
    pairs = plan.tree.query(plan.tree.geometries, "dwithin", IN_WALL).T.tolist()
    places = {place for i, j in pairs if i < j and (place := _meeting(plan.walls[i], plan.walls[j]))}
    return sorted(places, key=lambda place: (-round(plan.distance_out(place)), place))


def _wall_lines(walls: list[Wall]) -> list[list[Wall]]:
    """The sets of walls that are in line with each other."""
    starts, ends = np.array([wall.start for wall in walls]), np.array([wall.end for wall in walls])
    normals = np.array([(-uy, ux) for ux, uy in map(_unit, walls)])
    links = []
    for i, normal in enumerate(normals):
        off_line = np.maximum(abs((starts - starts[i]) @ normal), abs((ends - starts[i]) @ normal))
        links += [(i, j) for j in np.flatnonzero(off_line < IN_WALL / 2).tolist()]
    return [[walls[index] for index in group] for group in groups(len(walls), links)]


def _off_line(wall: Wall, point: Sequence[float]) -> float:
    ux, uy = _unit(wall)
    return abs((point[1] - wall.start[1]) * ux - (point[0] - wall.start[0]) * uy)


def _length(wall: Wall) -> float:
    return math.dist(wall.start, wall.end)


def _middle(wall: Wall) -> shapely.Point:
    return wall.line.centroid


def _meeting(a: Wall, b: Wall) -> Point2 | None:
    (x, y), (ux, uy), (vx, vy) = a.start, _unit(a), _unit(b)
    sine = ux * vy - uy * vx
    if abs(sine) < 0.5:
        return None
    along = ((b.start[0] - x) * vy - (b.start[1] - y) * vx) / sine
    return (round(x + along * ux, 1), round(y + along * uy, 1))


def _spaced(corners: list[Point2], drawn: list[Point2], plan: Walls) -> list[Point2]:
    """Corners that keep their distance, then places along the walls that are still far from any column."""
    taken = list(drawn)

    def room(place: Point2) -> float:
        return min((math.dist(place, other) for other in taken), default=math.inf)

    for place in corners:
        if room(place) >= LEAST_SPACING and _is_solid(place, plan):
            taken.append(place)
    # A floor cannot do without the outer corners, even where a window reaches them.
    outline = shapely.MultiPoint([end for wall in plan.walls for end in (wall.start, wall.end)]).convex_hull
    tips = shapely.extract_unique_points(outline.simplify(IN_WALL))
    for place in corners:
        if room(place) >= LEAST_SPACING and plan.at(place) and tips.dwithin(shapely.Point(place), 2 * IN_WALL):
            taken.append(place)
    along = [place for wall in plan.walls for place in _stations(wall, LEAST_WALL) if _is_solid(place, plan)]
    while along := [place for place in along if room(place) > LONGEST_BAY / 2 + 1]:
        taken.append(max(along, key=lambda place: (round(min(room(place), 1e9)), round(plan.distance_out(place)))))
    return taken[len(drawn) :]


def _spurs(places: list[Point2], plan: Walls) -> set[Point2]:
    """Sharp tips of the plan that have a wall on one side only: a garden wall runs out there, and closes no room."""
    hull = shapely.MultiPoint(places).convex_hull.simplify(IN_WALL)
    tips = [(x, y) for x, y in shapely.get_coordinates(hull).tolist()[:-1]]
    walled, found = shapely.union_all(shapely.buffer(plan.tree.geometries, IN_WALL)), set()
    for index, tip in enumerate(tips if len(places) > LEAST_COLUMNS + 1 and len(tips) > 2 else []):
        sides = [LineString([tip, tips[(index + step) % len(tips)]]) for step in (-1, 1)]
        a, b = (np.subtract(side.coords[1], tip) / side.length for side in sides)
        if a @ b > math.cos(SHARP_TIP) and any((side & walled).length < side.length / 2 for side in sides):
            found.add(tip)
    return found


def _stations(wall: Wall, step: float) -> list[Point2]:
    count = 2 * math.ceil(round(_length(wall)) / step / 2)
    return [(round(x, 1), round(y, 1)) for x, y in np.linspace(wall.start, wall.end, count + 1).tolist()]


def _is_solid(place: Point2, plan: Walls) -> bool:
    """In a wall, and clear of the openings of all the walls there."""
    walls = plan.at(place)
    for wall in walls:
        ux, uy = _unit(wall)
        along = (place[0] - wall.start[0]) * ux + (place[1] - wall.start[1]) * uy
        if any(opening.start - JAMB < along < opening.end + JAMB for opening in wall.openings):
            return False
    return bool(walls)


def _unit(wall: Wall) -> Point2:
    length = _length(wall)
    return ((wall.end[0] - wall.start[0]) / length, (wall.end[1] - wall.start[1]) / length)
