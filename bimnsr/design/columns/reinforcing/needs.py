"""What the vertical bars must provide at each joint of a run, in arrays that test a size everywhere at once."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from bimnsr.design.columns import anchorage
from bimnsr.design.columns.beam_moments import Sways
from bimnsr.design.columns.capacity import Capacity, capacity_of
from bimnsr.design.columns.demands import Demands
from bimnsr.design.columns.reinforcing.cages import HOOK_LAYERS, STARTER_SEAT, over_hooks
from bimnsr.design.columns.reinforcing.lanes import Way
from bimnsr.design.columns.reinforcing.layouts import Layout, places
from bimnsr.design.columns.storeys import Column, ColumnStorey
from bimnsr.design.shapes import hook_leg
from bimnsr.mechanics.interaction import Steel
from bimnsr.model.checks import NO_CAPACITY_RATIO
from bimnsr.model.forces import Strengths
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import development, joints
from bimnsr.settings.column_bars import ColumnBars

MARGIN = 1.002  # so that measuring the placed bars cannot tip a ratio over 1
FOOT, HEAD = 0, 1


@dataclass(frozen=True, slots=True, eq=False)
class Office:
    """What holds for every column. Sizes run from the smallest. A footing that is kept limits its starters."""

    sizes: tuple[BarSize, ...]
    hoops: tuple[BarSize, ...]
    cover: float
    fy: float
    aggregate: float
    spacing_step: float
    longest_bar: float
    beam_strengths: Strengths
    keeps_footings: bool


@dataclass(frozen=True, slots=True, eq=False)
class Need:
    """One storey. `sways` holds, for its foot and its head, the beams' moments that it must outdo, if any."""

    storey: ColumnStorey
    demands: Demands
    fixed: ColumnBars
    sways: tuple[Sways | None, Sways | None]
    ways: tuple[Way, ...]

    @property
    def kind(self) -> Hashable:
        """Equal for storeys that can have the same layouts."""
        fixed = self.fixed
        return self.storey.member.section, fixed.count, fixed.along_b, fixed.along_h, fixed.hoop_size


@dataclass(frozen=True, slots=True, eq=False)
class _Batch:
    """Ends of equal section. `hooked` is the room for the hooks of bars that stop there, to their outer layer."""

    storey: int
    joints: Array
    points: Array
    axial: Array
    directions: Array
    hooked: float | None


