"""Checks of the vertical bars themselves: their spacing, laps, cranks, hooks and anchorage."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

import shapely

from bimnsr.design.columns import anchorage
from bimnsr.design.columns.storeys import ColumnStorey
from bimnsr.design.columns.verifying.lines import End, Lap, Line, Vertical
from bimnsr.design.columns.verifying.placed import Anchor, PlacedColumn, PlacedStorey
from bimnsr.design.columns.verifying.plans import Groups, bond_cover, closest
from bimnsr.model.checks import Check
from bimnsr.model.foundations import Footing
from bimnsr.model.stacks import beam_faces
from bimnsr.model.units import DEGREE, MM, MPA, NONE
from bimnsr.nsr10 import columns, cover, development, hooks

LAP_CLAUSES = {"DMO": "C.21.3.5.3", "DES": "C.21.6.3.3"}
FOLDED = math.radians(175)
SIDE_COVER = 65.0  # for the factor 0.7 of C.12.5.3(a)
TAIL_COVER = 50.0
LEAST_OFFSET = 3.0  # a smaller one is a bar slightly out of line, not a crank


def laps_by_storey(stack: PlacedColumn) -> list[dict[Line, list[Lap]]]:
    """The laps of the lines that count, each in the storey that holds its middle."""
    starts = [placed.storey.member.start[2] for placed in stack.storeys[1:]]
    found: list[dict[Line, list[Lap]]] = [{} for _ in stack.storeys]
    for line in dict.fromkeys(line for placed in stack.storeys for line in placed.lines):
        for lap in line.laps:
            found[bisect_right(starts, (lap.bottom + lap.top) / 2)].setdefault(line, []).append(lap)
    return found


def spacing_and_lap_checks(placed: PlacedStorey, laps: dict[Line, list[Lap]], aggregate: float) -> Iterator[Check]:
    storey, member = placed.storey, placed.storey.member
    sections: list[Groups] = [tuple((bar,) for bar in face.bars) for face in placed.faces]
    every = [lap for found in laps.values() for lap in found]
    if every:
        sections.append(_at_laps(placed, laps))
        yield from _lap_checks(storey, every, bond_cover(member.section, sections[-1]))
    if len(placed.lines) > 1:
        db, clear = placed.diameters[1], round(min(closest(groups)[1] for groups in sections), 1)
        least, inputs = cover.clear_spacing_in_column(db, aggregate), {"db": (db, MM), "aggregate": (aggregate, MM)}
        yield Check("column.bar_spacing", member.id, "C.7.6.3", least, clear, MM, inputs, grow="both")


def _at_laps(placed: PlacedStorey, laps: dict[Line, list[Lap]]) -> Groups:
    """Every line where it laps, as if all the laps were at one level."""
    storey, groups = placed.storey, []
    for line in placed.lines:
        if line in laps:
            lap = laps[line][0]
            level, bars = (lap.bottom + lap.top) / 2, (lap.lower, lap.upper)
            groups.append(tuple((*storey.in_section(bar.at(level)), bar.size.diameter) for bar in bars))
        else:
            level = (storey.foot + storey.head) / 2
            groups.append(((*storey.in_section(line.bar_at(level).at(level)), line.bar_at(level).size.diameter),))
    return tuple(sorted(groups))


def _lap_checks(storey: ColumnStorey, laps: list[Lap], cb: float) -> Iterator[Check]:
    member, fc = storey.member, storey.member.concrete.fc
    shortest: dict[tuple[float, float, float], Lap] = {}
    for lap in sorted(laps, key=lambda lap: lap.bottom - lap.top):
        shortest[lap.lower.size.diameter, lap.upper.size.diameter, max(lap.lower.fy, lap.upper.fy)] = lap
    for (db1, db2, fy), lap in shortest.items():
        inputs = {
            "db": (min(db1, db2), MM),
            "db2": (max(db1, db2), MM),
            "fy": (fy, MPA),
            "fc": (fc, MPA),
            "cb": (cb, MM),
        }
        needed, length = columns.lap_length(db1, db2, fy, fc, cb), round((lap.top - lap.bottom) / storey.rise, 1)
        yield Check("column.lap", member.id, "C.12.17.2", needed, length, MM, inputs, place=lap.upper.shaft[0])
    if storey.grade != "DMI":
        middle, height = (storey.foot + storey.head) / 2, storey.head - storey.foot
        lap = max(laps, key=lambda lap: max(lap.top - middle, middle - lap.bottom))
        reach = max(lap.top - middle, middle - lap.bottom)
        clause, inputs = LAP_CLAUSES[storey.grade], {"ln": (height, MM)}
        yield Check(
            "column.lap_place", member.id, clause, reach - 0.05, height / 4, MM, inputs, place=lap.upper.shaft[0]
        )


def crank_checks(stack: PlacedColumn) -> Iterator[Check]:
    """The steepest and the widest crank of each storey. At a kink of the column a leg may follow either axis."""
    storeys = stack.column.storeys
    starts = [storey.foot for storey in storeys[1:]]
    found: dict[int, tuple[float, float]] = {}
    for start, end in (leg for line in stack.lines for bar in line.bars for leg in pairwise(bar.shaft)):
        if start[:2] == end[:2]:
            continue
        run = [b - a for a, b in zip(start, end, strict=True)]
        first, last = bisect_right(starts, start[2]), bisect_right(starts, end[2] + 1)
        local = (
            [sum(a * b for a, b in zip(run, axis, strict=True)) for axis in s.basis] for s in storeys[first : last + 1]
        )
        slope, offset = min((math.hypot(y, z) / abs(x), max(abs(y), abs(z))) for x, y, z in local)
        if offset > LEAST_OFFSET:
            before = found.get(first, (0.0, 0.0))
            found[first] = max(before[0], slope), max(before[1], offset)
    for index, (slope, offset) in found.items():
        member = storeys[index].member.id
        yield Check("column.crank_slope", member, "C.7.8.1.1", slope, columns.CRANK_SLOPE, NONE)
        yield Check("column.crank_offset", member, "C.7.8.1.5", offset, columns.GREATEST_CRANK, MM)


def anchorage_checks(placed: PlacedStorey) -> Iterator[Check]:
    for anchor in (anchor for face in placed.faces for anchor in face.anchors):
        yield _in_joint(placed.storey, anchor)
        yield from _hook_checks(placed.storey, anchor.bar, upper=anchor.upper)


def _in_joint(storey: ColumnStorey, anchor: Anchor) -> Check:
    """A hook needs a deep enough joint, so it is the deepest beam that answers for it."""
    bar, grade, joint = anchor.bar, storey.structure.dissipation, storey.above if anchor.upper else storey.below
    db, hook = bar.size.diameter, (bar.upper if anchor.upper else bar.lower).angle
    least = anchorage.least_length(grade, db, anchor.full, hook=hook)
    inputs = {"db": (db, MM), "fy": (bar.fy, MPA), "fc": (storey.member.concrete.fc, MPA), "ld": (anchor.full, MM)}
    clause = "C.21.7.5" if grade == "DES" else "C.12.5" if hook else "C.12.2"
    place = bar.shaft[-1 if anchor.upper else 0]
    if hook and joint.slab:
        return Check("column.anchorage", joint.slab, clause, least, anchor.available, MM, inputs, place=place, grow="h")
    if not (hook and joint.beams):
        return Check("column.anchorage", storey.member.id, clause, least, anchor.available, MM, inputs, place=place)
    beam = min(joint.beams, key=lambda beam: beam_faces(beam, joint.at)[0])
    return Check("column.anchorage", beam.id, clause, least, anchor.available, MM, inputs, place=place, grow="h")


def seat_checks(lower: PlacedStorey, upper: PlacedStorey) -> Iterator[Check]:
    """The bars of a column need the column below, or a beam, to stand in."""
    if not (upper.lines and lower.storey.ledge):
        return
    below = lower.storey.member
    level = below.end[2] - cover.FRAME_INTERIOR
    concrete = shapely.union_all([below.footprint(below.end), *(beam.footprint() for beam in lower.storey.above.beams)])
    bars = [line.bar_at(level) for line in upper.lines]
    points = shapely.points([bar.at(level)[:2] for bar in bars])
    inside = shapely.distance(concrete.boundary, points) * shapely.contains(concrete, points)
    least = min(depth - bar.size.diameter / 2 for depth, bar in zip(inside.tolist(), bars, strict=True))
    found = max(round(least), 0.0)
    yield Check("column.seat", below.id, "C.7.8.1", cover.FRAME_INTERIOR, found, MM, place=below.end, grow="both")


def starter_checks(placed: PlacedStorey, footing: Footing) -> Iterator[Check]:
    """Every starter develops fy in tension within the footing."""
    storey, fc, plan = placed.storey, footing.concrete.fc, footing.outline.polygon
    special, centre = storey.structure.dissipation == "DES", storey.place(footing.bottom)
    starters = [line.bars[0] for line in placed.lines]
    feet = shapely.points([bar.shaft[0][:2] for bar in starters])
    margins = (shapely.distance(plan.exterior, feet) * shapely.contains(plan, feet)).tolist()
    spacing = closest(tuple((bar,) for bar in placed.faces[0].bars))[0]
    for bar, margin in zip(starters, margins, strict=True):
        db, place = bar.size.diameter, bar.shaft[0]
        if bar.lower.angle:
            covered = margin - db / 2 >= SIDE_COVER and bar.bottom - footing.bottom >= TAIL_COVER
            needed = development.hook_length(db, bar.fy, fc, well_covered=covered)
        else:
            needed = development.tension_length(db, bar.fy, fc, max(min(margin, spacing / 2), 1.0))
        inside = round((footing.top - max(bar.bottom, footing.bottom)) / storey.rise, 1) if margin else 0.0
        inputs, clause = (
            {"db": (db, MM), "fy": (bar.fy, MPA), "fc": (fc, MPA)},
            "C.21.12.2.1" if special else "C.15.8.1.3",
        )
        yield Check("column.starter", storey.member.id, clause, needed, max(inside, 0.0), MM, inputs, place=place)
        yield from _hook_checks(storey, bar, upper=False)
        if special and bar.lower.angle:
            turn = _angle_between(bar.lower, (centre[0] - place[0], centre[1] - place[1]))
            yield Check(
                "column.starter_turn",
                storey.member.id,
                "C.21.12.2.2",
                turn,
                math.pi / 2,
                DEGREE,
                place=place,
                grow="both",
            )


def _angle_between(hook: End, direction: tuple[float, float]) -> float:
    (x, y), (dx, dy) = hook.tail, direction
    return abs(math.atan2(x * dy - y * dx, x * dx + y * dy))


def _hook_checks(storey: ColumnStorey, bar: Vertical, *, upper: bool) -> Iterator[Check]:
    end, db, place = bar.upper if upper else bar.lower, bar.size.diameter, bar.shaft[-1 if upper else 0]
    if end.angle:
        needed = hooks.extension_180(db) if end.angle >= FOLDED else hooks.extension_90(db)
        inputs, member = {"db": (db, MM)}, storey.member.id
        yield Check("column.hook", member, "C.7.1", needed, round(end.extension + 0.05, 1), MM, inputs, place=place)
        bend = round(2 * end.radius - db + 0.05, 1)
        yield Check("column.bend", member, "C.7.2.1", hooks.inside_bend_diameter(db), bend, MM, inputs, place=place)
