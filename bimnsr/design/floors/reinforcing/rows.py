"""A row of parallel slab bars, laid through the steel that is already there."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.floors.lines import Stretch, seen, united
from bimnsr.design.floors.placed import CLASS_B
from bimnsr.design.floors.reinforcing.cuts import (
    Cut,
    Hook,
    Reach,
    Row,
    cut_boxes,
    down_of,
    in_lengths,
    in_the_way,
    kept_hooks,
    margins,
)
from bimnsr.design.floors.reinforcing.detours import FARTHEST_ASIDE, covers_curl, detour
from bimnsr.design.floors.reinforcing.hooks import hook_corner, hook_points
from bimnsr.design.floors.reinforcing.room import ACROSS, ALONG, DEPTH, TOUCH, Room, wide
from bimnsr.design.shapes import hook_leg
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import ORIGIN, Array, as_point
from bimnsr.model.materials import BarSize
from bimnsr.model.members import Member
from bimnsr.model.wall_tops import WallTop
from bimnsr.nsr10 import cover
from bimnsr.nsr10.development import LEAST_TENSION_LENGTH, TOP_BAR_CONCRETE, tension_lap
from bimnsr.nsr10.hooks import bend_radius
from bimnsr.settings import Settings

USUAL_NUDGE = 12.0  # how far a bar is moved aside to pass a stirrup
MOST_NUDGE = 24.0
BESIDE_ROW = FARTHEST_ASIDE + 60.0  # within which steel may be too near to a bar that goes round
IN_ITS_LANE = 90.0
SHORTEST_BAR = 250.0
CURL_ROOM = 5.0
INSIDE_FACE = 30.0
MOSTLY_FREE = 0.3
FEW_BARS = 4  # so few are spread evenly, to keep the outer ones off the beams
_NUDGES = np.array(sorted(np.arange(-MOST_NUDGE, MOST_NUDGE + 1, 2.0), key=abs))


class _Set(NamedTuple):
    cut: Cut
    depth: float
    first: float
    number: int


def _depths(row: Row, steel: Array) -> list[float]:
    """Where a bar can lie, from its face inward: against its cover, or against what lies across its way."""
    r, h, across = row.size.diameter / 2, row.slab.thickness, wide(steel)
    least = cover.slab_interior(row.size.diameter) + r + row.clearance
    beyond = np.unique((across[:, 3 + DEPTH] if row.top else h - across[:, DEPTH]).round(1)) + r
    insets = [least, *beyond[(beyond > least) & (beyond < h / 2 - 1)].tolist()]
    return insets if row.top else [h - inset for inset in insets]


def _barred(row: Row, depth: float, steel: Array) -> float:
    """The share of a row's width in which something lies across its way at a depth."""
    r, (low, high), across = row.size.diameter / 2 - TOUCH, row.across, wide(steel)
    met = across[(across[:, DEPTH] < depth + r) & (across[:, 3 + DEPTH] > depth - r)]
    return sum(b - a for a, b in united(np.clip(met[:, [ACROSS, 3 + ACROSS]], low, high).tolist())) / (high - low)


