"""The steel that is already in place around the lines."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.design.bar_paths import chords_of
from bimnsr.design.beams.lines import Line
from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.shape import Seat
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.model.walls import Wall

TAIL_REACH = 450.0  # above and below a line, as far as its hooks may go
PATTERN_REACH = 400.0  # from a joint, within which a column's hoops show the pattern that the joint repeats
PATTERN_TURN = 0.5  # rad per chord


@dataclass(frozen=True, eq=False)
class Obstacles:
    """In a line's axes. `patterns` holds the plan of the hoops in each column that the line may end in.

    Each has two plans: that of the joint, which must have its crossties only in DES, and that beyond the joint.
    A plan's coordinates are the horizontal distance along the line, y, and zero.
    """

    columns: Array
    beams: Array
    patterns: dict[tuple[Seat, bool], Array]

    @property
    def steel(self) -> Array:
        return segments.joined([self.columns, self.beams])

    def pattern(self, seat: Seat | None, *, beyond: bool = False) -> Array:
        return self.patterns.get((seat, beyond), segments.NONE) if seat else segments.NONE

    def with_beams(self, more: Array) -> "Obstacles":
        return Obstacles(self.columns, segments.joined([self.beams, more]), self.patterns)


class Site:
    """The bars of columns and walls, and those of each line as they are placed.

    The hoops of `columns` stop at their joints, and are only the pattern of those that will be fitted there.
    """

    def __init__(self, lines: Sequence[Line], column_bars: Sequence[Bar], columns: Container[str] = ()) -> None:
        self._hoops: dict[str, list[Bar]] = {}
        verticals = []
        for bar in column_bars:
            if bar.role in ("hoop", "crosstie") and bar.host in columns:
                self._hoops.setdefault(bar.host, []).append(bar)
            else:
                verticals.append(bar)
        self._verticals = chords_of(verticals)
        self._extents = segments.extents(self._verticals)
        self._by_level: dict[tuple[float, float], Array] = {}
        self._columns: dict[Line, Array] = {}
        self._patterns: dict[tuple[Line, Seat, bool], Array] = {}
        self._plans: dict[object, Array] = {}
        self._placed: dict[Line, Array] = {}
        self._boxes = {line: _outer_box(line) for line in lines}
        low, high = np.reshape(list(self._boxes.values()), (-1, 2, 3)).transpose(1, 0, 2)
        self._neighbours = {
            line: [lines[j] for j in np.flatnonzero(((low < high[i]) & (high > low[i])).all(axis=1)).tolist() if j != i]
            for i, line in enumerate(lines)
        }

    def place(self, lines: Sequence[Line], local: Array) -> None:
        """Replace the steel of lines that are reinforced alike."""
        for line in lines:
            self._placed[line] = segments.to_outer(local, line.axes)

    def around(self, lines: Sequence[Line], seats: Sequence[Seat]) -> Obstacles:
        """What any of several equal lines meets."""
        crossing = []
        for line in lines:
            near = segments.joined(self._placed[other] for other in self._neighbours[line] if other in self._placed)
            crossing.append(segments.clipped(segments.to_local(near, line.axes), *_box(line)))
        columns = segments.distinct(segments.joined(map(self.columns_of, lines)))
        patterns = {
            (seat, beyond): segments.distinct(segments.joined(self._pattern(line, seat, beyond) for line in lines))
            for seat in seats
            for beyond in (False, True)
        }
        return Obstacles(columns, segments.distinct(segments.joined(crossing)), patterns)

    def columns_of(self, line: Line) -> Array:
        if line not in self._columns:
            (*_, bottom), (*_, top) = self._boxes[line].round().tolist()
            if (bottom, top) not in self._by_level:
                low, high = self._extents
                self._by_level[bottom, top] = self._verticals[(high[:, 2] > bottom) & (low[:, 2] < top)]
            on_walls = any(isinstance(support, Wall) for support in line.supports)
            local = segments.to_local(self._by_level[bottom, top], line.axes)
            self._columns[line] = segments.distinct(segments.clipped(local, *_box(line, reach=TAIL_REACH * on_walls)))
        return self._columns[line]

    def _pattern(self, line: Line, seat: Seat, beyond: bool) -> Array:
        crossties = beyond or line.shape.grade == "DES"
        if (key := (line, seat, crossties)) not in self._patterns:
            column = line.supports[line.shape.seats.index(seat)]
            hoops = self._hoops.get(column.id, []) if column else []
            hoops = [bar for bar in hoops if bar.role == "hoop" or crossties]
            way = 1 if seat.reaches[0] else -1
            levels = [way * bar.points[0][2] + max(way * bar.step[2], 0.0) * (bar.count - 1) for bar in hoops]
            nearest = max(levels, default=0.0)
            plan = segments.joined(
                self._plan(bar) for bar, level in zip(hoops, levels, strict=True) if level > nearest - PATTERN_REACH
            )
            across = line.axes.basis[1]
            turn = np.array([[across[1], across[0], 0.0], [-across[0], across[1], 0.0], [0.0, 0.0, 0.0]])
            ends = ((plan[:, :6].reshape(-1, 3) - line.axes.origin) @ turn).reshape(-1, 6)
            self._patterns[key] = np.column_stack([ends, plan[:, 6]])
        return self._patterns[key]

    def _plan(self, hoop: Bar) -> Array:
        key = (tuple(point[:2] for point in hoop.points), hoop.size.diameter)
        if key not in self._plans:
            self._plans[key] = segments.along(hoop.path(PATTERN_TURN), hoop.size.diameter / 2)
        return self._plans[key]


def _box(line: Line, reach: float = TAIL_REACH) -> Array:
    shape = line.shape
    y0, z0 = min(web.y0 for web in shape.webs), min(web.z0 for web in shape.webs)
    y1, z1 = max(web.y1 for web in shape.webs), max(web.z1 for web in shape.webs)
    return np.array([(shape.start, y0, z0 - reach), (shape.end, y1, z1 + reach)])


def _outer_box(line: Line) -> Array:
    corners = line.axes.to_outer(np.array(np.meshgrid(*_box(line).T)).reshape(3, -1).T)
    return np.array([corners.min(axis=0), corners.max(axis=0)])
