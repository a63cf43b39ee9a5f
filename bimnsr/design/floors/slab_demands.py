"""What a solid panel must resist, at stations along lines in each of its deck's two directions."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.lines import edges, facing, limits, seen, stretches
from bimnsr.analysis.floors.plate_field import Field, bar_moments, plate_field
from bimnsr.design.floors.coefficient_method import Tabled, tabled
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10.deflection import cracking_moment
from bimnsr.nsr10.slabs import CORNER_REACH, DISCONTINUOUS_EDGE_SHARE

LINE_SPACING = 700.0
STATION_SPACING = 300.0
WINDOW = 500.0  # to each side of a line: the width over which its moments and its steel are averaged
NARROWEST_WINDOW = 300.0
END_ZONE = 200.0  # beside an edge, where bars that end there take no sagging or twisting moment
BAR_SHORTFALL = 59.0  # from a free edge to where bars begin, with their cover and their nudges
NEGLIGIBLE = 0.1  # of the cracking moment: hogging that needs no top steel
PROBE = 5.0
PAST_COLUMNS = 600.0  # from their centres, within which the edge of a slab sags with its spans
BEYOND_BEAM = 900.0
TWO_WAY_RATIO = 2.0  # C.13.1.6.2


@dataclass(frozen=True, slots=True, eq=False)
class Stations:
    """Stations of one `line` follow each other. `low` and `high` are the panel's clear limits across each of them.

    `inward` is +1 or −1 at the face of a beam and 0 elsewhere, and `inset` the distance to the line's nearer end.
    Moments and shear are factored, per width. `tabled` marks the moments that C.13.9 gave and not the plate.
    `onward` marks the faces beyond whose beam the floor goes on, and `by_free_edge` the stations near a free edge.
    """

    along: Array
    across: Array
    line: NDArray[np.intp]
    low: Array
    high: Array
    inward: Array
    inset: Array
    sagging: Array
    hogging: Array
    shear: Array
    tabled: tuple[Mask, Mask]
    onward: Mask
    by_free_edge: Mask

    @property
    def inner(self) -> Mask:
        """Those far enough from the ends of their lines for the bottom bars to work."""
        return self.inset >= min(END_ZONE, 0.9 * float(self.inset.max()))

    def windows(self, direction: int) -> Array:
        """Three places of the deck's plan across each station: all the first ones, and so on."""
        return _plan(self.along, _window(self.across, self.low, self.high), direction)

    def moment(self, top: bool) -> Array:
        return self.hogging if top else self.sagging


@dataclass(frozen=True, slots=True, eq=False)
class Sag:
    """The place of a panel's greatest deflection, with the gross section's `dead` and `live` ones.

    `moments` are the greatest service moments per width that crack it, by direction, at the bottom and at the top.
    """

    place: Array
    span: float
    cantilever: bool
    dead: float
    live: float
    moments: Array


@dataclass(frozen=True, slots=True, eq=False)
class PanelDemand:
    """`main` is the direction in which it bends most."""

    stations: tuple[Stations, Stations]
    sag: Sag
    two_way: bool
    main: int
    table: Tabled | None


def slab_demands(deck: Deck) -> dict[Panel, PanelDemand]:
    """Of the panels that have some slab between their beams."""
    return dict(zip(open_panels(deck), _demands(_Equal(deck, plate_field(deck))), strict=True))


def open_panels(deck: Deck) -> list[Panel]:
    return [panel for panel in deck.panels if not panel.clear.is_empty]


class _Equal:
    """Decks of equal floors have one field and one frame, and so the same demands."""

    def __init__(self, deck: Deck, field: Field) -> None:
        self.deck, self.field = deck, field
        self._key = (field, deck.frame, tuple(m.section for m in deck.members), deck.slab.concrete)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Equal) and self._key == other._key


@lru_cache(maxsize=32)
def _demands(equal: _Equal) -> tuple[PanelDemand, ...]:
    return tuple(_demand(equal.deck, panel, equal.field) for panel in open_panels(equal.deck))


def _demand(deck: Deck, panel: Panel, field: Field) -> PanelDemand:
    x0, y0, x1, y1 = panel.clear.bounds
    short, long = sorted((x1 - x0, y1 - y0))
    two_way = bool(panel.columns) or (panel.span is None and long <= TWO_WAY_RATIO * short)
    found = [_stations(deck, panel, field, direction) for direction in (0, 1)]
    table = tabled(deck, panel)
    if table:
        found = [_with_table(stations, table, direction) for direction, stations in enumerate(found)]
    if two_way:
        found = _with_corners(deck, panel, found, CORNER_REACH * long)
    first, second = (_with_edges(panel, stations) for stations in found)
    peaks = [max(stations.sagging.max(), stations.hogging.max() / 2) for stations in (first, second)]
    return PanelDemand((first, second), _sag(deck, panel, field, first), two_way, int(np.argmax(peaks)), table)


