"""Strips, the centre lines and widths that beams and walls are, out of pairs of parallel lines."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from shapely import LineString, Polygon

from bimnsr.importers.dxf.outlines import SLOPPY, rounded_size
from bimnsr.importers.dxf.shapes import Shape, segments
from bimnsr.model.geometry import Array

PARALLEL = math.radians(0.3)
IN_LINE = 4.0


@dataclass(frozen=True, slots=True, eq=False)
class Strip:
    """A `width` of 0 is a single line."""

    start: Array
    end: Array
    width: float
    layer: str
    source: str

    @property
    def length(self) -> float:
        return math.hypot(*(self.end - self.start))

    @property
    def direction(self) -> Array:
        return (self.end - self.start) / self.length

    @property
    def line(self) -> LineString:
        return LineString([self.start, self.end])

    def body(self, margin: float = 0.0) -> Polygon:
        along = self.direction * margin
        return LineString([self.start - along, self.end + along]).buffer(self.width / 2 + margin, cap_style="flat")

    def local(self, points: Array) -> tuple[Array, Array]:
        """How far along the strip the points are, and how far to its left."""
        x, y = self.direction
        offsets = points - self.start
        return offsets @ np.array([x, y]), offsets @ np.array([-y, x])

    def between(self, near: float, far: float) -> "Strip":
        return replace(self, start=self.start + near * self.direction, end=self.start + far * self.direction)


@dataclass(frozen=True, slots=True)
class Widths:
    """The least and greatest width of a strip, and the greatest of one that has its centre line drawn too."""

    least: float
    greatest: float
    with_centre_line: float


def single_lines(shapes: Iterable[Shape]) -> list[Strip]:
    lines, owners = segments(shapes)
    return [Strip(a, b, 0.0, shape.layer, shape.source) for (a, b), shape in zip(lines, owners, strict=True)]


def painted(shapes: Iterable[Shape], widths: Widths) -> tuple[list[Strip], list[Strip]]:
    """The strips that are drawn as wide polylines, and all the other lines."""
    wide, thin = [], []
    for shape in shapes:
        if widths.least <= shape.width <= widths.greatest:
            wide += [replace(line, width=rounded_size(shape.width)) for line in single_lines([shape])]
        else:
            thin.append(shape)
    return wide, single_lines(thin)


def rows(strips: Iterable[Strip], tolerance: float = IN_LINE) -> list[list[Strip]]:
    """Strips that lie in one line, all running the same way and in that order."""
    found = []
    for ruler, parallel in _by_direction(strips):
        offsets = ruler.local(np.array([(strip.start + strip.end) / 2 for strip in parallel]))[1]
        order = np.argsort(offsets, kind="stable")
        for row in np.split(order, np.flatnonzero(np.diff(offsets[order]) > tolerance) + 1):
            found.append(sorted((parallel[i] for i in row), key=lambda strip: float(ruler.local(strip.start)[0])))
    return found


def merged(strips: Iterable[Strip], gap: float) -> list[Strip]:
    """Strips in line and of one width are made one where they overlap or leave at most that gap."""
    whole = []
    for row in rows(strips):
        growing: dict[float, Strip] = {}
        for strip in row:
            last = growing.get(strip.width)
            if last and last.local(strip.start)[0] <= last.length + gap:
                growing[strip.width] = joined(last, strip)
            else:
                whole += [last] if last else []
                growing[strip.width] = strip
        whole += growing.values()
    return whole


def joined(first: Strip, second: Strip) -> Strip:
    end = second.end if first.local(second.end)[0] > first.length else first.end
    return replace(first, end=end, source=min(first.source, second.source))


def paired(lines: Iterable[Strip], widths: Widths) -> tuple[list[Strip], list[Strip]]:
    """The strips between pairs of lines, and the pieces of line that are left over."""
    strips: list[Strip] = []
    singles: list[Strip] = []
    for ruler, parallel in _by_direction(merged(lines, SLOPPY)):
        starts, first = ruler.local(np.array([line.start for line in parallel]))
        ends, last = ruler.local(np.array([line.end for line in parallel]))
        offsets = (first + last) / 2
        order = np.argsort(offsets, kind="stable")
        reaches: dict[tuple[int, int], list[list[float]]] = {}
        for near, far in pairwise(np.unique(np.round([starts, ends], 1)).tolist()):
            middle = (near + far) / 2
            present = order[(starts[order] < middle) & (ends[order] > middle)]
            for i, j in _matching(offsets[present].tolist(), widths):
                stretches = reaches.setdefault((int(present[i]), int(present[j])), [])
                if stretches and stretches[-1][1] == near:
                    stretches[-1][1] = far
                else:
                    stretches.append([near, far])
        for (i, j), stretches in reaches.items():
            width = float(offsets[j] - offsets[i])
            shift = np.array([-ruler.direction[1], ruler.direction[0]]) * width / 2
            source = min(parallel[i].source, parallel[j].source)
            for near, far in stretches:
                face = parallel[i].between(near - starts[i], far - starts[i])
                piece = Strip(face.start + shift, face.end + shift, rounded_size(width), face.layer, source)
                (singles if i == j else strips).append(piece)
    # What is shorter than wide lies between the ends of strips, or between their faces at a crossing.
    return [strip for strip in merged(strips, SLOPPY) if strip.length > strip.width + 1], singles


def _matching(offsets: Sequence[float], widths: Widths) -> Iterator[tuple[int, int]]:
    """Across parallel lines in order: the most pairs of neighbours, then the narrowest. A lone line is (i, i)."""
    best = [(0.0, 0)]
    for last in range(len(offsets)):
        options = [(best[last][0], last)]
        if last >= 1 and widths.least <= (width := offsets[last] - offsets[last - 1]) <= widths.greatest:
            options.append((best[last - 1][0] + 1 - width / widths.greatest / 10, last - 1))
        if last >= 2 and widths.least <= (width := offsets[last] - offsets[last - 2]) <= widths.with_centre_line:
            centred = abs(offsets[last - 1] - offsets[last - 2] - width / 2) <= IN_LINE
            options += [(best[last - 2][0] + 1.5, last - 2)] * centred
        best.append(max(options))
    count = len(offsets)
    while count:
        yield best[count][1], count - 1
        count = best[count][1]


def _by_direction(strips: Iterable[Strip]) -> Iterator[tuple[Strip, list[Strip]]]:
    """Parallel strips turned to run the same way, with a ruler in their usual direction."""
    usable = [strip for strip in strips if strip.length > 1.0]
    if not usable:
        return
    steps = np.array([strip.end - strip.start for strip in usable])
    # The seam of the half turn is at an angle that nobody draws.
    angles = (np.arctan2(steps[:, 1], steps[:, 0]) + 1.0) % math.pi - 1.0
    order = np.argsort(angles, kind="stable")
    groups: list[list[int]] = []
    for index in order.tolist():
        if (
            not groups
            or angles[index] - angles[groups[-1][-1]] > PARALLEL
            or angles[index] - angles[groups[-1][0]] > 4 * PARALLEL
        ):
            groups.append([])
        groups[-1].append(index)
    for group in groups:
        way = np.array([math.cos(angles[group[0]]), math.sin(angles[group[0]])])
        parallel = [
            usable[i] if steps[i] @ way > 0 else replace(usable[i], start=usable[i].end, end=usable[i].start)
            for i in group
        ]
        longest = max(parallel, key=lambda strip: strip.length)
        middle = angles[group[len(group) // 2]] if len(group) > 2 else math.atan2(*longest.direction[::-1])
        yield replace(longest, end=longest.start + 1000 * np.array([math.cos(middle), math.sin(middle)])), parallel
