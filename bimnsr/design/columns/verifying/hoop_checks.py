"""Checks of the hoops between joints: their spacing by zone, their amount, their hooks and the bars that they hold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from bimnsr.design.columns.hoop_sets import HoopSet, Tie, meets_alternative, support
from bimnsr.design.columns.storeys import ColumnStorey, least_side
from bimnsr.design.columns.verifying.levels import Level, is_spiral
from bimnsr.design.columns.verifying.lines import Lap
from bimnsr.design.columns.verifying.placed import PlacedStorey
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Point
from bimnsr.model.materials import Grade
from bimnsr.model.sections import area, bounds
from bimnsr.model.units import MM, MM2, MPA, NONE, PERCENT
from bimnsr.nsr10 import confinement, hooks

END_CLAUSES = {"DMI": "C.7.10.5.2", "DMO": "C.21.3.5.6", "DES": "C.21.6.4.3"}
MIDDLE_CLAUSES = {"DMO": "C.21.3.5.11", "DES": "C.21.6.4.5"}
AMOUNT_CLAUSES = {"DMO": ("C.21.3.5.7", "C.21.3.5.5"), "DES": ("C.21.6.4.4", "C.21.6.4.4")}
LEG_CLAUSES = {"DMI": "C.7.10.5.3", "DMO": "C.21.3.5.8", "DES": "C.21.6.4.2"}
SEISMIC_HOOK = math.radians(130)
SQUARE_HOOK = math.radians(85)
SLACK = 0.5  # mm by which a hoop may miss the end of a zone
FREE_END = 100.0  # of a top without beams, in which the bars themselves end


@dataclass(frozen=True, slots=True)
class Stretch:
    """The widest gap next to hoops of one pattern, within ℓo or beyond it."""

    hoops: HoopSet
    at_end: bool
    spacing: float
    elevation: float


def stretches(storey: ColumnStorey, levels: Sequence[Level]) -> list[Stretch]:
    """A gap that reaches into ℓo belongs to it, as does a pedestal. A gap across a joint is the joint's."""
    low, high = storey.foot + storey.end_length - SLACK, storey.head - storey.end_length + SLACK
    whole = storey.confined or storey.grade == "DMI"
    joint = (storey.below.bottom + storey.below.top) / 2 if storey.below.beams else math.nan
    widest: dict[tuple[HoopSet, bool], tuple[float, float]] = {}
    for below, above in pairwise(levels):
        if below.elevation < joint < above.elevation:
            continue
        at_end = whole or below.elevation < low or above.elevation > high
        gap = (above.elevation - below.elevation, below.elevation)
        for key in ((below.hoops, at_end), (above.hoops, at_end)):
            if key not in widest or gap[0] > widest[key][0] + 1e-6:
                widest[key] = gap
    if not widest:
        widest = {(level.hoops, True): (storey.head - storey.foot, level.elevation) for level in levels}
    return [Stretch(*key, max(round(gap / storey.rise, 1), 1.0), z) for key, (gap, z) in widest.items()]


def spacing_checks(placed: PlacedStorey, levels: Sequence[Level], found: Sequence[Stretch]) -> Iterator[Check]:
    storey, db = placed.storey, placed.diameters[0]
    member, grade, side = storey.member, storey.grade, least_side(storey.member.section)
    ends = [stretch for stretch in found if stretch.at_end] or found
    for stretch in found:
        hoops, place = stretch.hoops, storey.place(stretch.elevation)
        inputs = {"db": (db, MM), "dt": (hoops.diameter, MM), "side": (side, MM)}
        if stretch.at_end:
            limit = end_limit(placed, hoops)
            inputs |= {"hx": (hoops.leg_spacing, MM), "lo": (storey.end_length, MM)}
            name = f"column.hoop_spacing.{grade}"
            yield Check(
                name, member.id, END_CLAUSES[grade], stretch.spacing, limit, MM, inputs, place=place, grow="both"
            )
            yield from amount_checks(storey, hoops, stretch.spacing, place)
        else:
            # Fewer legs than at the ends are not "the same layout", so they earn a smaller multiple of that spacing.
            used = max(end.spacing for end in ends)
            used *= min(1.0, *(a.area / max(b.area, 1.0) for a, b in zip(hoops.legs, ends[0].hoops.legs, strict=True)))
            limit = confinement.middle_spacing(grade, db, hoops.diameter, side, used)
            name, inputs = f"column.middle_spacing.{grade}", {**inputs, "so": (used, MM)}
            yield Check(name, member.id, MIDDLE_CLAUSES[grade], stretch.spacing, limit, MM, inputs, place=place)
    yield from _first_hoop_checks(placed, levels)


