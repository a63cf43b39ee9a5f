"""Marks for equal bars, and types for equal elements."""

import hashlib
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.bars import Bar
from bimnsr.model.beam_lines import BeamLine, Crossing, beam_lines
from bimnsr.model.bodies import components
from bimnsr.model.building import Building
from bimnsr.model.components import Component
from bimnsr.model.design import ElementType
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Axes
from bimnsr.model.grid import axes_across
from bimnsr.model.ribs import Joist
from bimnsr.model.stacks import ColumnStack, beam_faces, column_stacks

Element = TypeVar("Element")

LEG_PRECISION = 5.0
CRANK = math.radians(12)  # a little steeper than the 1 in 6 of C.7.8.1.1
_LETTERS = {"hoop": "E", "hanger": "E", "crosstie": "G"}  # estribo and gancho; all else is a barra
_RIB_SERIES = {"rib": "VT", "cross_rib": "RT", "band": "NP", "head": "CP"}
_SERIES = {"wall": "MC", "masonry_wall": "MM", "retaining_wall": "MCO", "tank": "TQ", "partition": "NE"}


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


def with_earlier_marks(bars: Sequence[Bar], earlier: Mapping[str, str]) -> tuple[tuple[Bar, ...], dict[str, str]]:
    """Marked bars, and every mark ever given, by the digest of its shape. A new shape is numbered after them all."""
    book, renamed = dict(earlier), dict[str, str]()
    last = {letter: max((int(m[1:]) for m in book.values() if m[0] == letter), default=0) for letter in "BEG"}
    for bar in (bar for bar in bars if bar.mark not in renamed):
        digest, letter = hashlib.sha256(repr(_shape(bar)).encode()).hexdigest()[:16], bar.mark[0]
        if digest not in book:
            last[letter] += 1
            book[digest] = f"{letter}{last[letter]}"
        renamed[bar.mark] = book[digest]
    return tuple(bar if renamed[bar.mark] == bar.mark else replace(bar, mark=renamed[bar.mark]) for bar in bars), book


def _shape(bar: Bar) -> Hashable:
    """The same for a bar wherever it lies, and whichever end is its first.

    The slight crank of a lap is turned to suit its place in the cage, so its plane does not count.
    """
    lines = np.diff(np.array(bar.points, dtype=float), axis=0)
    lines /= np.linalg.norm(lines, axis=1)[:, None]
    planes = np.cross(lines[:-1], lines[1:])
    twists = [
        round(math.degrees(math.atan2(np.cross(first, second) @ line, first @ second)) / 5) % 72
        for (first, second), line, turns in zip(pairwise(planes), lines[1:-1], pairwise(bar.angles), strict=True)
        if not min(turns) < CRANK < max(turns)
    ]
    parts = (
        [round(leg / LEG_PRECISION + 1e-6) for leg in bar.legs],
        [round(math.degrees(angle)) for angle in bar.angles],
        [round(radius) for radius in bar.radii],
        twists,
    )
    forward, backward = tuple(map(tuple, parts)), tuple(tuple(reversed(part)) for part in parts)
    return bar.size.name, float(bar.fy), float(bar.length), min(forward, backward)


def element_types(building: Building, bars: Sequence[Bar]) -> tuple[ElementType, ...]:
    """`bars` have their marks. Beams are numbered by the first level that has them: V-201, V-202, V-301.

    A column is COL-1, since C-1 is also a crossing of axes.
    """
    hosted: dict[str, list[Bar]] = {}
    for bar in bars:
        hosted.setdefault(bar.host, []).append(bar)

    def bars_in(ids: Iterable[str]) -> list[Bar]:
        return [bar for host in ids for bar in hosted.get(host, ())]

    types = []
    footings = _alike(building.footings, lambda footing: _footing(building, footing, bars_in))
    for number, group in enumerate(footings, 1):
        types.append(ElementType(f"Z-{number}", "footing", tuple((footing.id,) for footing in group)))
    stacks = _alike(column_stacks(building), lambda stack: _stack(building, stack, bars_in(_ids(stack))))
    types += [ElementType(f"COL-{n}", "column", tuple(map(_ids, group))) for n, group in enumerate(stacks, 1)]

    storey = {level.name: number for number, level in enumerate(building.levels, 1)}
    lines = sorted(beam_lines(building), key=lambda line: (storey.get(line.members[0].level, 0), *_reading_order(line)))
    used: Counter[str] = Counter()
    for equal in _alike(lines, lambda line: _line(building, line, bars_in(_ids(line)))):
        first = equal[0].members[0]
        series = "VC-" if first.kind == "tie_beam" else f"V-{storey.get(first.level, 0)}"
        used[series] += 1
        number = used[series]
        mark = f"{series}{number:02d}" if number < 100 else f"{series}.{number}"
        types.append(ElementType(mark, "tie_beam" if first.kind == "tie_beam" else "beam", tuple(map(_ids, equal))))
    for joists in _alike(building.joists, lambda joist: _joist(joist, bars_in([joist.id]))):
        series = f"{_RIB_SERIES[joists[0].kind]}-{storey.get(joists[0].level, 0)}"
        used[series] += 1
        types.append(ElementType(f"{series}{used[series]:02d}", "joist", tuple((joist.id,) for joist in joists)))
    meshed: dict[str, list[Hashable]] = {}
    for mesh in building.meshes:
        meshed.setdefault(mesh.host, []).append((mesh.size, mesh.lap))
    steeled = (part for part in components(building) if part.id in hosted or part.id in meshed)
    for parts in _alike(steeled, lambda part: (_component(part, bars_in([part.id])), *meshed.get(part.id, ()))):
        series = _SERIES[parts[0].kind]
        used[series] += 1
        types.append(ElementType(f"{series}-{used[series]}", parts[0].kind, tuple((part.id,) for part in parts)))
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


