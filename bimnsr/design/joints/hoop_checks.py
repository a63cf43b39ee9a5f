"""The hoops inside a joint (C.11.10.2, C.21.7.3)."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import shapely

from bimnsr.design.columns.hoop_sets import HoopSet, Tie, hoop_set, support
from bimnsr.design.columns.storeys import least_side, web_width
from bimnsr.design.columns.verifying.hoop_checks import end_limit, shape_checks
from bimnsr.design.columns.verifying.levels import Placed, first_hoop_level
from bimnsr.design.columns.verifying.placed import PlacedStorey
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Point
from bimnsr.model.sections import area
from bimnsr.model.units import MM, MM2, MM2_PER_MM, MPA, NONE
from bimnsr.nsr10 import confinement, joints, shear

OUTER_HOOP = 0.95  # of the largest hoop's area


def hoop_checks(placed: PlacedStorey, *, above: bool, confined: bool) -> Iterator[Check]:
    """Of the joint above or below a storey. `confined`: beams cover 3/4 of each of its four faces."""
    storey, member = placed.storey, placed.storey.member
    joint, special = storey.above if above else storey.below, storey.structure.dissipation == "DES"
    (low, bottom), (top, high) = _extent(placed, above=above)
    inside = {tie: within for tie, found in placed.ties.items() if (within := [z for z in found if bottom < z < top])}
    elevations = _outer_hoops(inside, placed)
    if not elevations:
        inside = _nearest_level(placed.ties, low if above else high)
    shares = tuple(min(len(found) / max(len(elevations), 1), 1.0) for found in inside.values())
    hoops = hoop_set(member.section, tuple(inside), shares)
    gap = round(max(b - a for a, b in pairwise([low, *elevations, high])) / storey.rise, 1)
    if hoops.core.is_empty:
        yield Check("joint.hoop_spacing", member.id, "C.11.10.2", gap, 0.0, MM, place=joint.at)
        return
    spacing = max((high - low) / storey.rise / (len(elevations) + 1), 1.0)
    if special:
        limit = max(end_limit(placed, hoops), joints.CONFINED_SPACING * confined)
        yield Check("joint.hoop_spacing", member.id, "C.21.7.3.1", gap, limit, MM, place=joint.at, grow="both")
        yield _confinement(placed, hoops, spacing, confined, joint.at)
    else:
        limit = confinement.tie_spacing(placed.diameters[0], hoops.diameter, least_side(member.section))
        yield Check("joint.hoop_spacing", member.id, "C.7.10.5.2", gap, limit, MM, place=joint.at, grow="both")
        for axis, legs in enumerate(hoops.legs):
            width, fc, av = web_width(member.section, axis), member.concrete.fc, legs.area
            inputs = {"Av": (av, MM2), "s": (spacing, MM), "bw": (width, MM), "fc": (fc, MPA), "fyt": (hoops.fy, MPA)}
            least = shear.min_stirrup_area_per_length(fc, width, hoops.fy)
            yield Check(
                "joint.ties",
                member.id,
                "C.11.10.2",
                least,
                av / spacing,
                MM2_PER_MM,
                inputs,
                place=joint.at,
                grow="both",
            )
    if special and elevations:
        unheld = support(hoops, placed.faces[above].bars).unheld
        yield Check("joint.held_bars", member.id, "C.21.7.3.1", unheld, 0, NONE, place=joint.at)
        yield from (replace(c, id=c.id.replace("column.", "joint.")) for c in shape_checks(placed, hoops, joint.at))


def _confinement(placed: PlacedStorey, hoops: HoopSet, spacing: float, confined: bool, place: Point) -> Check:
    member, share = placed.storey.member, joints.CONFINED_SHARE if confined else 1.0
    legs, ratio = min(hoops.legs, key=lambda legs: legs.ash / legs.bc), hoops.confining_ratio("DES", member.concrete.fc)
    inputs = {"share": (share, NONE), "ratio": (ratio, NONE), "s": (spacing, MM), "bc": (legs.bc, MM)}
    inputs |= {"Ag": (area(member.section), MM2), "Ach": (hoops.core_area, MM2)}
    clause, needed = "C.21.7.3.2" if confined else "C.21.7.3.1", share * ratio * spacing * legs.bc
    return Check("joint.confinement", member.id, clause, needed, legs.ash, MM2, inputs, "", place, "both")


def _extent(placed: PlacedStorey, *, above: bool) -> tuple[tuple[float, float], tuple[float, float]]:
    """The last hoop below and the joint's bottom; its top and the first hoop above.

    Where the column ends, the hooks of its bars stand for that hoop.
    """
    stack, storey = placed.stack, placed.storey
    upper = stack.storeys[placed.index + 1] if above and storey.above.above else None if above else placed
    bottom = storey.head if above else storey.below.bottom
    top = storey.foot if not above else first_hoop_level(storey, upper.storey) if upper else storey.above.top
    below = [z for z in _outer_hoops(placed.ties, placed) if z <= bottom]
    higher = [z for z in _outer_hoops(upper.ties, upper) if top <= z <= upper.storey.head] if upper else []
    low = below[-1] if below and (not above or below[-1] >= storey.foot) else bottom
    if not above and not below:
        low = max(bottom, *(line.bars[0].shaft[0][2] for line in placed.lines))
    high = higher[0] if higher else top
    if not upper:
        high = max(min(top, *(line.bars[-1].shaft[-1][2] for line in placed.lines)), bottom)
    return (low, max(bottom, low)), (min(top, high), high)


def _outer_hoops(ties: Placed, placed: PlacedStorey) -> list[float]:
    """The largest, and where the column narrows the smaller ones that go round all its bars."""
    areas = {tie: tie.enclosed.area for tie in ties if tie.enclosed}
    largest = max(areas.values(), default=math.inf)
    found = sorted(
        z
        for tie, size in areas.items()
        for z in ties[tie]
        if size >= OUTER_HOOP * largest or (placed.storey.ledge and _encloses(tie, z, placed))
    )
    thickness = 2.6 * max((tie.bar.size.diameter for tie in areas), default=0.0)
    return [z for before, z in pairwise([-math.inf, *found]) if z - before > thickness]


def _encloses(hoop: Tie, elevation: float, placed: PlacedStorey) -> bool:
    bars = (line.bar_at(elevation) for line in placed.lines)
    places = [placed.storey.in_section(bar.at(elevation)) for bar in bars if bar.top >= elevation]
    return bool(places) and bool(shapely.contains_xy(hoop.plan.convex_hull, places).all())


def _nearest_level(ties: Placed, elevation: float) -> Placed:
    """A joint too shallow for a hoop of its own is tied by the level next to it."""
    return {
        tie: [elevation]
        for tie, found in ties.items()
        if any(abs(z - elevation) < 3 * tie.bar.size.diameter for z in found)
    }