def _places(deck: Deck, panel: Panel, direction: int) -> Array:
    """A row for each station: along, across, its line, its inset, −1, 0 or 1 at the line's ends, and its two limits."""
    figure = facing(panel.clear, direction)
    outline, (_, low, _, high) = edges(figure), figure.bounds
    count = 2 * math.ceil((high - low) / LINE_SPACING / 2 + 0.5) - 1  # odd, so that one is in the middle
    lines = list(np.linspace(low, high, 2 * count + 1)[1::2])
    lines += [float(seen(np.array(column.end[:2]) @ deck.turn, direction)[1]) for column in panel.columns]
    lines += [part.representative_point().y for part in getattr(figure, "geoms", ())]
    places = np.unique(np.clip(lines, low + PROBE, high - PROBE))
    cut = [(c, a, b) for c, parts in zip(places, stretches(outline, places), strict=True) for a, b in parts]
    if panel.columns:  # what is left between a column and the edge of the slab is its cover
        cut = [(c, a, b) for c, a, b in cut if b - a > END_ZONE] or cut
    rows = np.array(
        [
            (along, across, number, min(along - a, b - along), (along < a + 1) - int(along > b - 1))
            for number, (across, a, b) in enumerate(cut)
            for along in np.linspace(
                a + 0.5, b - 0.5, 2 * max(math.ceil((b - a) / STATION_SPACING / 2), 2) + 1
            ).tolist()
        ]
    )
    # Bars stop short of an edge, so a station's width is what the panel has a little before it and after it too.
    reach = np.minimum(rows[:, 3] - 0.25, BAR_SHORTFALL)
    backs, ons = zip(
        *(limits(outline[:, :, ::-1], rows[:, 1], rows[:, 0] + way * reach) for way in (-1, 1)), strict=True
    )
    below, above = np.maximum(*backs), np.minimum(*ons)
    widths = np.where(np.isfinite(above - below), above - below, -1.0)
    return np.column_stack([rows, below, above])[widths >= min(NARROWEST_WINDOW, 0.9 * float(widths.max()))]


def _stations(deck: Deck, panel: Panel, field: Field, direction: int) -> Stations:
    along, across, line, inset, end, low, high = _places(deck, panel, direction).T
    window, plan = _window(across, low, high), partial(_plan, direction=direction)
    beyond = plan(along - PROBE * end, across).T
    inward = end * shapely.contains_xy(deck.beams, *beyond)
    free = (end != 0) & ~shapely.contains_xy(deck.frame, *beyond) & ~shapely.contains_xy(deck.figure, *beyond)
    found = field.at(plan(along, window), field.moments.high, field.moments.low)
    most, least = (moments.reshape(3, -1, 3).mean(axis=0) for moments in found)
    sagging, hogging = bar_moments(most, least, direction)
    to_free = np.where((line[:, None] == line) & free, np.abs(along[:, None] - along), np.inf).min(axis=1)
    hogging = np.where(to_free < END_ZONE, np.maximum(-least[:, direction], 0.0) * (to_free > BAR_SHORTFALL), hogging)

    half = _half_lengths(line, along)
    sagging = sagging * (inset >= np.minimum(END_ZONE, 0.9 * half))
    shears = field.shears(plan(along + inward * np.minimum(panel.slab.thickness, half), window), direction)
    shear, none = np.abs(shears.reshape(3, -1).mean(axis=0) * inward), np.zeros(len(along), dtype=bool)
    onward = (inward != 0) & shapely.contains_xy(deck.figure, *plan(along - BEYOND_BEAM * end, across).T)
    places = (along, across, line.astype(np.intp), low, high, inward, inset)
    return Stations(*places, sagging, hogging, shear, (none, none), onward, to_free < END_ZONE)


def _window(across: Array, low: Array, high: Array) -> Array:
    return np.linspace(np.maximum(across - WINDOW, low), np.minimum(across + WINDOW, high), 7)[1::2]


def _plan(along: Array, across: Array, direction: int) -> Array:
    return seen(np.stack(np.broadcast_arrays(along, across), axis=-1), direction).reshape(-1, 2)


def _half_lengths(line: Array, along: Array) -> Array:
    same = line[:, None] == line
    return np.asarray(np.where(same, along, -np.inf).max(axis=1) - np.where(same, along, np.inf).min(axis=1)) / 2


