"""The numbers and sizes of bars that a run could have, cheapest first.

All faces share the lanes: some for continuous bars, and some between them for *bastones*. Costs are in mm³ of steel,
and a choice that breaks a rule is not dropped but costs more than any that does not.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bimnsr.design.beams import anchorage
from bimnsr.design.beams.reinforcing.berths import nesting
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.levels import Bands, Hoop, levels
from bimnsr.design.beams.reinforcing.needs import Needs, for_reversal, strength
from bimnsr.design.beams.reinforcing.runs import Run, Stretch
from bimnsr.design.beams.shape import TOP
from bimnsr.design.beams.verifying.spacing import service_stress
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import cover, development, flexure, joints, seismic_beams, torsion

KILOGRAM = 1e6 / 7.85
BAR_LABOUR = 0.6 * KILOGRAM  # to cut and tie one more bar
SECOND_SIZE = 0.02  # of the cost, for a face with two sizes
SECOND_LAYER = 1.5  # on the cost of a bar there
LAP_SHARE = 0.004  # of the length, for each millimetre of diameter
ODD_PAIR = 500 * KILOGRAM  # for two sizes that are far apart, or corner bars that are drawn in
BROKEN_RULE = 1e4 * KILOGRAM
WEAK = 1e6 * KILOGRAM
LANE_COUNTS = 4  # how many numbers of continuous bars are tried
WIDEST_LANE = 330.0
NARROWEST_LANE = 75.0
NARROWEST_UNLAPPED = 56.0
OWN_RULE = 3.0  # against one for a support that is too small: that failure at least says what must grow
DRAWN_IN = 120.0  # by which the two corner bars may move in, to bring the others close enough
SIZE_STEPS = (-4.0, 7.0)  # how much smaller or larger than the continuous bars the bastones may be
SURPLUS = 1.12  # of the top steel over what it needs, before it is known


@dataclass(frozen=True, slots=True)
class Choice:
    """`sizes` holds, for each stretch, that of the continuous bars and that of the bastones."""

    lanes: int
    extra_lanes: int
    sizes: tuple[tuple[BarSize, BarSize], ...]
    cost: float

    @property
    def db(self) -> float:
        return max(size.diameter for size, _ in self.sizes)

    @property
    def extra_db(self) -> float:
        return max(size.diameter for _, size in self.sizes)

    def needs_the_room_of(self, other: "Choice") -> bool:
        same = (self.lanes, self.extra_lanes) == (other.lanes, other.extra_lanes)
        return same and self.db >= other.db and (self.extra_db >= other.extra_db or not self.extra_lanes)


def continuous_count(run: Run, face: int) -> int | None:
    return next((bars.count for one in run.fixed if (bars := one.continuous(face))), None)


def is_lapped(group: Group, run: Run) -> bool:
    """Whether lanes must be two bars wide, for laps or for bars that end beside each other."""
    hooks = 2 * (1 + 16 * max(bar.diameter for bar in group.settings.detailing.beam_bars))
    length = max(s.stops[1].limit - s.stops[0].limit for s in run.stretches) + hooks
    return run.paired or len(run.stretches) > 2 or length > max(group.settings.detailing.stock_lengths)


def lane_counts(group: Group, run: Run) -> range:
    fixed = [count for face in (0, 1) if (count := continuous_count(run, face))]
    width = run.y1 - run.y0 - 2 * group.cover - 40
    least = max(2, 1 + math.ceil(width / WIDEST_LANE), *fixed) if len(fixed) < 2 else max(fixed)
    narrowest = NARROWEST_LANE if is_lapped(group, run) else NARROWEST_UNLAPPED
    most = max(least, min(least + LANE_COUNTS - 1, 1 + int(width // narrowest)))
    return range(least, (most if len(fixed) < 2 else least) + 1)


def widest_gap(group: Group, stretch: Stretch, needs: Needs, area: Array, depth: Array, db: Array) -> Array:
    """Between continuous bars, for crack control and for torsion."""
    part, actions = stretch.stations, group.actions
    service = (actions.dead + actions.live)[stretch.face, part]
    at = int((service / group.stations.sections.h[part]).argmax())
    fs = service_stress(np.asarray(service[at]), area, group.stations.sections.h[part][at] - depth, group.fy)
    twisted = torsion.MAX_BAR_SPACING if needs.twisted[part].any() else math.inf
    return np.minimum(flexure.crack_control_spacing(fs, depth - db / 2), twisted)


def choices(group: Group, run: Run, needs: Needs, hoop: BarSize, bands: list[Bands]) -> Iterator[Choice]:
    given = [bars.size for one in run.fixed for f in (0, 1) for bars in (one.continuous(f), one.extra(f)) if bars]
    sizes = sorted(
        {*group.settings.detailing.beam_bars, *filter(None, given)}, key=lambda size: (size.diameter, size.area)
    )
    per_gap = 0 if run.paired else 1 if group.stations.hinge[run.stations].any() else 2
    layouts = [(n, m) for n in lane_counts(group, run) for m in range(per_gap * (n - 1) + 1)]
    table = _Table(group, run, needs, hoop, sizes, layouts)
    costs = [table.costs(stretch, own) for stretch, own in zip(run.stretches, bands, strict=True)]
    # The cost of each layout for each pair of largest sizes, when every stretch takes its best within them.
    total = sum(np.minimum.accumulate(np.minimum.accumulate(cost, axis=1), axis=2) for cost in costs) + table.crowding()
    seen = set()
    for flat in np.argsort(total, axis=None, kind="stable").tolist():
        layout, largest, largest_extra = np.unravel_index(flat, total.shape)
        if not np.isfinite(total[layout, largest, largest_extra]):
            return
        picks = [divmod(int(c[layout, : largest + 1, : largest_extra + 1].argmin()), largest_extra + 1) for c in costs]
        key = (layouts[layout], tuple((sizes[i], sizes[j]) for i, j in picks))
        if key not in seen:
            seen.add(key)
            yield Choice(*key[0], key[1], float(total[layout, largest, largest_extra]))


class _Table:
    """Arrays are by layout, by size of the continuous bars and by size of the bastones."""

    def __init__(
        self, group: Group, run: Run, needs: Needs, hoop: BarSize, sizes: list[BarSize], layouts: list[tuple[int, int]]
    ) -> None:
        self.group, self.run, self.needs, self.hoop, self.sizes = group, run, needs, hoop, sizes
        self.lapped = is_lapped(group, run)
        self.lanes, self.extra_lanes = np.array(layouts).T[:, :, None, None]
        diameters, areas = np.array([(size.diameter, size.area) for size in sizes]).T
        self.db, self.area = diameters[None, :, None], areas[None, :, None]
        self.extra_db, self.extra_area = diameters[None, None, :], areas[None, None, :]
        self.width = run.y1 - run.y0 - 2 * (group.cover + hoop.diameter) - 6
        self.moment = np.maximum(needs.moment, for_reversal(group, SURPLUS * needs.moment))

    def crowding(self) -> Array:
        clear = np.maximum(cover.clear_spacing_in_layer(0.0, self.group.settings.materials.aggregate), self.db)
        bars = self.lanes * self.db * (1 + self.lapped) + self.extra_lanes * self.extra_db
        excess = bars + (self.lanes + self.extra_lanes - 1) * clear - self.width
        return np.where(excess > 0, 10 * WEAK * (1 + excess), 0.0) + 0.01 * KILOGRAM * self.extra_lanes

    def costs(self, stretch: Stretch, bands: Bands) -> Array:
        group, part = self.group, stretch.stations
        count = self.lanes * 0 + (continuous_count(self.run, stretch.face) or self.lanes)
        places = self.extra_lanes + self.lanes - count
        outer, inner = self._depths(stretch, bands)
        x, moment = group.stations.x[part], self.moment[stretch.face, part]
        hump, peaks = _humps(moment / group.stations.sections.h[part])
        size, peak = group.stations.sections[part.start + peaks], moment[peaks]

        # The last two axes are the number of bastones, and the peak of the envelope that they serve.
        extras = np.arange(int((places + self.lanes).max()) + 1)[:, None]
        first = np.minimum(extras, places[..., None, None])
        continuous, extra_area = (count * self.area)[..., None, None], self.extra_area[..., None, None]
        area, outer_d = continuous + extras * extra_area, size.h - outer[..., None, None]
        d = outer_d - (extras - first) * extra_area * np.nan_to_num(inner - outer)[..., None, None] / area
        possible = extras <= (places + self.lanes * np.isfinite(inner))[..., None, None]
        possible = possible & ((area <= seismic_beams.MAX_STEEL_RATIO * size.b * d) | (extras == 0))
        resisted = strength(size, area, d, outer_d, group.fy) * possible
        enough = resisted >= peak
        needed = np.where(enough.any(axis=-2), enough.argmax(axis=-2), resisted.argmax(axis=-2))
        shortfall = np.maximum(peak / np.maximum(resisted.max(axis=-2), 1.0) - 1, 0.0).max(axis=-1)

        step = np.gradient(x)
        over = (moment > resisted[..., 0, :][..., hump]) * step
        length = np.add.reduceat(over, np.flatnonzero(np.diff(hump, prepend=-1)), axis=-1) + 2.5 * size.h
        deeper = np.maximum(needed - places[..., None], 0)
        bastones = (needed + (SECOND_LAYER - 1) * deeper) * (length * self.extra_area[..., None] + BAR_LABOUR)
        whole = stretch.stops[1].face - stretch.stops[0].face + 60 * self.db
        cost = count * (self.area * whole * (1 + LAP_SHARE * self.db * self.lapped) + BAR_LABOUR) + bastones.sum(
            axis=-1
        )
        most = needed.max(axis=-1)
        cost = cost * (1 + SECOND_SIZE * (self.db != self.extra_db)) + self._hoops(stretch, count, most)
        broken = self._broken(stretch, count, most, outer, resisted[..., 0, :], peak)
        return (
            cost + BROKEN_RULE * broken + WEAK * (shortfall + 0.01 * (shortfall > 0)) + self._excluded(stretch, places)
        )

    def _depths(self, stretch: Stretch, bands: Bands) -> tuple[Array, Array]:
        depths = []
        for size in self.sizes:
            hoop = Hoop.around(self.hoop, size.diameter * self.lapped)
            for extra in self.sizes:
                pitch = hoop.past_tail(extra.diameter)
                found = levels(self.group, stretch, bands, hoop, size.diameter, extra.diameter, pitch)
                depths.append((found.outer, found.inner or math.nan))
        outer, inner = np.array(depths).T.reshape(2, 1, len(self.sizes), -1)
        return outer, inner

    def _hoops(self, stretch: Stretch, count: Array, most: Indices) -> Array:
        """Half of the cost of the hinges' hoops and crossties, the other half being the other face's."""
        stations, part = self.group.stations, stretch.stations
        length = float(np.diff(stations.x[part]) @ (stations.hinge[part][1:] & (np.diff(stations.bay[part]) == 0)))
        h = float(stations.sections.h[part].mean())
        smallest = np.where(most > 0, np.minimum(self.db, self.extra_db), self.db)
        spacing = seismic_beams.hinge_spacing(self.group.shape.grade, h - 70, smallest, self.hoop.diameter)
        ties = (self.lanes - 2) * (count + np.minimum(most, self.extra_lanes) > 3) * (2 if stretch.face == TOP else 1)
        each = self.hoop.area * (2 * (self.width + h) + ties * (h + 150)) + (1 + ties) * BAR_LABOUR / 6
        return length / np.maximum(spacing // 10 * 10, 10) * each / 2

    def _broken(self, stretch: Stretch, count: Array, most: Indices, outer: Array, alone: Array, peak: Array) -> Array:
        """How many rules each choice breaks. `alone` is what the continuous bars resist at each `peak`."""
        group, part = self.group, stretch.stations
        stations, area = group.stations, count * self.area
        webs = [group.shape.webs[i] for i in stretch.webs]
        least = np.max([flexure.min_steel_ratio(w.fc, group.fy) * w.b * (w.h - outer) for w in webs], axis=0)
        ductile = bool(stations.ductile[part].any())
        by_habit = group.shape.tie or bool(stations.in_bays(lambda bay: bay.frame)[part].any())
        waived = (not by_habit) & (alone >= 1.02 * flexure.WAIVER_OF_MINIMUM * peak).all(axis=-1)
        gap = (self.width - self.db) / (count - 1)
        broken = 1.0 * ((area < least) & ~waived) + (ductile & (self.db < seismic_beams.LEAST_CONTINUOUS_DIAMETER))
        broken = broken + (most * self.extra_area > area * (1 / flexure.NEGATIVE_STEEL_SHARE - 1))
        excess = (gap - widest_gap(group, stretch, self.needs, area, outer, self.db)) * (count - 1)
        broken = OWN_RULE * (broken + (excess > DRAWN_IN)) + (excess > 0) * ODD_PAIR / BROKEN_RULE
        for diameters, present in ((self.db, True), (self.extra_db, most > 0)):
            misfits = np.array([self._misfit(stretch, size.diameter) for size in self.sizes]).reshape(diameters.shape)
            broken = broken + misfits * present
        return broken

    def _misfit(self, stretch: Stretch, db: float) -> float:
        """How far a bar is from fitting the columns, by its hook or by the 20 diameters of C.21.7.2.3."""
        shape, ratios = self.group.shape, [0.0]
        for stop in stretch.stops:
            room = abs(stop.limit - stop.face) - development.HOOK_TAIL_COVER - nesting(stop, stretch.face, db)
            if stop.full and not stop.straight:
                needed = float(anchorage.hook_length(shape, stop.seat, db, self.group.fy, stop.web.fc, True))
                ratios.append(round(needed) / max(room, 1.0))
            elif not stop.straight and self.needs.twisted[stretch.part[-1] if stop.outward > 0 else stretch.part[0]]:
                ratios.append(development.least_hook_length(db) / max(room, development.least_hook_length(0.0)))
        for seat in shape.seats if shape.grade == "DES" and not shape.tie else ():
            if seat.kind == "column" and stretch.stops[0].face < seat.at < stretch.stops[1].face:
                ratios.append(joints.DEPTH_IN_BAR_DIAMETERS * db / max(seat.far - seat.near, 1.0))
        return max(ratios) if max(ratios) > 1 else 0.0

    def _excluded(self, stretch: Stretch, places: Array) -> Array:
        """Infinite for the sizes that the office's list or the engineer's fixed bars rule out."""
        listed = np.array([size in self.group.settings.detailing.beam_bars for size in self.sizes])
        given = [[getattr(one, kind)(stretch.face) for one in self.run.fixed] for kind in ("continuous", "extra")]
        fixed = [next((bars.size for bars in some if bars and bars.size), None) for some in given]
        allowed = [np.array([size == one for size in self.sizes]) if one else listed for one in fixed]
        step = self.extra_db - self.db
        near = (step >= SIZE_STEPS[0]) & (step <= SIZE_STEPS[1])
        usable = allowed[0][None, :, None] & (allowed[1][None, None, :] | ((step == 0) & (fixed[1] is None)))
        wanted = max((bars.count for bars in given[1] if bars), default=0)
        return np.where(usable, ODD_PAIR * ~near * (fixed[1] is None), np.inf) + self._for_count(wanted, places)

    def _for_count(self, wanted: int, places: Array) -> Array:
        return 10 * KILOGRAM * np.maximum(wanted - places, 0) + WEAK * np.maximum(wanted - places - self.lanes, 0)


def _humps(demand: Array) -> tuple[Indices, Indices]:
    """The hump of the envelope that each station belongs to, and the station at the top of each."""
    rise = np.diff(demand)
    valleys = 1 + np.flatnonzero((rise[:-1] <= 0) & (rise[1:] > 0))
    hump = np.searchsorted(valleys, np.arange(len(demand)), side="right")
    order = np.lexsort((-demand, hump))
    return hump, order[np.searchsorted(hump[order], np.arange(hump[-1] + 1))]
