"""A stair's own walls and footings."""

from collections.abc import Iterator, Sequence

import numpy as np

from bimnsr.design.stairs.demands import carried, shallow_bearing, soil_pressure
from bimnsr.design.stairs.verifying.placed import USUAL_FY
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array, Point
from bimnsr.model.stairs import Block, Stair
from bimnsr.model.units import KN, KN_M, KPA, M2, MM, MM2, MPA, NONE
from bimnsr.nsr10 import development, footings
from bimnsr.nsr10 import stairs as code
from bimnsr.nsr10.combinations import strength_formulas
from bimnsr.settings import Settings

ALIGNED = 0.95
LENGTHWISE, ACROSS, UPWARD = range(3)


def wall_checks(stair: Stair, wall: Block, bars: Sequence[Bar]) -> Iterator[Check]:
    assert stair.concrete
    fc, place = stair.concrete.fc, _place(wall)
    combination, load = _factored(*carried(stair, wall))
    sizes = {"fc": (fc, MPA), "lw": (wall.length, MM), "h": (wall.width, MM), "lc": (wall.height, MM)}
    strength = code.wall_strength(fc, wall.length, wall.width, wall.height)
    yield Check("stair.wall_strength", stair.id, "C.14.5.2", load, strength, KN, sizes, combination, place)
    least = wall.height / code.WALL_SLENDERNESS
    yield Check("stair.wall_thickness", stair.id, "C.14.5.3.1", least, wall.width, MM, sizes, place=place)
    verticals, horizontals = _legs(wall, bars, UPWARD), _legs(wall, bars, LENGTHWISE)
    found = [bar for bar, _ in verticals + horizontals]
    ratios = code.wall_steel_ratios(
        max((b.size.diameter for b in found), default=0), min((b.fy for b in found), default=USUAL_FY)
    )
    anchored = [
        (bar, ends)
        for bar, ends in verticals
        if wall.bottom - ends[0] >= development.compression_length(bar.size.diameter, bar.fy, fc) - 1
        and ends[1] > wall.top
    ]
    for ratio, legs, side in zip(ratios, (anchored, horizontals), (wall.length, wall.height), strict=True):
        inputs = {"rho": (ratio, NONE), "b": (side, MM), "h": (wall.width, MM)}
        area = sum(bar.size.area for bar, _ in legs)
        yield Check("stair.wall_steel", stair.id, "C.14.3", ratio * side * wall.width, area, MM2, inputs, place=place)


def footing_checks(stair: Stair, footing: Block, bars: Sequence[Bar], settings: Settings) -> Iterator[Check]:
    """It is so deep that its concrete alone takes the moment, even under a knife edge."""
    assert stair.concrete
    (dead, live), plan, place = carried(stair, footing), footing.length * footing.width, _place(footing)
    pressure = soil_pressure(stair, footing)
    inputs = {"P": (pressure * plan, KN), "A": (plan, M2)}
    yield Check(
        "stair.bearing", stair.id, "C.15.2.2", pressure, shallow_bearing(settings), KPA, inputs, "B.2.3-2", place
    )
    combination, load = _factored(dead, live)
    strength = float(footings.plain_moment_strength(stair.concrete.fc, footing.length, footing.height))
    inputs = {"Pu": (load, KN), "B": (footing.width, MM), "b": (footing.length, MM), "h": (footing.height, MM)}
    inputs["fc"] = (stair.concrete.fc, MPA)
    yield Check(
        "stair.footing_moment",
        stair.id,
        "C.22.5.1",
        load * footing.width / 8,
        strength,
        KN_M,
        inputs,
        combination,
        place,
    )
    for way, side in ((ACROSS, footing.length), (LENGTHWISE, footing.width)):
        legs = _legs(footing, bars, way)
        ratio = footings.least_steel_ratio(min((bar.fy for bar, _ in legs), default=USUAL_FY))
        inputs, area = (
            {"rho": (ratio, NONE), "b": (side, MM), "h": (footing.height, MM)},
            sum(b.size.area for b, _ in legs),
        )
        yield Check(
            "stair.footing_steel", stair.id, "C.7.12.2.1", ratio * side * footing.height, area, MM2, inputs, place=place
        )


def _factored(dead: float, live: float) -> tuple[str, float]:
    loads = [(name, f["D"] * dead + f.get("L", 0.0) * live) for name, f in strength_formulas(half_live=False)]
    return max(loads, key=lambda pair: pair[1])


def _legs(block: Block, bars: Sequence[Bar], way: int) -> list[tuple[Bar, Array]]:
    """Each straight leg that runs one way through more than half of the block, and where it starts and ends."""
    low, high = np.array([0.0, -block.width / 2, block.bottom]), np.array([block.length, block.width / 2, block.top])
    others, found = [axis for axis in range(3) if axis != way], []
    for bar in bars:
        points = block.axes.to_local(np.array(bar.points) + bar.shifts[:, None])
        legs = np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, 3)
        ends, middle = np.sort(legs[..., way], axis=1), legs.mean(axis=1)
        keep = ends[:, 1] - ends[:, 0] > ALIGNED * np.linalg.norm(legs[:, 1] - legs[:, 0], axis=1)
        keep &= np.minimum(ends[:, 1], high[way]) - np.maximum(ends[:, 0], low[way]) > (high - low)[way] / 2
        keep &= ((middle > low) & (middle < high))[:, others].all(axis=1)
        found += [(bar, pair) for pair in ends[keep]]
    return found


def _place(block: Block) -> Point:
    return ((block.start[0] + block.end[0]) / 2, (block.start[1] + block.end[1]) / 2, block.bottom)
