"""Levels, axes and the ids that are made from them."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from bimnsr.importers.framing.tolerances import FLOOR_STEP, WIDEST_JOINT
from bimnsr.model.building import GridAxis, Level
from bimnsr.model.geometry import Point2
from bimnsr.model.units import M
from bimnsr.settings.table import folded

ON_AXIS = 450.0
AXIS_OVERRUN = 1500.0
AXIS_REACH = 5000.0  # two axes name a place if they would cross this far past their ends
_NUMBERED = re.compile(r"(?:n|p|l|nivel|piso|planta|level|floor|storey|story)[ _.]*0*(\d{1,3})")
_ORDINAL = re.compile(r"[^a-z\d-]*(\d{1,3})(?!\d)")
_ELEVATION = re.compile(r"n ?[+-]\d+[.,]\d+")


def name_levels(elevations: list[float], named: tuple[Level, ...]) -> tuple[Level, ...]:
    """Each elevation takes the name of the file's storey that is nearest to it, if one is near."""
    names: dict[float, str] = {}
    matches = [(abs(level.elevation - z), z, level.name.strip()) for level in named for z in elevations]
    for distance, z, name in sorted(matches):
        if distance <= FLOOR_STEP and name and z not in names and name not in names.values():
            names[z] = name
    unnamed = not names
    return tuple(Level(names.get(z, f"N{i}" if unnamed else _by_elevation(z)), z) for i, z in enumerate(elevations))


def invent_axes(columns: list[Point2]) -> tuple[GridAxis, ...]:
    """Letters along X and numbers along Y, through the rows of columns."""
    low, high = np.min(columns, axis=0) - AXIS_OVERRUN, np.max(columns, axis=0) + AXIS_OVERRUN
    (x0, y0), (x1, y1) = low.tolist(), high.tolist()
    xs, ys = (_rows([column[axis] for column in columns]) for axis in (0, 1))
    lettered = [GridAxis(_letters(i), (x, y0), (x, y1)) for i, x in enumerate(xs)]
    return (*lettered, *(GridAxis(str(i), (x0, y), (x1, y)) for i, y in enumerate(ys, 1)))


def crossings(axes: tuple[GridAxis, ...]) -> list[tuple[Point2, str]]:
    found = []
    usable = [axis for axis in axes if _plain(axis.name) and math.dist(axis.start, axis.end) > 0]
    for a, b in combinations(sorted(usable, key=lambda axis: (axis.name[0].isdigit(), axis.name, axis.start)), 2):
        if place := _crossing(a, b):
            first, second = _plain(a.name), _plain(b.name)
            found.append((place, first + ("." if first[-1].isdigit() == second[0].isdigit() else "") + second))
    return found


@dataclass
class Namer:
    """`B2` is at the crossing of axes B and 2. `B2e15n8` is 1.5 m east of it (+X) and 0.8 m north (+Y)."""

    places: list[tuple[Point2, str]]
    levels: tuple[Level, ...]
    _names: dict[Point2, str] = field(default_factory=dict)
    _used: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        self._tree = KDTree([place for place, _ in self.places])
        self._elevations = np.array([level.elevation for level in self.levels])
        self._near: dict[float, Level] = {}
        tags = [_level_tag(level) for level in self.levels]
        if all(_ELEVATION.fullmatch(folded(level.name)) for level in self.levels):
            tags = [f"N{index}" for index in range(len(tags))]
        self._tags = {
            level: tag if tags.count(tag) == 1 else _by_elevation(level.elevation)
            for level, tag in zip(self.levels, tags, strict=True)
        }

    def level(self, z: float) -> Level:
        if z not in self._near:
            self._near[z] = self.levels[int(np.argmin(np.abs(self._elevations - z)))]
        return self._near[z]

    def tag(self, z: float) -> str:
        return self._tags[self.level(z)]

    def place(self, point: Point2) -> str:
        if point not in self._names:
            # Half way between two crossings goes to the lower one.
            (x, y), name = self.places[self._tree.query((point[0] - 20.0, point[1] - 21.0))[1]]
            for offset, signs in ((point[0] - x, "eo"), (point[1] - y, "ns")):
                if abs(offset) > ON_AXIS:
                    name += f"{signs[offset < 0]}{int(abs(offset) + 52) // 100}"
            self._names[point] = name
        return self._names[point]

    def id(self, prefix: str, points: list[Point2], z: float | None) -> str:
        """Unique: a second element of the same name gets `.2`."""
        name = "-".join([prefix, *map(self.place, points), *([] if z is None else [self.tag(z)])])
        self._used[name.casefold()] += 1
        count = self._used[name.casefold()]
        return name if count == 1 else f"{name}.{count}"


def _level_tag(level: Level) -> str:
    name = folded(level.name)
    if match := _NUMBERED.fullmatch(name):
        return f"N{match[1]}"
    if _ELEVATION.fullmatch(name):
        return name.upper().replace(" ", "").replace(",", ".")
    if match := _ORDINAL.match(name):
        return f"N{int(match[1])}"
    words = re.findall(r"[a-z]+|\d+", name)
    return "".join(word[:3] for word in words[:2]).upper() or _by_elevation(level.elevation)


def _by_elevation(z: float) -> str:
    return f"N{M.of(z):+.2f}"


def _plain(name: str) -> str:
    return re.sub(r"[^A-Z0-9'.]", "", folded(name).upper()).strip(".")[:6]


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _rows(values: list[float]) -> list[float]:
    rows: list[list[float]] = []
    for value in sorted(values):
        if not rows or value - rows[-1][0] > WIDEST_JOINT:
            rows.append([])
        rows[-1].append(value)
    return [row[len(row) // 2] for row in rows]


def _crossing(a: GridAxis, b: GridAxis) -> Point2 | None:
    (ux, uy), (vx, vy) = ((axis.end[0] - axis.start[0], axis.end[1] - axis.start[1]) for axis in (a, b))
    first, second, cross = math.hypot(ux, uy), math.hypot(vx, vy), ux * vy - uy * vx
    if abs(cross) < 0.3 * first * second:
        return None
    dx, dy = b.start[0] - a.start[0], b.start[1] - a.start[1]
    on_a, on_b = (dx * vy - dy * vx) / cross, (dx * uy - dy * ux) / cross
    if any((abs(share - 0.5) - 0.5) * length > AXIS_REACH for share, length in ((on_a, first), (on_b, second))):
        return None
    return (a.start[0] + on_a * ux, a.start[1] + on_a * uy)
