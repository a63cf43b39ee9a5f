"""The bars chosen for each column, before they are given their shapes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from bimnsr.design.columns.beam_moments import outward
from bimnsr.design.columns.reinforcing.layouts import Layout, closest_bars
from bimnsr.design.columns.storeys import Column, ColumnStorey
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Point, Point2
from bimnsr.model.materials import BarSize
from bimnsr.model.stacks import Joint
from bimnsr.nsr10 import columns

BEAM_BARS_DEPTH = 60.0  # beyond the cover: a stirrup and two crossing layers of beam bars, which hooks keep clear of
SLAB_BARS_DEPTH = 14.0  # beyond the cover, so that both layers of a slab pass over the hooks
THIRD_LAYER = 25.0  # more, where beams come from three directions
ONE_LAYER = math.cos(math.radians(5))
HOOK_LAYERS = 3
STARTER_SEAT = 130.0  # from a footing's underside to the hooks that stand on its mat
CRANK_RUN = 8.0  # length of the crank below a lap, in offsets


@dataclass(frozen=True, slots=True)
class Cage:
    """One storey. The bars of size `foot` come from below and lap at mid-height with those of size `head`.

    Where the storey is too short for a lap, `lapped` is false and the bars go right through it.
    """

    layout: Layout
    foot: BarSize
    head: BarSize
    lapped: bool
    end_spacing: float = 0.0
    middle_spacing: float = 0.0


@dataclass(frozen=True, eq=False)
class Cages:
    """`None` stands for a stack with a section too small to hold bars."""

    stacks: tuple[tuple[Column, tuple[Cage, ...] | None], ...]
    findings: tuple[Finding, ...]


def starter_diameters(cages: Cages) -> Mapping[Point, float]:
    """By support node."""
    return {
        column.storeys[0].member.start: stack[0].foot.diameter
        for column, stack in cages.stacks
        if stack and column.grounded
    }


@cache
def lap_length(layout: Layout, foot: BarSize, head: BarSize, fy: float, fc: float) -> float:
    """Rounded up to the centimetre, with one to spare."""
    to_face = layout.cover + layout.hoop.diameter + min(foot.diameter, head.diameter) / 2
    cb = min(to_face, closest_bars(layout, foot, head) / 2)
    return math.ceil(columns.lap_length(foot.diameter, head.diameter, fy, fc, cb) / 10 + 1) * 10.0


def lap_zone(storey: ColumnStorey, lap: float, db: float) -> tuple[float, float] | None:
    """The elevations between which a lap may lie, if it fits: the middle half, or in DMI wherever its crank allows."""
    zones = [storey.middle_half]
    if storey.grade == "DMI":
        zones.append((storey.foot + (CRANK_RUN + 4) * db, storey.head))
    return next((zone for zone in zones if zone[1] - zone[0] >= lap * storey.rise), None)


def over_hooks(joint: Joint) -> float:
    """What hooks leave free beyond their cover."""
    planes: list[Point2] = []
    for dx, dy in (outward(beam, joint) for beam in joint.beams):
        if all(abs(dx * x + dy * y) < ONE_LAYER for x, y in planes):
            planes.append((dx, dy))
    return BEAM_BARS_DEPTH + THIRD_LAYER * (len(planes) > 2) if planes else SLAB_BARS_DEPTH * bool(joint.slab)
