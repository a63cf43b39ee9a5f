"""What a rib must resist along its length: as a continuous beam, as a strip of a waffle, or as a cross rib."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial

import numpy as np
import shapely

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.envelopes import AT_TIPS, envelope, factored
from bimnsr.analysis.floors.heads import heads
from bimnsr.analysis.floors.lines import seen
from bimnsr.analysis.floors.plate_field import Field, bar_moments, plate_field
from bimnsr.mechanics.continuous_beam import continuous_beam
from bimnsr.model.geometry import Array
from bimnsr.model.ribs import Joist
from bimnsr.nsr10.joists import cross_rib_actions

STATION_SPACING = 250.0
LEAST_STATIONS = 8  # in a span
LOAD_CASES = ("D", "L", "Lr", "G", "F")


@dataclass(frozen=True, slots=True, eq=False)
class RibDemand:
    """Factored magnitudes at `x` from the rib's start, and service moments: `dead`, and `live` in two patterns."""

    x: Array
    sagging: Array
    hogging: Array
    shear: Array
    dead: Array
    live: Array

    def moment(self, top: bool) -> Array:
        return self.hogging if top else self.sagging


@dataclass(frozen=True, slots=True)
class Lane:
    """Where a rib starts in its deck, as seen in its own `direction`."""

    direction: int
    along: float
    across: float

    @classmethod
    def of(cls, deck: Deck, joist: Joist) -> "Lane":
        start, end = deck.local(np.array([joist.start, joist.end]))[:, :2]
        direction = int(np.abs(end - start).argmax())
        return cls(direction, *seen(start, direction).tolist())

    def plan(self, x: Array, aside: float = 0.0) -> Array:
        return seen(np.column_stack([self.along + x, np.full(len(x), self.across + aside)]), self.direction)


class RibDemands:
    def __init__(self, deck: Deck, joists: Sequence[Joist]) -> None:
        self._deck, self._panels = deck, {panel.slab.id: panel for panel in deck.panels}
        self._lanes: dict[str, list[float]] = {slab: [] for slab in self._panels}
        for rib in (joist for joist in joists if joist.kind == "rib"):
            for slab in rib.slabs:
                self._lanes[slab].append(Lane.of(deck, rib).across)
        self.of = cache(self._find)

    @cached_property
    def _field(self) -> Field:
        return plate_field(self._deck)

    def _find(self, joist: Joist) -> RibDemand:
        x, lane = stations(joist), Lane.of(self._deck, joist)
        panels = [self._panels[slab] for slab in joist.slabs]
        if joist.kind == "cross_rib":
            return _across_ribs(joist, x, panels)
        if self._deck.slab.system == "waffle":
            return _through_heads(self._deck, lane, _of_waffle(joist, x, lane, self._field))
        loads = _line_loads(joist, x, lane, panels, self._lanes)
        return _continuous(
            tuple(x.tolist()), tuple(supports(joist).tolist()), loads.round(9).tobytes(), self._deck.tip_share
        )


def supports(joist: Joist) -> Array:
    return np.array(joist.bearings).reshape(-1, 2).mean(axis=1).round(1)


def stations(joist: Joist) -> Array:
    spans = [
        np.linspace(a, b, 2 * math.ceil(max((b - a) / STATION_SPACING, LEAST_STATIONS) / 2) + 1) for a, b in joist.spans
    ]
    return np.unique(np.concatenate([*spans, supports(joist)]).round(1))


def _strip(joist: Joist, offsets: Array) -> tuple[float, float]:
    """How far to each side a rib takes what stands on the floor: half way to the next, and half its breadth at least.

    `offsets` lead to the ribs of its panel. Where a beam stands for the next rib, the breadth tells how far that is.
    """
    gaps = [float(side[side > joist.width / 2].min(initial=np.inf)) for side in (-offsets, offsets)]
    widest = 2 * joist.breadth - min(*gaps, joist.breadth)
    before, after = (max(gap if gap < 2 * joist.breadth else widest, joist.breadth) / 2 for gap in gaps)
    return before, after


def _line_loads(joist: Joist, x: Array, lane: Lane, panels: list[Panel], lanes: Mapping[str, list[float]]) -> Array:
    """By case, between each station and the next."""
    middles = shapely.points(lane.plan((x[:-1] + x[1:]) / 2))
    owner = np.array([shapely.distance(panel.figure, middles) for panel in panels]).argmin(axis=0)
    loads = np.zeros((len(LOAD_CASES), len(x) - 1))
    for number, panel in enumerate(panels):
        before, after = _strip(joist, np.array(lanes[panel.slab.id]) - lane.across)
        cells = np.asarray(shapely.box(*lane.plan(x[:-1], -before).T, *lane.plan(x[1:], after).T))
        for load in panel.loads:
            if load.figure is None:
                widths = joist.breadth * (owner == number)
            else:
                widths, met = np.zeros(len(cells)), shapely.intersects(load.figure, cells)
                widths[met] = shapely.area(shapely.intersection(load.figure, cells[met])) / np.diff(x)[met]
            loads[LOAD_CASES.index(load.case)] += load.value * widths
    return loads


