"""Marks for equal bars, and types for equal elements."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

import numpy as np

from bimnsr.model.bars import Bar
from bimnsr.model.beam_lines import BeamLine, beam_lines
from bimnsr.model.building import Building
from bimnsr.model.design import ElementType
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Axes
from bimnsr.model.stacks import ColumnStack, column_stacks

Element = TypeVar("Element")

LEG_PRECISION = 5.0
_LETTERS = {"hoop": "E", "hanger": "E", "crosstie": "G"}  # estribo and gancho; all else is a barra


def marked(bars: Iterable[Bar]) -> tuple[Bar, ...]:
    """Bars of equal size, steel and shape get equal marks, numbered in order of appearance: B1, E1, G1."""
    marks: dict[Hashable, str] = {}
    by_points: dict[Hashable, str] = {}
    used: Counter[str] = Counter()
    result = []
    for bar in bars:
        x0, y0, z0 = bar.points[0]
        points = tuple((round(x - x0, 1), round(y - y0, 1), round(z - z0, 1)) for x, y, z in bar.points)
        drawn = (bar.size.name, bar.fy, points, bar.radii)
        if drawn not in by_points:
            if (shape := _shape(bar)) not in marks:
                letter = _LETTERS.get(bar.role, "B")
                used[letter] += 1
                marks[shape] = f"{letter}{used[letter]}"
            by_points[drawn] = marks[shape]
        result.append(replace(bar, mark=by_points[drawn]))
    return tuple(result)


def _shape(bar: Bar) -> Hashable:
    """The same for a bar wherever it lies, and whichever end is its first."""
    lines = np.diff(np.array(bar.points, dtype=float), axis=0)
    lines /= np.linalg.norm(lines, axis=1)[:, None]
    planes = np.cross(lines[:-1], lines[1:])
    twists = [
        round(math.degrees(math.atan2(np.cross(first, second) @ line, first @ second)) / 5) % 72
        for (first, second), line in zip(pairwise(planes), lines[1:-1], strict=True)
    ]
    parts = (
        [round(leg / LEG_PRECISION + 1e-6) for leg in bar.legs],
        [round(math.degrees(angle)) for angle in bar.angles],
        [round(radius) for radius in bar.radii],
        twists,
    )
    forward, backward = tuple(map(tuple, parts)), tuple(tuple(reversed(part)) for part in parts)
    return bar.size.name, bar.fy, bar.length, min(forward, backward)


def element_types(building: Building, bars: Sequence[Bar]) -> tuple[ElementType, ...]:
    """`bars` have their marks. Beams are numbered by the first level that has them: V-201, V-202, V-301."""
    hosted: dict[str, list[Bar]] = {}
    for bar in bars:
        hosted.setdefault(bar.host, []).append(bar)

    def bars_in(ids: Iterable[str]) -> list[Bar]:
        return [bar for host in ids for bar in hosted.get(host, ())]

    types = []
    footings = _alike(building.footings, lambda footing: _footing(footing, bars_in([footing.id])))
    for number, group in enumerate(footings, 1):
        types.append(ElementType(f"Z-{number}", "footing", tuple((footing.id,) for footing in group)))
    stacks = _alike(column_stacks(building), lambda stack: _stack(stack, bars_in(_ids(stack))))
    types += [ElementType(f"C-{n}", "column", tuple(map(_ids, group))) for n, group in enumerate(stacks, 1)]

    storey = {level.name: number for number, level in enumerate(building.levels, 1)}
    lines = sorted(beam_lines(building), key=lambda line: (storey.get(line.members[0].level, 0), *_reading_order(line)))
    used: Counter[str] = Counter()
    for equal in _alike(lines, lambda line: _line(line, bars_in(_ids(line)))):
        first = equal[0].members[0]
        series = "VC-" if first.kind == "tie_beam" else f"V-{storey.get(first.level, 0)}"
        used[series] += 1
        number = used[series]
        mark = f"{series}{number:02d}" if number < 100 else f"{series}.{number}"
        types.append(ElementType(mark, "tie_beam" if first.kind == "tie_beam" else "beam", tuple(map(_ids, equal))))
    return tuple(types)


def _alike(elements: Iterable[Element], signature: Callable[[Element], Hashable]) -> list[list[Element]]:
    groups: dict[Hashable, list[Element]] = {}
    for element in elements:
        groups.setdefault(signature(element), []).append(element)
    return list(groups.values())


def _ids(run: BeamLine | ColumnStack) -> tuple[str, ...]:
    return tuple(member.id for member in run.members)


def _reading_order(line: BeamLine) -> tuple[bool, float, float]:
    along_y = bool(abs(line.axes.basis[0, 1]) > abs(line.axes.basis[0, 0]))
    x, y, _ = line.members[0].start
    return (along_y, x, y) if along_y else (along_y, y, x)


def _cm(*values: float) -> tuple[int, ...]:
    return tuple(round(value / 10 + 1e-3) for value in values)


def _placed(bars: Iterable[Bar], axes: Axes, kept: list[int]) -> Hashable:
    """How many bars of each mark lie where, as seen along the local axes that are `kept`."""
    rows, origin = axes.basis[kept].tolist(), axes.origin.tolist()
    counts: Counter[Hashable] = Counter()
    for bar in bars:
        middle = [sum(p[i] for p in bar.points) / len(bar.points) - origin[i] for i in range(3)]
        place = _cm(*(sum(a * b for a, b in zip(row, middle, strict=True)) for row in rows))
        step = _cm(*(sum(a * b for a, b in zip(row, bar.step, strict=True)) for row in rows))
        counts[bar.mark, place, (bar.count, step) if bar.count > 1 and any(step) else None] += bar.count
    return frozenset(counts.items())


def _line(line: BeamLine, bars: Sequence[Bar]) -> Hashable:
    members = tuple((m.kind, m.section, m.concrete.fc, *_cm(line.axes.to_local(m.body_end)[2])) for m in line.members)
    supports = tuple((support.kind, *_cm(support.near, support.far)) for support in line.supports)
    slope = round(float(line.axes.basis[0, 2]), 3)
    return members, _cm(*line.nodes, line.start, line.end), supports, slope, _placed(bars, line.axes, [0, 2])


def _stack(stack: ColumnStack, bars: Sequence[Bar]) -> Hashable:
    axes = stack.members[0].body_axes
    members = tuple((m.section, m.concrete.fc, *_cm(*axes.to_local(m.body_end))) for m in stack.members)
    return members, tuple(_cm(joint.bottom, joint.top) for joint in stack.joints), _placed(bars, axes, [0])


def _footing(footing: Footing, bars: Sequence[Bar]) -> Hashable:
    """Equal for footings that are turned or mirrored copies."""
    corners = footing.outline.outer
    sides = sorted(_cm(*(math.dist(a, b) for a, b in pairwise([*corners, corners[0]]))))
    centre = footing.outline.polygon.centroid.coords[0]
    loads = sorted(_cm(*(math.dist(node[:2], centre) for node in footing.carries)))
    plane = Axes(np.array([0.0, 0.0, footing.bottom]), np.eye(3))
    concrete = (footing.kind, footing.concrete.fc, *_cm(footing.thickness), tuple(sides), tuple(loads))
    return concrete, _placed(bars, plane, [2])