def _line(building: Building, line: BeamLine, bars: Sequence[Bar]) -> Hashable:
    """All that its elevation shows, but for its level and the names of its axes and of the beams that it meets."""
    members = tuple((m.kind, m.section, m.concrete.fc, *_cm(line.axes.to_local(m.body_end)[2])) for m in line.members)
    met = tuple(tuple(_crossing(building, line, c) for c in crossings) for crossings in (line.supports, line.carried))
    axes = _cm(*(x for x, _ in axes_across(building.axes, line)))
    slope = round(float(line.axes.basis[0, 2]), 3)
    return members, _cm(*line.nodes, line.start, line.end), met, axes, slope, _placed(bars, line.axes, [0, 2])


def _crossing(building: Building, line: BeamLine, crossing: Crossing) -> Hashable:
    columns = {member.start == crossing.at for member in building.at_node[crossing.at] if member.kind == "column"}
    beam = crossing.element if crossing.kind == "beam" else None
    faces = [face - line.axes.origin[2] for face in beam_faces(beam, crossing.at)] if beam else []
    return crossing.kind, frozenset(columns), _cm(crossing.near, crossing.far, *faces)


def _joist(joist: Joist, bars: Sequence[Bar]) -> Hashable:
    """Equal for ribs whose bars differ only in where they pass the stirrups of the beams."""
    faces = _cm(joist.length, *(face for bearing in joist.bearings for face in bearing))
    return joist.kind, joist.width, joist.depth, joist.concrete.fc, faces, _placed(bars, joist.axes, [0])


def _component(part: Component, bars: Sequence[Bar]) -> Hashable:
    """Equal for copies that are moved or turned in plan."""
    dx, dy, _ = np.subtract(part.end, part.start)
    x, y, z = part.start
    axes = Axes.along(part.start, (x, y, z + 1.0), (dx, dy, 0.0) if math.hypot(dx, dy) > 1 else (1.0, 0.0, 0.0))
    corners = (axes.to_local(solid.corners.reshape(-1, 3)).tolist() for solid in part.solids)
    solids = frozenset(_cm(*corner) for of_solid in corners for corner in of_solid)
    grout = 0 if part.concrete else round(part.volume, -7)
    return part.kind, part.concrete, grout, solids, _placed(bars, axes, [0, 1, 2])


def _stack(building: Building, stack: ColumnStack, bars: Sequence[Bar]) -> Hashable:
    """Equal for mirrored copies. The ties of a joint go in the gaps that its beams leave: only their number counts."""
    axes = stack.members[0].body_axes
    members = tuple(
        (m.section, m.concrete.fc, round(m.rotation, 3), *_cm(*axes.to_local(m.body_end))) for m in stack.members
    )
    footing = building.footing_under.get(stack.joints[0].at)
    levels = [z for joint in stack.joints for z in (joint.bottom, joint.at[2], joint.top)]
    levels += [footing.bottom, footing.top] if footing else []
    counts: Counter[Hashable] = Counter()
    others = []
    for bar in bars:
        low, high = bar.points[0][2], bar.points[0][2] + (bar.count - 1) * bar.step[2]
        joint = next((j for j in stack.joints if j.bottom <= low <= high <= j.top), None)
        if joint and bar.role in _LETTERS:
            counts[bar.mark, joint.at[2]] += bar.count
            continue
        others.append(bar)
        if bar.role not in _LETTERS:
            start, end = max(pairwise(bar.points), key=lambda leg: abs(leg[1][2] - leg[0][2]))
            places = axes.to_local(np.add(start, end) / 2 + bar.shifts)[:, 1:]
            counts.update((bar.mark, *_cm(*place)) for place in np.abs(places).tolist())
    return members, _cm(*levels), frozenset(counts.items()), _placed(others, axes, [0])


def _footing(building: Building, footing: Footing, bars_in: Callable[[Iterable[str]], list[Bar]]) -> Hashable:
    """Equal for footings that are turned or mirrored copies, their columns, piles and bars included."""
    corners = np.array(footing.outline.outer)

    def place(points: ArrayLike) -> tuple[int, ...]:
        """Where points lie from the corners, whichever way the footing is turned."""
        distances = np.linalg.norm(np.reshape(points, (-1, 1, 2)) - corners, axis=2)
        return tuple(sorted(_cm(*distances.ravel().tolist())))

    columns = [m for node in footing.carries for m in building.at_node.get(node, ()) if m.kind == "column"]
    piles = (
        (place(p.at), p.diameter, p.concrete.fc, *_cm(p.length), sorted((b.mark, b.count) for b in bars_in([p.id])))
        for p in footing.piles
    )
    mats = (
        (
            bar.mark,
            bar.count,
            *_cm(bar.spacing, bar.points[0][2]),
            place((np.mean(bar.points, axis=0) + bar.shifts.mean(axis=0))[:2]),
        )
        for bar in bars_in([footing.id])
    )
    concrete = (footing.kind, footing.concrete.fc, _cm(footing.bottom, footing.top), place(corners))
    return concrete, repr((sorted(place(m.body_corners[0, :, :2]) for m in columns), sorted(piles), sorted(mats)))