@lru_cache(maxsize=512)
def _continuous(places: tuple[float, ...], held: tuple[float, ...], packed: bytes, tips: float) -> RibDemand:
    x, at = np.array(places), np.array(held)
    dead, live, roof, hail, water = np.frombuffer(packed).reshape(len(LOAD_CASES), -1)
    span = np.searchsorted(at, (x[:-1] + x[1:]) / 2)
    rows = [("D", dead), ("G", hail)]
    patterned = (("L", live), ("Lr", roof), ("F", water))
    rows += [(case, load * (span == n)) for case, load in patterned if load.any() for n in np.unique(span)]
    for number, tip in ((0, 0), (len(at), -1)):
        at_tip = np.zeros_like(dead)
        at_tip[tip] = tips * float((dead * np.diff(x))[span == number].sum()) / np.diff(x)[tip]
        rows.append((AT_TIPS, at_tip))
    variable = live + np.maximum(roof, hail)
    patterns = [variable * (span % 2 == parity) for parity in (0, 1)]
    found = continuous_beam(x, at, np.array([*(load for _, load in rows), *patterns]))
    cases = [case for case, _ in rows]
    moments, shears = envelope(cases, found.moments[:-2]), envelope(cases, found.shears[:-2])
    sagging, hogging = (np.where(moment > 1.0, moment, 0.0) for moment in (moments.high, -moments.low))
    return RibDemand(x, sagging, hogging, np.maximum(shears.high, -shears.low), moments.dead, found.moments[-2:])


def _of_waffle(joist: Joist, x: Array, lane: Lane, field: Field) -> RibDemand:
    points, k, moments = lane.plan(x), lane.direction, field.moments
    most, least, dead, *live = field.at(points, moments.high, moments.low, moments.dead, *moments.live)
    sagging, hogging = bar_moments(most, least, k)
    # What the plate leaves at an end that nothing restrains is the error of its mesh.
    near_end = np.minimum(x, joist.length - x) < joist.depth + max((b - a for a, b in joist.bearings), default=0.0)
    built_in = len(joist.bearings) == 1
    ends = np.where(near_end & (np.minimum(x, joist.length - x) < joist.depth / 2), 0.0, 1.0)
    hogging, shear, b = hogging * (ends if built_in else ~near_end), np.abs(field.shears(points, k)), joist.breadth
    return RibDemand(x, b * sagging * ends, b * hogging, b * shear, b * dead[:, k], b * np.array(live)[:, :, k])


def outside_heads(deck: Deck, lane: Lane, x: Array, values: Array, within: int = 0) -> Array:
    """In the solid heads, the values at the last stations outside them, or at so many stations `within`."""
    solid = shapely.union_all(list(heads(deck).values()))
    outside = ~np.asarray(shapely.intersects_xy(solid, *lane.plan(x).T))
    outside = np.convolve(outside, np.ones(2 * within + 1), "same") > 0
    return np.interp(x, x[outside], values[outside]) if outside.any() else 0 * values


def _through_heads(deck: Deck, lane: Lane, demand: RibDemand) -> RibDemand:
    """What more a head takes is for its band, and is checked over the whole column strip."""
    if not deck.columns:
        return demand
    kept = partial(outside_heads, deck, lane, demand.x)
    sagging, hogging = np.minimum(kept(demand.sagging), demand.sagging), kept(demand.hogging, 1)
    return RibDemand(
        demand.x, sagging, hogging, kept(demand.shear), kept(demand.dead), np.array([*map(kept, demand.live)])
    )


def _across_ribs(joist: Joist, x: Array, panels: list[Panel]) -> RibDemand:
    """C.8.13.3.2, at every rib that has a neighbour on both sides, under the heaviest of the panels' mean loads."""
    spacing = panels[0].slab.rib_sizes.spacing
    moment, shear = cross_rib_actions(max(map(_mean_pressure, panels)) * spacing * joist.breadth, spacing)
    share = np.zeros(len(x))
    for start, end in joist.spans:
        share += np.clip(np.minimum(x - start, end - x) / spacing, 0.0, 1.0)
    nothing = np.zeros(len(x))
    return RibDemand(x, moment * share, nothing, np.where(share > 0, shear, 0.0), nothing, np.zeros((2, len(x))))


def _mean_pressure(panel: Panel) -> float:
    means: Counter[str] = Counter()
    for load in panel.loads:
        means.update({load.case: load.value * (1.0 if load.figure is None else load.figure.area / panel.figure.area)})
    return sum(factored(dict(means)))