class RowLayer:
    def __init__(self, deck: Deck, room: Room, settings: Settings) -> None:
        self._deck, self._room, self._settings = deck, room, settings
        self._on_walls = any(isinstance(member, WallTop) for member in deck.members)

    def depth(self, row: Row) -> float:
        return self._depths(row)[0]

    def _depths(self, row: Row) -> list[float]:
        """First the best at which most of the row gets through, and then the others."""
        steel, columns = self._room.near(row.along, row.across, row.direction)
        depths = _depths(row, np.vstack([steel, columns]))
        usual = next((depth for depth in depths if _barred(row, depth, steel) <= MOSTLY_FREE), depths[0])
        return [usual, *(depth for depth in depths if depth != usual)]

    def laid(self, row: Row) -> tuple[list[Bar], Array]:
        """The bars, and their boxes as seen in the row's direction."""
        low, high = row.across
        window = (row.along[0] - 1000, row.along[1] + 1000), (low - BESIDE_ROW, high + BESIDE_ROW)
        floor, columns = self._room.near(*window, row.direction)
        steel, depths = np.vstack([floor, columns]), self._depths(row)
        count = max(math.ceil((high - low) / row.spacing - 0.01), 1)
        if count <= FEW_BARS:
            row = replace(row, spacing=min(row.spacing, math.ceil((high - low) / count / 10) * 10))
        lanes = (low + high) / 2 + (np.arange(count) - (count - 1) / 2) * row.spacing
        wanted: dict[Reach, list[int]] = {}
        for number, reaches in enumerate(row.reaches(lanes)):
            for reach in reaches:
                wanted.setdefault(reach, []).append(number)
        bars, boxes, barred = list[Bar](), [np.empty((0, 6))], list[tuple[Cut, float]]()

        def lay(row: Row, sets: Iterable[_Set]) -> None:
            for piece, depth, first, many in sets:
                bars.append(self._bar(row, piece, depth, first, many))
                shifts = np.outer(first + row.spacing * np.arange(many), (0, 1, 0, 0, 1, 0))
                boxes.append((shifts[:, None] + cut_boxes(row, piece, depth)).reshape(-1, 6))

        for reach, numbers in wanted.items():
            for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
                for whole, places in self._hooked_sets(row, reach, depths[0], lanes[[n for _, n in pairs]], floor):
                    for cut in self._in_stock_lengths(row, whole):
                        lay(row, self._threaded(row, cut, depths, places, np.vstack([steel, *boxes]), barred))
        for cut, place in barred:
            lay(row, found := list(self._rescued(row, cut, depths, place, np.vstack([steel, *boxes]))))
            if self._deck.strips and not any(abs(each.first - place) <= IN_ITS_LANE for each in found):
                lay(*self._thinner(row, cut, place, np.vstack([steel, *boxes])))
        return bars, np.concatenate(boxes)

    def _hooked_sets(
        self, row: Row, reach: Reach, depth: float, places: Array, floor: Array
    ) -> list[tuple[Cut, Array]]:
        """The steel of a wall changes along it, so a set that finds no place for its hooks is tried by halves."""
        cut = self._hooked(row, reach, depth, places, floor)
        bare = any(
            faces and not hook for faces, hook in zip((reach.start_beam, reach.end_beam), cut.hooks, strict=True)
        )
        if not (bare and self._on_walls and len(places) > 1):
            return [(cut, places)]
        return [
            found for half in np.array_split(places, 2) for found in self._hooked_sets(row, reach, depth, half, floor)
        ]

    def _hooked(self, row: Row, reach: Reach, depth: float, places: Array, floor: Array) -> Cut:
        ends, hooks = [reach.start, reach.end], list[Hook](("", ""))
        lanes = (places[0] - USUAL_NUDGE, places[-1] + USUAL_NUDGE)
        for end, faces in ((end, faces) for end, faces in enumerate((reach.start_beam, reach.end_beam)) if faces):
            # Where a column stands out beyond a beam or a wall, a bar ends in the column.
            far = faces[1] + math.copysign(INSIDE_FACE, faces[0] - faces[1])
            along = far if self._deck.strips else sum(faces) / 2
            beams = self._deck.beams_at(along, places[len(places) // 2], row.direction)
            side = self._settings.detailing.cover if beams else cover.slab_interior(row.size.diameter) + CURL_ROOM
            if beams and (corner := self._square_hook(row, faces, beams, depth, lanes, floor)) is not None:
                ends[end], hooks[end] = corner, "square"
            elif (not beams or row.slab.ribbed) and (
                corner := _curl(row, faces, depth, lanes, floor, side)
            ) is not None:
                ends[end], hooks[end] = corner, "curled"
        return Cut(ends[0], ends[1], (hooks[0], hooks[1]))

    def _square_hook(
        self, row: Row, faces: Stretch, beams: list[Member], depth: float, lanes: Stretch, floor: Array
    ) -> float | None:
        detailing, least = self._settings.detailing, cover.slab_interior(row.size.diameter)
        in_wall = detailing.exposure != "exposed" and all(isinstance(beam, WallTop) for beam in beams)
        side, tip = least if in_wall else detailing.cover, depth + hook_leg(row.size)
        if row.slab.elevation - tip - side < min(float(b.body_corners[:, :, 2].min(axis=1).max()) for b in beams):
            return None
        corner = hook_corner(row.size, faces, depth, 1, lanes, side, wide(floor))
        if corner is None or tip + least <= row.slab.thickness:
            return corner
        # A bar that only grazes a beam would leave its hook bare under the slab.
        tips, frame = shapely.multipoints(seen(np.array([(corner, x) for x in lanes]), row.direction)), self._deck.frame
        bare = not frame.contains(tips) or shapely.dwithin(frame.boundary, tips, side + row.size.diameter / 2 - 1.0)
        return None if bare else corner

    def _in_stock_lengths(self, row: Row, cut: Cut) -> list[Cut]:
        longest = max(self._settings.detailing.stock_lengths) - 2 * hook_leg(row.size) - 50
        if cut.end - cut.start <= longest:
            return [cut]
        lap = max(lap_of(row.size, row.slab, self._settings, top=row.top), CLASS_B * LEAST_TENSION_LENGTH)
        lap = math.ceil(lap / 50) * 50
        nodes = [self._deck.local(np.array([s.start, s.end]))[:, row.direction] for s in self._deck.strips]
        shares = (0.5,) if row.top else (0.2, 0.8)  # of a span on columns, where the bar works least
        return in_lengths(cut, longest, lap, [a + t * (b - a) for a, b in nodes if abs(b - a) > lap for t in shares])

    def _threaded(
        self, row: Row, cut: Cut, depths: list[float], places: Array, steel: Array, barred: list[tuple[Cut, float]]
    ) -> Iterator[_Set]:
        """Sets as long as one nudge and one depth serve. A bar that has no way through is added to the `barred`."""
        r, depths = row.size.diameter / 2, depths[:1] if "curled" in cut.hooks else depths
        beside, next_free = self._margins(row, cut, steel), -math.inf

        @cache
        def met(depth: float) -> Array:
            return in_the_way(row, cut, depth, np.vstack([steel, beside(depth)]))

        @cache
        def free(depth: float) -> NDArray[np.bool_]:
            tried, boxes = (places[:, None] + _NUDGES)[..., None], met(depth)
            return np.asarray(
                ~((tried + r - TOUCH > boxes[:, ACROSS]) & (tried - r + TOUCH < boxes[:, 3 + ACROSS])).any(axis=2)
            )

        lane = 0
        while lane < len(places):
            place, count = float(places[lane]), 1
            apart = place + _NUDGES >= next_free
            depth = next((d for d in depths if (free(d)[lane] & apart).any()), None)
            if depth is None:
                barred.append((cut, place))
            else:
                better = (free(depths[0])[lane:] & apart).any(axis=1) & (depth != depths[0])
                nudge, count = _longest_set(free(depth)[lane:] & apart & ~better[:, None])
                yield _Set(cut, depth, place + float(_NUDGES[nudge]), count)
                next_free = places[lane + count - 1] + _NUDGES[nudge] + 2 * r + self._gap(row)
            lane += count

    def _gap(self, row: Row) -> float:
        return cover.clear_spacing_in_layer(row.size.diameter, self._settings.materials.aggregate) + 2 * TOUCH

    def _margins(self, row: Row, cut: Cut, steel: Array) -> Callable[[float], Array]:
        return cache(partial(margins, row, cut, steel, self._gap(row)))

    def _rescued(self, row: Row, cut: Cut, depths: list[float], place: float, steel: Array) -> Iterator[_Set]:
        """A barred bar goes round in a wall, in a column or past its neighbour. Or else it is cut short or left out."""
        beside, r = self._margins(row, cut, steel), row.size.diameter / 2

        def in_lane(boxes: Array) -> Array:
            met = in_the_way(row, cut, depths[0], boxes)
            return met[(met[:, ACROSS] < place + r) & (place - r < met[:, 3 + ACROSS])]

        goes_round = self._deck.strips or self._on_walls or len(in_lane(beside(depths[0])))
        if goes_round and (way := detour(row, cut, depths, place, steel, beside)):
            yield _Set(*way, 1)
        elif not self._deck.strips and (
            part := _longest_free(cut, in_lane(np.vstack([steel, beside(depths[0])])), r, row.size)
        ):
            yield _Set(part, depths[0], place, 1)

    def _thinner(self, row: Row, cut: Cut, place: float, steel: Array) -> tuple[Row, list[_Set]]:
        """A smaller bar for the lane that a column has closed to one of the row, so that no gap is left there."""
        sizes = (size for size in self._settings.flooring.slab_bars if size.area < row.size.area)
        for size in sorted(sizes, key=lambda size: -size.area):
            lane = replace(row, size=size, across=(place - IN_ITS_LANE, place + IN_ITS_LANE), confined=True)
            if found := list(self._rescued(lane, cut, self._depths(lane), place, steel)):
                return lane, found
        return row, []

    def _bar(self, row: Row, cut: Cut, depth: float, across: float, count: int) -> Bar:
        first, last = (
            hook_points(row.size, curled=h == "curled") * (1, down_of(row, h)) if h else () for h in cut.hooks
        )
        rows = [(cut.start + back, across, depth + deep) for back, deep in first][::-1]
        rows += [(cut.start, across, depth), (cut.end, across, depth)]
        rows += [(cut.end - back, across, depth + deep) for back, deep in last]
        *points, following = self._deck.outer(np.array([*rows, np.add(rows[0], (0, row.spacing, 0))]), row.direction)
        step = as_point(np.subtract(following, points[0]).round(6)) if count > 1 else ORIGIN
        radii = (bend_radius(row.size.diameter),) * (len(points) - 2)
        role: BarRole = "top" if row.top else "bottom"
        return Bar(row.slab.id, role, row.size, self._settings.materials.fy, tuple(points), radii, count, step)


def lap_of(size: BarSize, slab: Slab, settings: Settings, *, top: bool = False) -> float:
    db = size.diameter
    inset = cover.slab_interior(db) + db / 2 - 0.5
    over_concrete = top and slab.thickness - inset > TOP_BAR_CONCRETE
    return tension_lap(db, settings.materials.fy, slab.concrete.fc, inset, top=over_concrete)


def _curl(row: Row, faces: Stretch, depth: float, lanes: Stretch, steel: Array, least: float) -> float | None:
    """The corner of a hook of 180° with this `least` cover beyond it, if the slab is thick enough for it.

    Where no place serves the whole set, each bar that is in trouble finds its own later.
    """
    if not covers_curl(row, Cut(0.0, 0.0, ("curled", "")), depth):
        return None
    place = partial(hook_corner, row.size, faces, depth, down_of(row, "curled"), lanes, least, curled=True)
    return corner if (corner := place(wide(steel))) is not None else place(steel[:0])


def _longest_set(free: NDArray[np.bool_]) -> tuple[int, int]:
    counts = np.cumprod(free, axis=0).sum(axis=0)
    usual = counts * (np.abs(_NUDGES) <= USUAL_NUDGE)
    nudge = int(usual.argmax()) if usual.any() else int((counts > 0).argmax())
    return nudge, int(counts[nudge]) if usual.any() else 1


def _longest_free(cut: Cut, hit: Array, radius: float, size: BarSize) -> Cut | None:
    margin = radius + bend_radius(size.diameter)
    taken = united([(a - radius - 1, b + radius + 1) for a, b in hit[:, [ALONG, 3 + ALONG]].tolist()])
    limits = [cut.start, *(limit for stretch in taken for limit in stretch), cut.end]
    start, end = max(zip(limits[::2], limits[1::2], strict=True), key=lambda part: part[1] - part[0])
    if end - start < max(SHORTEST_BAR, 2 * margin):
        return None
    return Cut(start, end, kept_hooks(cut.hooks, start == cut.start, end == cut.end))