class Ends:
    """The sections at the joints of a run. `shares` are the parts of ΣMnb that fall to it at its first and last."""

    def __init__(self, column: Column, needs: Sequence[Need], shares: tuple[float, float], office: Office) -> None:
        self._needs, self._office = needs, office
        footing = column.footing if needs[0].storey is column.storeys[0] else None
        kept = footing and (footing.locked or (office.keeps_footings and not footing.proposed))
        self._footing = footing if kept else None
        sways = [needs[0].sways[FOOT], *(need.sways[HEAD] for need in needs)]
        width = max((len(sway.moments) for sway in sways if sway), default=1)
        self._required = np.array([np.resize(sway.moments, width) if sway else np.zeros(width) for sway in sways])
        self._required *= joints.STRONG_COLUMN * np.array([shares[0], *[1.0] * (len(needs) - 1), shares[1]])[:, None]
        groups: dict[tuple[Hashable, float, float | None], list[tuple[int, int]]] = {}
        for i, need in enumerate(needs):
            for end in (FOOT, HEAD):
                key = need.kind, need.storey.member.concrete.fc, self._hook_room(column, i, end)
                groups.setdefault(key, []).append((i, end))
        self._batches = [self._batch(ends, width, hooked) for (_, _, hooked), ends in groups.items()]

    def ratios(self, layouts: Sequence[Layout], size: BarSize) -> Array:
        """By joint, the worst of strength, strong column and anchorage."""
        worst = self.strength_ratios(layouts, size)
        for batch in self._batches:
            anchored = self._developed(self._needs[batch.storey].storey, size, batch.hooked)[1]
            np.maximum.at(worst, batch.joints.astype(int), anchored)
        if footing := self._footing:
            ldh = development.hook_length(size.diameter, self._office.fy, footing.concrete.fc, well_covered=True)
            worst[0] = max(worst[0], ldh / max(footing.thickness - STARTER_SEAT, 1.0))
        return np.minimum(worst, NO_CAPACITY_RATIO)

    def strength_ratios(self, layouts: Sequence[Layout], size: BarSize) -> Array:
        worst, offered = np.zeros(len(self._required)), np.zeros_like(self._required)
        for batch in self._batches:
            storey, at = self._needs[batch.storey].storey, batch.joints.astype(int)
            share = self._developed(storey, size, batch.hooked)[0]
            capacity = layout_capacity(layouts[batch.storey], size, self._office.fy, storey.member.concrete.fc, share)
            np.maximum.at(worst, at, capacity.ratios(batch.points).max(axis=1) * MARGIN)
            if self._required.any():
                np.add.at(offered, at, capacity.nominal.strength(batch.axial, batch.directions).min(axis=1))
        return np.maximum(worst, (self._required * MARGIN / np.maximum(offered, 1.0)).max(axis=1))

    def _developed(self, storey: ColumnStorey, size: BarSize, room: float | None) -> tuple[float, float]:
        """The share of fy that hooks develop, and the ratio of their least length to the room for them."""
        if room is None:
            return 1.0, 0.0
        grade, db, section = storey.structure.dissipation, size.diameter, storey.member.section
        folded = hook_leg(size) > min(section.b, section.h) - 2 * self._office.cover + db
        hook = math.pi if folded else math.pi / 2
        in_one_layer = storey.above.slab and grade != "DES"  # folded hooks, with no beam's bars among them
        available = max(room - (0 if in_one_layer else HOOK_LAYERS - 1) * db, 1.0)
        full = anchorage.length_in_joint(grade, db, self._office.fy, storey.member.concrete.fc, hook=hook, cb=db)
        return anchorage.developed_share(available, full), anchorage.least_length(
            grade, db, full, hook=hook
        ) / available

    def _hook_room(self, column: Column, i: int, end: int) -> float | None:
        storey = self._needs[i].storey
        starts_afresh = i == 0 and end == FOOT and storey is column.storeys[0] and not column.grounded
        stops = i == len(self._needs) - 1 and end == HEAD
        joint = storey.above if end == HEAD else storey.below
        if not (joint.framed and (starts_afresh or stops)):
            return None
        return joint.top - joint.bottom - self._office.cover - over_hooks(joint)

    def _batch(self, ends: list[tuple[int, int]], width: int, hooked: float | None) -> _Batch:
        needs = [(self._needs[i], end) for i, end in ends]
        count = max(need.demands.points.shape[1] for need, _ in needs)
        directions = []
        for need, end in needs:
            sway = need.sways[end]
            found = sway.compressing(need.storey.member, head=end == HEAD) if sway else np.ones((1, 2))
            directions.append(np.resize(found, (width, 2)))
        return _Batch(
            storey=ends[0][0],
            joints=np.array([i + end for i, end in ends]),
            points=np.array([np.resize(need.demands.points[end], (count, 3)) for need, end in needs]),
            axial=np.array([need.demands.seismic_axial for need, _ in needs])[:, :, None],
            directions=np.array(directions)[:, None],
            hooked=hooked,
        )


def layout_capacity(layout: Layout, size: BarSize, fy: float, fc: float, share: float = 1.0) -> Capacity:
    """`share` is the part of fy that the bars develop."""
    return capacity_of(layout.section, fc, fy, _steel(layout, size, fy * share))


@cache
def _steel(layout: Layout, size: BarSize, stress: float) -> tuple[Steel, ...]:
    return tuple(Steel(y, z, size.area, stress) for y, z in sorted(places(layout, size)))