def end_limit(placed: PlacedStorey, hoops: HoopSet) -> float:
    storey = placed.storey
    side = least_side(storey.member.section)
    return confinement.end_spacing(storey.grade, placed.diameters[0], hoops.diameter, side, hoops.leg_spacing)


def _first_hoop_checks(placed: PlacedStorey, levels: Sequence[Level]) -> Iterator[Check]:
    storey = placed.storey
    inside = [level for level in levels if level.elevation >= storey.foot]
    clause = "C.21.3.5.10" if storey.grade == "DMO" else "C.7.10.5.5"
    if not inside:
        height = storey.head - storey.foot
        limit = confinement.end_spacing(
            storey.grade, placed.diameters[0], 9.5, least_side(storey.member.section), 350.0
        )
        yield Check("column.first_hoop", storey.member.id, clause, height, limit / 2, MM, {"so": (limit, MM)})
        return
    free_top = storey.above.above is None and not storey.above.framed
    ends = [
        (inside[0], inside[0].elevation - storey.foot),
        (inside[-1], storey.head - inside[-1].elevation - FREE_END * free_top),
    ]
    footing = placed.stack.column.footing
    if placed.index == 0 and footing and storey.below.beams and storey.below.bottom > footing.top:
        pedestal = [level for level in levels if level.elevation < storey.foot]
        lowest = min(storey.below.bottom, pedestal[0].elevation if pedestal else math.inf)
        ends.append((inside[0], (lowest - footing.top) / 2))
    for level, distance in ends:
        limit, place = end_limit(placed, level.hoops), storey.place(level.elevation)
        distance = round(distance / storey.rise, 1)
        yield Check(
            "column.first_hoop", storey.member.id, clause, distance, limit / 2, MM, {"so": (limit, MM)}, place=place
        )


def amount_checks(storey: ColumnStorey, hoops: HoopSet, spacing: float, place: Point) -> Iterator[Check]:
    member, grade, fc = storey.member, storey.grade, storey.member.concrete.fc
    if grade == "DMI":
        return
    if grade == "DES" and not hoops.core.is_empty:
        outside = round(max(abs(a - b) for a, b in zip(bounds(member.section), hoops.core.bounds, strict=True)))
        yield Check("column.thick_cover", member.id, "C.21.6.4.7", outside, confinement.GREATEST_COVER, MM, place=place)
    clause, ratio = AMOUNT_CLAUSES[grade][hoops.circular], hoops.confining_ratio(grade, fc)
    inputs = {"Ag": (area(member.section), MM2), "Ach": (hoops.core_area, MM2), "fc": (fc, MPA), "fyt": (hoops.fy, MPA)}
    legs = min(hoops.legs, key=lambda legs: legs.ash / legs.bc)
    inputs |= {"s": (spacing, MM), "bc": (legs.bc, MM)}
    if hoops.circular:
        inputs["Ab"] = (legs.ash / 4, MM2)
        name, given = f"column.circular_hoops.{grade}", legs.ash / (spacing * legs.bc)
        yield Check(name, member.id, clause, ratio, given, PERCENT, inputs, place=place, grow="both")
        return
    needed, limit = ratio * spacing * legs.bc, confinement.ALTERNATIVE_SPACING
    if needed > legs.ash and spacing <= limit and meets_alternative(hoops, grade, fc):
        inputs = {"hx": (hoops.leg_spacing, MM), "side": (least_side(member.section), MM), "fc": (fc, MPA)}
        yield Check("column.alternative_hoops", member.id, "C.21.3.5.9", spacing, limit, MM, inputs, place=place)
    else:
        yield Check(
            f"column.confinement.{grade}", member.id, clause, needed, legs.ash, MM2, inputs, place=place, grow="both"
        )


def lap_hoop_checks(placed: PlacedStorey, levels: Sequence[Level], laps: Sequence[Lap]) -> Iterator[Check]:
    """In DES a lap lies within hoops at the spacing of ℓo."""
    storey = placed.storey
    if storey.grade != "DES" or not laps:
        return
    low, high = min(lap.bottom for lap in laps), max(lap.top for lap in laps)
    gaps = [(b.elevation - a.elevation, a) for a, b in pairwise(levels) if b.elevation > low and a.elevation < high]
    if gaps:
        gap, level = max(gaps, key=lambda found: found[0])
        spacing, limit, place = (
            round(gap / storey.rise, 1),
            end_limit(placed, level.hoops),
            storey.place(level.elevation),
        )
        yield Check("column.lap_hoops", storey.member.id, "C.21.6.3.3", spacing, limit, MM, place=place)