def _with_table(stations: Stations, table: Tabled, direction: int) -> Stations:
    """The middle strip takes the moments of C.13.9 where they are more than the plate's."""
    strip = np.abs(stations.across - table.centre[1 - direction]) <= table.spans[1 - direction] / 4 + 1.0
    middle = strip & (np.abs(stations.along - table.centre[direction]) < STATION_SPACING / 2)
    first, last = table.continuous[direction]
    faces = strip & ((stations.inward > 0) & first | (stations.inward < 0) & last)
    sagging, hogging = table.positive[direction] * middle, table.negative[direction] * faces
    return replace(
        stations,
        sagging=np.maximum(stations.sagging, sagging),
        hogging=np.maximum(stations.hogging, hogging),
        shear=np.maximum(stations.shear, table.shear[direction] * (stations.inward != 0)),
        tabled=(sagging > stations.sagging, hogging > stations.hogging),
    )


def _with_corners(deck: Deck, panel: Panel, found: list[Stations], reach: float) -> list[Stations]:
    """C.13.3.6: an outside corner on beams takes the panel's greatest positive moment at both faces."""
    ends = panel.supports[np.ptp(panel.supports, axis=1).any(axis=1)].reshape(-1, 2)
    shared = ends[(np.linalg.norm(ends[:, None] - ends, axis=2) < END_ZONE).sum(axis=1) > 1]
    corners = [end for end in np.unique(shared, axis=0) if _is_outside_corner(deck.figure, end)]
    peak = max(float(stations.sagging.max()) for stations in found)
    result = []
    for direction, stations in enumerate(found):
        plan = seen(np.column_stack([stations.along, stations.across]), direction)
        near = [np.abs(plan - corner).max(axis=1) <= reach for corner in corners]
        moment = peak * (np.any(near, axis=0) & (stations.inset >= END_ZONE))
        tabled_below, tabled_above = stations.tabled
        result.append(
            replace(
                stations,
                sagging=np.maximum(stations.sagging, moment),
                hogging=np.maximum(stations.hogging, moment),
                tabled=(tabled_below & (moment <= stations.sagging), tabled_above & (moment <= stations.hogging)),
            )
        )
    return result


def _is_outside_corner(floor: BaseGeometry, place: Array) -> bool:
    around = shapely.Point(place).buffer(END_ZONE, quad_segs=2)
    return bool(around.intersection(floor).area < 0.4 * around.area)


def _with_edges(panel: Panel, stations: Stations) -> Stations:
    """C.13.9.4.2: every edge on a beam takes some hogging, for the restraint that the knife edge leaves out."""
    peaks = np.zeros(stations.line.max() + 1)
    np.maximum.at(peaks, stations.line, stations.sagging)
    hogging = np.maximum(stations.hogging, DISCONTINUOUS_EDGE_SHARE * peaks[stations.line] * (stations.inward != 0))
    h = panel.slab.thickness
    least = NEGLIGIBLE * cracking_moment(panel.slab.concrete.fc, h**3 / 12, h / 2)
    # A cantilever has nothing else to stand on, however little it carries.
    plan_held = not panel.held.buffer(-PROBE).is_empty
    return replace(stations, hogging=hogging * ((hogging > least) | ((stations.inward != 0) & (not plan_held))))


def _sag(deck: Deck, panel: Panel, field: Field, stations: Stations) -> Sag:
    points = np.column_stack([stations.along, stations.across])
    deflections, moments = field.deflections, field.moments
    dead, live, *service = field.at(points, deflections.dead, deflections.live[0], *(moments.dead + moments.live))
    frame = shapely.clip_by_rect(deck.frame, *panel.figure.buffer(END_ZONE).bounds)
    places = np.asarray(shapely.points(points))
    reach = np.asarray(shapely.distance(places, deck.frame if frame.is_empty else frame))
    beyond = ~np.asarray(shapely.dwithin(panel.held, places, PAST_COLUMNS if panel.columns else LINE_SPACING / 4))
    beyond &= deck.cast.boundary.dwithin(panel.clear, PROBE)  # a cantilever has a free edge
    spans = np.where(beyond, reach[beyond].max(initial=0.0), 2 * reach[~beyond].max(initial=0.0))
    worst = int(((dead + live) / np.maximum(spans, panel.slab.thickness)).argmax())
    peaks = np.maximum(np.array([service[0][:, :2].max(axis=0), -service[1][:, :2].min(axis=0)]), 0.0).T
    return Sag(points[worst], float(spans[worst]), bool(beyond[worst]), float(dead[worst]), float(live[worst]), peaks)
