"""The web of each leg: its shear, its least steel, and the anchorage of its horizontal bars."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.design.walls.shear import Least, LegShear
from bimnsr.design.walls.steel import anchorage
from bimnsr.design.walls.verifying.level_steel import EDGE, STRAIGHT, LevelBar, LevelSteel
from bimnsr.design.walls.verifying.lines import is_standard_hook
from bimnsr.design.walls.verifying.placed import PlacedCore
from bimnsr.model.checks import Check, Side
from bimnsr.model.geometry import Array
from bimnsr.model.units import MM, NONE, PERCENT, Unit
from bimnsr.nsr10 import cover

SAME_ROW = 35.0  # along the wall, between the bars of its two curtains
OFF_CENTRE = 1 / 8  # of the thickness, from which a bar is in a curtain of its own
ROUND_OFF = 1e-7


@dataclass(frozen=True, eq=False)
class PlacedLeg:
    shear: LegShear
    core: PlacedCore
    level: LevelSteel

    @cached_property
    def horizontal(self) -> tuple[float, float]:
        """ρt, as steel of the project's grade, and the spacing."""
        ratio, gap = self.level.web(*self.shear.span)
        weakest = min([run.of.bar.fy for run in self.level.runs], default=self.shear.in_plane.fy)
        return ratio * min(weakest / self.shear.in_plane.fy, 1.0) + ROUND_OFF * (ratio > 0), round(gap, 1)

    @cached_property
    def least(self) -> Least:
        db = min((run.of.bar.size.diameter for run in self.level.runs), default=0.0)
        return self.shear.least(db, self.horizontal[0])

    def checks(self, overstrength: Array) -> Iterator[Check]:
        shear, least, in_plane = self.shear, self.least, self.shear.in_plane
        (rho_t, gap), (rho_l, apart) = self.horizontal, self._vertical()
        yield in_plane.check(shear.leg.wall.id, shear.loading.names, rho_t, overstrength)
        yield self._check("wall.horizontal_steel", least.clause, least.horizontal, rho_t, PERCENT)
        yield self._check("wall.vertical_steel", least.clause, least.vertical, rho_l + ROUND_OFF, PERCENT)
        yield self._check("wall.horizontal_spacing", least.clause, gap, least.horizontal_spacing, MM)
        yield self._check("wall.vertical_spacing", least.clause, apart, least.vertical_spacing, MM)
        if in_plane.curtains > 1:
            clause = "C.21.9.2.3" if in_plane.ductile else "C.14.3.4"
            yield self._check("wall.curtains", clause, 2, self.curtains(), NONE, "b")

    def end_checks(self, end: int, *, confined: bool) -> Iterator[Check]:
        limb, in_plane = self.shear.limb, self.shear.in_plane
        needed, kind = max(self.least.horizontal, in_plane.relied_on(self.horizontal[0])), limb.nodes[-end].kind
        if confined or in_plane.needs_hooks or kind == "square":
            clause = "C.21.9.6.4" if confined else "C.21.9.6.5" if in_plane.needs_hooks else "C.14.2.6"
            yield self._check("wall.horizontal_ends", clause, needed, self.level.turned_at(end) + ROUND_OFF, PERCENT)
        if kind == "linked":
            sets = [(bar.bar.size.area, bar.heights) for bar in self.level.bars if self._is_anchored(bar, end)]
            yield self._check("wall.anchors", "C.14.2.6", needed, self.level.ratio_of(sets) + ROUND_OFF, PERCENT)

    def _is_anchored(self, level: LevelBar, end: int) -> bool:
        """Whether a bar starts in the limb and is developed beyond one of its ends."""
        limb, bar = self.shear.limb, level.bar
        beyond = (level.corners[:, 0] - (limb.start, limb.end)[end]) * (2 * end - 1)
        inside = (beyond < -EDGE) & (np.abs(level.corners[:, 1]) < limb.thickness / 2)
        if inside[0] == inside[-1] or beyond[1 if inside[0] else -2] <= 0:
            return False
        tip, db = -1 if inside[0] else 0, bar.size.diameter
        straight, hooked = (
            anchorage(db, bar.fy, limb.fc, cover.FRAME_INTERIOR, hooked=hook, yielding=False, level=True)
            for hook in (False, True)
        )
        if bar.centre_line_length + beyond[-1 - tip] >= straight - STRAIGHT:
            return True
        return is_standard_hook(bar, tip) and bool(beyond.max() + db / 2 >= hooked - STRAIGHT)

    def _vertical(self) -> tuple[float, float]:
        """The least ρℓ between two rows of bars, and the widest gap."""
        limb, (near, far), steel = self.shear.limb, self.shear.span, self.core.steel
        bars = steel[limb.holds(steel.places) & ~steel.wire]
        s = limb.line.local(bars.places)[:, 0]
        if not len(s):
            return 0.0, limb.length
        order = np.argsort(s, kind="stable")
        starts = np.flatnonzero(np.diff(s[order], prepend=-np.inf) > SAME_ROW)
        rows, areas = s[order][starts], np.add.reduceat(bars.area[order], starts)
        # The ends are mirrors, so a bar that is missing there leaves a gap too.
        rows = np.concatenate([[2 * limb.start - rows[0]], rows, [2 * limb.end - rows[-1]]])
        areas = np.concatenate([areas[:1], areas, areas[-1:]])
        low, high = rows[:-1], rows[1:]
        gaps, per_length = high - low, (areas[:-1] + areas[1:]) / 2 / np.maximum(high - low, 1.0)
        for sheet in self.core.placed.sheets(limb):
            covered = (
                (sheet.start <= low + EDGE) & (sheet.end >= high - EDGE) & (sheet.start < high) & (sheet.end > low)
            )
            gaps, per_length = (
                np.where(covered, sheet.mesh.size.spacing, gaps),
                per_length + covered * sheet.mesh.size.area,
            )
        own = (high > near) & (low < far)
        for node in limb.nodes:
            own &= (low < node.at - node.width / 2) | (high > node.at + node.width / 2) | (node.kind != "square")
        for hole in limb.holes:
            own &= (high < hole.start) | (low > hole.end)
        return float(per_length[own].min(initial=math.inf)) / limb.thickness, round(
            float(gaps[own].max(initial=0.0)), 1
        )

    def curtains(self) -> int:
        limb, steel = self.shear.limb, self.core.steel.within(self.shear.limb, *self.shear.span)
        t, off = limb.line.local(steel.places)[:, 1], OFF_CENTRE * limb.thickness
        sides = min(float(steel.area[t > off].sum()), float(steel.area[t < -off].sum()))
        level = [run.t for run in self.level.runs if not run.of.is_hoop or all(run.bent)] or [0.0]
        return 2 if sides >= steel.area.sum() / 4 > 0 and min(level) < -off and max(level) > off else 1

    def _check(
        self, id: str, clause: str, demand: float, capacity: float, unit: Unit, grow: Side | None = None
    ) -> Check:
        return Check(id, self.shear.leg.wall.id, clause, demand, capacity, unit, grow=grow)