def pattern_checks(placed: PlacedStorey, levels: Sequence[Level]) -> Iterator[Check]:
    """The bars of the foot are those of the lower half, and the bars of the head those of the upper."""
    storey, member, grade = placed.storey, placed.storey.member.id, placed.storey.grade
    middle = (storey.foot + storey.head) / 2
    distinct = {(level.hoops, int(level.elevation > middle)): level.elevation for level in levels}
    for (hoops, upper), elevation in distinct.items():
        held, place = support(hoops, placed.faces[upper].bars), storey.place(elevation)
        yield Check("column.held_bars", member, "C.7.10.5.3", held.unheld, 0, NONE, place=place, grow="both")
        yield Check("column.empty_bends", member, LEG_CLAUSES[grade], held.empty_bends, 0, NONE, place=place)
    for hoops, elevation in {level.hoops: level.elevation for level in levels}.items():
        yield from shape_checks(placed, hoops, storey.place(elevation))
    if grade != "DMI":
        repeated = [
            a for a, b in pairwise(levels) if any(_square_ended(tie) and tie in b.hoops.ties for tie in a.hoops.ties)
        ]
        if repeated:
            place = storey.place(repeated[0].elevation)
            yield Check("column.alternate_ends", member, LEG_CLAUSES[grade], len(repeated), 0, NONE, place=place)


def shape_checks(placed: PlacedStorey, hoops: HoopSet, place: Point) -> Iterator[Check]:
    member, grade, db = placed.storey.member.id, placed.storey.grade, placed.diameters[1]
    least, inputs = confinement.least_tie_diameter(db), {"db": (db, MM)}
    yield Check("column.hoop_size", member, "C.7.10.5.1", least, round(hoops.diameter, 1), MM, inputs, place=place)
    needed, found = _weakest_hook(hoops, grade)
    yield Check("column.hoop_hook", member, "C.7.1.3" if grade == "DMI" else "C.7.1.4", needed, found, MM, place=place)
    if grade != "DMI" and not hoops.circular:
        limit = confinement.GREATEST_LEG_SPACING
        yield Check("column.leg_spacing", member, LEG_CLAUSES[grade], hoops.leg_spacing, limit, MM, place=place)


@lru_cache(maxsize=2048)
def _weakest_hook(hoops: HoopSet, grade: Grade) -> tuple[float, float]:
    """The extension that a hook needs and the one that it has, which is 0 if it does not turn far enough."""
    found = [(1.0, 1.0)] if all(map(is_spiral, hoops.ties)) else []
    for tie in (tie for tie in hoops.ties if not is_spiral(tie)):
        dt = tie.bar.size.diameter
        square_allowed = 2 if grade == "DMI" or tie.circular else 0 if tie.enclosed else 1
        for angle, extension in _hook_ends(tie):
            if angle >= SEISMIC_HOOK:
                needed = hooks.stirrup_extension_135(dt) if grade == "DMI" else hooks.seismic_hook_extension(dt)
                found.append((needed, extension))
            else:
                allowed = angle >= SQUARE_HOOK and square_allowed > 0
                found.append((hooks.stirrup_extension_90(dt), extension if allowed else 0.0))
                square_allowed -= 1
    return max(found, key=lambda hook: hook[0] / max(hook[1], 1e-6))


@lru_cache(maxsize=4096)
def _hook_ends(tie: Tie) -> list[tuple[float, float]]:
    """The angle and the extension at each end. Bends with next to nothing between them make one hook."""
    angles, straights, radii = tie.bar.angles, tie.bar.straights, tie.bar.radii
    if len(angles) < 2:
        return [(0.0, 0.0)]
    ends = []
    for way in (slice(None), slice(None, None, -1)):
        a, s, r = angles[way], straights[way], radii[way]
        joined = len(a) > 2 and s[1] < 2 * tie.bar.size.diameter and math.isclose(r[0], r[1], rel_tol=0.2)
        ends.append((a[0] + a[1] * joined, round(s[0] + 0.05, 1)))
    return ends


@lru_cache(maxsize=4096)
def _square_ended(tie: Tie) -> bool:
    return not tie.enclosed and any(angle < SEISMIC_HOOK for angle, _ in _hook_ends(tie))
