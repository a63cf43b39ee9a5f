"""The size of one footing: the least plan that the soil accepts, and the least thickness that holds."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from bimnsr.design.foundations.base import Base
from bimnsr.design.foundations.bending import BOTTOM, TOP, cuts
from bimnsr.design.foundations.cages import choose_cage
from bimnsr.design.foundations.likeness import likeness
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.outlines import LEAST_OVERHANG, Spot
from bimnsr.design.foundations.reactions import RigidBase
from bimnsr.design.foundations.seats import bend_apart
from bimnsr.design.foundations.shear import one_way_shear, punching_shear
from bimnsr.design.foundations.stability import overturning, soil_checks
from bimnsr.design.foundations.steel_needs import (
    STARTER_HOOKS,
    least_effective_depth,
    mat_sizes,
    needed_steel,
    wall_starters,
)
from bimnsr.design.foundations.wall_shear import wall_shear
from bimnsr.model.checks import NO_CAPACITY_RATIO
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Array, Outline, Point
from bimnsr.model.sections import bounds
from bimnsr.nsr10 import cover, development

THICKNESS_STEP = 50.0
LEAST_THICKNESS = 300.0
GREATEST_THICKNESS = 3500.0
THICKEST_PLATE = 0.4  # of its longest span; a thicker one is a block, and no sensible answer
THICK_ENOUGH = 1500.0  # which a plate may reach however short its spans
GREATEST_OVERHANG = 3500.0
PLATE_OVERHANG_STEP = 250.0
PLATE_SPAN_OVER_THICKNESS = 12.0
CLOSEST_BARS = 125.0
HOOKED_FROM = 600.0  # the thickness that has room for the hooks of any bar
NEARLY_FULL = 0.7
ROUNDS = 3
HOPELESS = 3.0  # times the allowable pressure
LEANS = ((1.0, 1.0), (1.6, 0.6), (0.4, 1.0))  # shares of the overhang along and across a wall
LEAST_STRIP_OVERHANG = 300.0


def soil_ratio(loaded: LoadedFooting) -> float:
    """A plate that would be far from passing as a rigid body is not worth solving."""
    if loaded.flexible and not loaded.footing.piles and isinstance(rigid := loaded.service_if_rigid.ground, RigidBase):
        allowed = loaded.allowable * loaded.settings.soil.seismic_increase
        if (peak := float(rigid.pressures.max())) > HOPELESS * allowed:
            return min(peak / max(allowed, 1e-9), NO_CAPACITY_RATIO)
    return max(check.ratio for check in soil_checks(loaded))


def thickness_ratio(loaded: LoadedFooting) -> float:
    """Above 1 if the footing is too thin for its shear, or for bars at a workable spacing."""
    d = least_effective_depth(loaded.footing.thickness, loaded.settings)
    if d < LEAST_THICKNESS / 2:
        return LEAST_THICKNESS / loaded.footing.thickness
    checks = [*one_way_shear(loaded, 0, d), *one_way_shear(loaded, 1, d), *punching_shear(loaded, d)]
    checks += wall_shear(loaded, d)
    if (ratio := max((check.ratio for check in checks), default=0.0)) > 1:
        return ratio
    # Thinner bars give a wider critical section, which may reach an edge and be worse.
    deepest = loaded.footing.thickness - cover.CAST_AGAINST_EARTH - mat_sizes(loaded.settings)[0].diameter
    if ratio > NEARLY_FULL and (ratio := max([ratio, *(c.ratio for c in punching_shear(loaded, deepest))])) > 1:
        return ratio
    sections = [cuts(loaded, axis) for axis in (0, 1)]
    steel = max(needed_steel(loaded, section, face) for section in sections for face in (BOTTOM, TOP))
    # The bars across a narrow arm are short, and only thin ones develop.
    size = mat_sizes(loaded.settings)[0 if loaded.branched and loaded.footing.thickness < HOOKED_FROM else -1]
    return max(ratio, min(steel * CLOSEST_BARS / size.area, 1.5))


def tipping_ratio(loaded: LoadedFooting) -> float:
    """The concrete cannot be designed unless the factored loads find a balance too."""
    return overturning(loaded, loaded.strength).ratio


Measure = Callable[[LoadedFooting], float]


@dataclass(frozen=True, eq=False)
class Gauge:
    """A footing, and what is `known` of it or of its equals."""

    loaded: LoadedFooting
    known: dict[Measure, float]

    def of(self, measure: Measure) -> float:
        if measure not in self.known:
            self.known[measure] = measure(self.loaded)
        return self.known[measure]

    @property
    def stands(self) -> bool:
        return self.of(tipping_ratio) <= 1


@dataclass(frozen=True, eq=False)
class Sizer:
    """`room` is the lot less the footings that may not change, or `None` where there is no limit.

    A `draft` is a footing that gives all but the outline. One that is `proposed` keeps its underside as it thickens,
    and an architect's keeps its top.
    """

    base: Base
    room: BaseGeometry | None
    starters: Mapping[Point, float]
    largest_area: float = math.inf
    known: dict[Hashable, dict[Measure, float]] = field(default_factory=dict)

    def gauge(self, footing: Footing) -> Gauge:
        loaded = self.base.load(footing)
        return Gauge(loaded, self.known.setdefault(likeness(loaded), {}))

    def passes(self, footing: Footing) -> bool:
        gauge = self.gauge(footing)
        if footing.thickness < self.starter_thickness(footing) or gauge.of(soil_ratio) > 1:
            return False
        if not footing.piles:
            return gauge.stands and gauge.of(thickness_ratio) <= 1
        cage, strong = choose_cage(gauge.loaded, self.base.grade_on(footing))
        return strong and footing.thickness >= cage.cap_thickness and gauge.of(thickness_ratio) <= 1

    def starter_thickness(self, footing: Footing) -> float:
        """Room for the hooked starters, in up to three layers above the mat, and under any tie beams that cross it."""
        fy, fc = self.base.settings.materials.fy, footing.concrete.fc
        seats = [self.base.seats[node] for node in footing.carries]
        sizes = [self.starters[seat.node] for seat in seats if seat.node in self.starters]
        walls = [wall_starters(s, self.base.analysis, self.base.grade_on(footing)) for s in seats if s.stretches]
        sizes += [db for db, _ in walls]
        covered = bool(sizes) and self._covered(footing)
        needs = (STARTER_HOOKS + 2 * db + development.hook_length(db, fy, fc, well_covered=covered) for db in sizes)
        embedded = footing.top - self.headroom(footing.carries) if footing.carries else 0.0
        under_ties = embedded + STARTER_HOOKS + 2 * max(sizes, default=0.0) if embedded > 1 else 0.0
        return max([*needs, under_ties, *(least for _, least in walls)])

    def _covered(self, footing: Footing) -> bool:
        """A column at the edge leaves its starters without the side cover that shortens their hooks."""
        edge = footing.outline.polygon.boundary
        return all(
            self.base.seats[node].footprint.distance(edge) > 50 for node in footing.carries if node in self.base.seats
        )

    def spot(self, footing: Footing) -> Spot:
        seats = [self.base.seats[node] for node in footing.carries]
        room = self.room
        feet = shapely.union_all([seat.ground for seat in seats])
        if room is not None and seats and not room.buffer(0.01).covers(feet):
            # A column beyond the line still gets a footing under all of it, and the check of the lot tells.
            room = room.buffer(_trespass(feet, room), join_style="mitre")
        return Spot(seats, self.base.analysis.forces.cases, room, self.base.settings.foundations.size_step)

    def with_thickness(self, footing: Footing, least: float) -> Footing:
        thickness = max(math.ceil(least / THICKNESS_STEP - 1e-9) * THICKNESS_STEP, footing.thickness)
        top = footing.top
        if footing.proposed:
            top = min(footing.bottom + thickness, max(self.headroom(footing.carries), footing.top))
        piles = tuple(replace(pile, top=top - thickness) for pile in footing.piles)
        return replace(footing, top=top, thickness=thickness, piles=piles)

    def headroom(self, nodes: Sequence[Point]) -> float:
        """The highest top that stays under the column bases and their tie beams."""
        at_node = self.base.building.at_node
        ties = [member for node in nodes for member in at_node.get(node, ()) if member.kind == "tie_beam"]
        ties += [run.members[0] for node in nodes if self.base.seats[node].stretches for run in self.base.runs[node]]
        soffits = [min(tie.body_start[2], tie.body_end[2]) + bounds(tie.section)[1] for tie in ties]
        return min([*(node[2] for node in nodes), *soffits], default=-math.inf)

    def thickened(self, footing: Footing) -> Footing:
        """One that is still too thin at its greatest thickness is left to fail its checks."""
        footing = self.with_thickness(footing, self.starter_thickness(footing))
        most = self._greatest_thickness(footing)
        while footing.thickness < most and (ratio := self.gauge(footing).of(thickness_ratio)) > 1:
            wanted = max(footing.thickness * min(ratio, 4) ** 0.4, footing.thickness + 1)
            footing = self.with_thickness(footing, min(wanted, most))
        return footing

    def widened(self, draft: Footing, outline_at: Callable[[float], Outline | None], least: float) -> Footing:
        """The first of the outlines, by their overhang from `least`, that passes; or else the nearest miss."""
        for _ in range(ROUNDS):
            draft = self.thickened(self._least_plan(draft, outline_at, least))
            gauge = self.gauge(draft)
            if gauge.of(soil_ratio) <= 1 and gauge.stands:
                break
            if gauge.loaded.flexible and gauge.of(soil_ratio) < 2:
                # A stiffer plate spreads the peaks under its columns.
                draft = self.with_thickness(draft, min(1.3 * draft.thickness, self._greatest_thickness(draft)))
        return draft

    def spread_footing(self, draft: Footing) -> Footing:
        """Under a wall, the lightest of a few proportions."""
        spot = self.spot(draft)
        walled, plate = any(seat.stretches for seat in spot.seats), bend_apart(spot.seats)
        if plate and not walled:
            span = float(np.median(_spans(np.array([seat.centre for seat in spot.seats]))))
            draft = self.with_thickness(draft, span / PLATE_SPAN_OVER_THICKNESS)
        draft = self._bare(draft, spot)
        if plate or not walled:
            return self.widened(draft, spot.around, LEAST_OVERHANG)
        tried = (self.widened(draft, replace(spot, lean=lean).around, LEAST_OVERHANG) for lean in LEANS)
        return min(tried, key=lambda footing: (max(self.gauge(footing).of(soil_ratio), 1.0), volume(footing)))

    def strip_network(self, draft: Footing) -> Footing:
        spot = self.spot(draft)
        return self.widened(self._bare(draft, spot), spot.strips, LEAST_STRIP_OVERHANG)

    @staticmethod
    def _bare(draft: Footing, spot: Spot) -> Footing:
        return replace(draft, outline=Outline.of(spot.feet.convex_hull.buffer(0.1, join_style="mitre")), piles=())

    def _greatest_thickness(self, footing: Footing) -> float:
        if len(footing.carries) <= 2 or any(self.base.seats[node].stretches for node in footing.carries):
            return GREATEST_THICKNESS
        by_span = THICKEST_PLATE * _spans(np.array(footing.carries)[:, :2]).max()
        return float(np.clip(by_span // THICKNESS_STEP * THICKNESS_STEP, THICK_ENOUGH, GREATEST_THICKNESS))

    def _least_plan(self, draft: Footing, outline_at: Callable[[float], Outline | None], least: float) -> Footing:
        plate = bend_apart([self.base.seats[node] for node in draft.carries])
        step = PLATE_OVERHANG_STEP if plate else self.base.settings.foundations.size_step / 2

        @cache
        def attempt(index: int) -> tuple[float, Footing] | None:
            if (outline := outline_at(least + index * step)) is None or outline.polygon.area > self.largest_area:
                return None
            gauge = self.gauge(footing := replace(draft, outline=outline))
            ratio = gauge.of(soil_ratio)
            return (ratio if ratio > 1 or not gauge.loaded.flexible or gauge.stands else 1.5), footing

        def enough(index: int) -> bool:
            return (tried := attempt(index)) is None or tried[0] <= 1

        last = math.ceil((GREATEST_OVERHANG - least) / step)
        low, high, misses = -1, 0 if plate else last // 8, []
        while not enough(high) and high < last:
            misses.append(high)
            low, high = high, min(2 * high + 1, last)
        while enough(high) and high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if enough(middle) else (middle, high)
        found = [tried for index in (*misses, low, high) if index >= 0 and (tried := attempt(index))]
        # A much wider footing that is hardly better is no better.
        return min(found, key=lambda tried: (tried[0] > 1, round(tried[0], 1)))[1] if found else draft


def volume(footing: Footing) -> float:
    return round(footing.outline.polygon.area * footing.thickness, -4)


def _spans(centres: Array) -> Array:
    """From each support to the nearest other."""
    return np.asarray(KDTree(centres).query(centres, k=2)[0])[:, 1]


def _trespass(feet: BaseGeometry, room: BaseGeometry) -> float:
    return float(shapely.distance(room, shapely.points(shapely.get_coordinates(feet))).max())
