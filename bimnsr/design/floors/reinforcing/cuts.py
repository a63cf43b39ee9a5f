"""A row of slab bars as it is wanted, and the length and the hooks that each of its bars is cut to."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bimnsr.analysis.floors.lines import Stretch
from bimnsr.design.floors.placed import lapped
from bimnsr.design.floors.reinforcing.hooks import hook_boxes
from bimnsr.design.floors.reinforcing.room import ALONG, DEPTH, TOUCH, WIDE, overlaps
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10.hooks import bend_radius

END_DOUBT = 60.0  # between the end of a bar's box and its corner
SHORTEST_RUN = 200.0

Stated = Mapping[str, tuple[BarSize, float]]  # the size and the spacing that the engineer gives the "bottom" or "top"
Hook = Literal["", "square", "curled"]  # none, 90° down into a beam or a wall, or 180° within the slab


@dataclass(frozen=True, slots=True)
class Reach:
    """Where a bar starts and ends. An end that is to be hooked has the near and far faces of its beam.

    At a free edge those are a stretch of the slab itself.
    """

    start: float
    end: float
    start_beam: Stretch | None = None
    end_beam: Stretch | None = None


@dataclass(frozen=True, slots=True)
class Row:
    """Bars at `spacing` between two limits across. `reaches` gives those that lie on each of some lines.

    `clearance` is what lies between them and their cover. Those that are `confined` serve only within their limits.
    """

    slab: Slab
    direction: int
    top: bool
    size: BarSize
    spacing: float
    along: Stretch
    across: Stretch
    reaches: Callable[[Array], list[list[Reach]]]
    clearance: float = 0.0
    confined: bool = False


@dataclass(frozen=True, slots=True)
class Cut:
    start: float
    end: float
    hooks: tuple[Hook, Hook] = ("", "")


def down_of(row: Row, hook: Hook) -> int:
    return -1 if hook == "curled" and not row.top else 1


def kept_hooks(hooks: tuple[Hook, Hook], first: bool, last: bool) -> tuple[Hook, Hook]:
    return hooks[0] if first else "", hooks[1] if last else ""


def in_lengths(cut: Cut, longest: float, lap: float, places: Sequence[float]) -> list[Cut]:
    """Pieces that are lapped at some of the `places`, or else evenly."""
    starts = [cut.start]
    while (left := cut.end - starts[-1]) > longest:
        even = starts[-1] + (left - lap) / math.ceil((left - lap) / (longest - lap))
        reached = (
            p - lap / 2
            for p in places
            if starts[-1] + 2 * lap < p <= min(starts[-1] + longest, cut.end - lap) - lap / 2
        )
        starts.append(max(reached, default=even))
    ends = [*(start + lap for start in starts[1:]), cut.end]
    return [Cut(a, b, kept_hooks(cut.hooks, a == cut.start, b == cut.end)) for a, b in zip(starts, ends, strict=True)]


def cut_boxes(row: Row, cut: Cut, depth: float) -> Array:
    """Of one bar at across = 0."""
    r, bend = row.size.diameter / 2, bend_radius(row.size.diameter)
    start, end = cut.start + bend * bool(cut.hooks[0]), cut.end - bend * bool(cut.hooks[1])
    parts = [np.array([[start - r, -r, depth - r, end + r, r, depth + r]])]
    for hook, corner, face, outward in zip(cut.hooks, (cut.start, cut.end), (start, end), (-1, 1), strict=True):
        if hook:
            turn = down_of(row, hook), hook == "curled"
            parts.append(hook_boxes(row.size, np.array([corner]), face, depth, outward, *turn)[0])
    return np.concatenate(parts)


def in_the_way(row: Row, cut: Cut, depth: float, steel: Array) -> Array:
    """What a bar at this depth would meet in some lane."""
    return steel[overlaps(cut_boxes(row, cut, depth), steel, (ALONG, DEPTH)).any(axis=0)]


def margins(row: Row, cut: Cut, steel: Array, gap: float, depth: float) -> Array:
    """Boxes at a `depth` that keep a bar there the clear `gap` of C.7.6.1 from the straight bars beside it.

    Those that it laps it either touches or keeps clear of, and so it is never caught between two.
    """
    runs, r = steel.compress(steel[:, 3 + ALONG] - steel[:, ALONG] > SHORTEST_RUN, axis=0), row.size.diameter / 2
    bars = runs[np.maximum(*(runs[:, 4:] - runs[:, 1:3]).T) < WIDE / 2]
    (_, across, deep), radii = (bars[:, :3] + bars[:, 3:]).T / 2, (bars[:, 3 + DEPTH] - bars[:, DEPTH]) / 2
    in_contact = (gap - 2 * np.maximum(radii, r)) / 2 - 3 * TOUCH
    apart, near = (
        np.sqrt(np.maximum((radii + r + clear) ** 2 - (deep - depth) ** 2, 0.0)) for clear in (gap, in_contact)
    )
    laps = lapped(bars[:, ALONG::3], np.array([cut.start, cut.end]), 2 * np.maximum(radii, r), END_DOUBT)
    laps, level = laps & (near > 0), np.full(len(bars), depth)
    outer = np.maximum(apart - r, TOUCH)
    inner = np.minimum(near + r, outer)

    def boxes(low: Array, high: Array) -> Array:
        starts, ends = bars[:, ALONG] - END_DOUBT, bars[:, 3 + ALONG] + END_DOUBT
        return np.column_stack([starts, across + low, level - 1, ends, across + high, level + 1])

    whole = boxes(-outer, outer)[~laps & (apart > 0)]
    return np.vstack([whole, boxes(-outer, -inner)[laps], boxes(inner, outer)[laps]])
