"""Where a continuous bar is cut and lapped, so that its pieces come from stock in round lengths."""

import math
from dataclasses import dataclass
from itertools import pairwise

from bimnsr.design.beams import anchorage
from bimnsr.design.beams.reinforcing.faces import Face
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.lanes import Lanes
from bimnsr.design.beams.shape import TOP, Bay, Seat
from bimnsr.nsr10 import development, seismic_beams

PLAY = 600.0  # that a habitual place for a lap has beyond the lap's length
SHORTEST_PIECE = 1500.0
HOOK_DIAMETERS = 17.0  # that a hook adds to a piece


@dataclass(frozen=True, slots=True)
class Window:
    """A lap `length` long may lie anywhere from `start` to `end`. In a `column` both pieces are hooked instead."""

    start: float
    end: float
    length: float
    column: Seat | None = None


def windows_for(group: Group, face: Face, lanes: Lanes, start: float, end: float) -> list[Window]:
    """As few as the stock allows between the ends of a bar, hooks unrolled: habitual places, or else lawful ones."""
    stock = max(group.settings.detailing.stock_lengths)
    if end - start <= stock:
        return []
    hook = HOOK_DIAMETERS * face.size.diameter
    first, last = (stop.face for stop in face.stretch.stops)
    tiers: list[list[Window]] = [[], [], [], []]
    for bay in group.shape.bays:
        a, b = max(bay.start, first), min(bay.end, last)
        if b > a:
            for tier, found in zip((0, 1, 3), _in_span(group, face, lanes, bay, a, b), strict=True):
                tiers[tier] += [window for window in found if window.end - window.start >= window.length]
    inner = [seat for seat in group.shape.seats if seat.rigid and first < seat.at < last]
    tiers[2] = [Window(seat.near - hook, seat.far + hook, seat.far - seat.near + 2 * hook, seat) for seat in inner]
    chosen: list[Window] = []
    while end - start > stock:
        after = max(start + SHORTEST_PIECE, chosen[-1].end if chosen and chosen[-1].column else start)
        reachable = ([w for w in tier if w.start + w.length <= start + stock and w.end > after] for tier in tiers)
        ahead = ([w for w in tier if min(w.end, start + stock) - w.length > after] for tier in reachable)
        if not (some := next(filter(None, ahead), None)):
            break
        chosen.append(max(some, key=lambda window: min(window.end, start + stock)))
        start = min(chosen[-1].end, start + stock) - chosen[-1].length
    return chosen


def _in_span(group: Group, face: Face, lanes: Lanes, bay: Bay, a: float, b: float) -> list[list[Window]]:
    """The habitual windows, the lawful one, and the whole span."""
    shape = group.shape
    hinge = seismic_beams.HINGE_DEPTHS * shape.web_at((a + b) / 2).h + 1
    left, right = (hinge * confined for confined in bay.confined)
    clear = (max(a, bay.start + left), min(b, bay.end - right))
    lawful = clear if shape.grade == "DES" else (a + 1, b - 1)
    width = max(_lap(group, face, lanes, *clear) + PLAY, bay.length / 4)
    if bay.cantilever:
        habitual = []
    elif (face.stretch.face == TOP) != shape.tie:
        middle = (bay.start + bay.end) / 2
        habitual = [(max(middle - width / 2, lawful[0]), min(middle + width / 2, lawful[1]))]
    else:
        habitual = [(max(clear[0], lawful[0]), min(clear[0] + width, lawful[1]))]
        habitual += [(max(clear[1] - width, lawful[0]), min(clear[1], lawful[1]))]
    tiers = (habitual, [] if bay.cantilever else [lawful], [(a, b)])
    return [[Window(start, end, _lap(group, face, lanes, start, end)) for start, end in tier] for tier in tiers]


def _lap(group: Group, face: Face, lanes: Lanes, start: float, end: float) -> float:
    shape, db, step = group.shape, face.size.diameter, group.settings.detailing.length_step
    pitch = min(b - a for a, b in pairwise(lanes.continuous)) - lanes.width
    for baston in face.bastones:
        if baston.start < end and baston.end > start:
            pitch = min(pitch, abs(face.z(inner=True) - face.z()) if baston.inner else face.pitch)
    cb = anchorage.confining_distance(db, group.cover + db, pitch)
    fc, top = anchorage.concrete_strength(shape, start, end), shape.is_top_bar(start, end, face.z())
    return math.ceil(development.tension_lap(db, group.fy, fc, cb, top=top) / step) * step


def cut(
    group: Group, windows: list[Window], starts: tuple[float, float], ends: tuple[float, float]
) -> list[tuple[float, float]]:
    """The start and end of each piece, for the lane whose hooks reach farthest.

    `starts` and `ends` bound where the lanes' bars begin and finish when their hooks are unrolled. The other lanes
    get pieces of the same lengths, which makes their outer laps longer.
    """
    detailing = group.settings.detailing
    stock = max(detailing.stock_lengths)
    least, needed = [], ends[1]
    for window in reversed(windows):
        needed = max(needed - stock + window.length, window.start + window.length)
        least.append(needed)
    pieces, start = [], starts[0]
    for index, (window, soonest) in enumerate(zip(windows, reversed(least), strict=True)):
        latest = min(window.end - (starts[1] - starts[0]) * (index == 0), start + stock)
        soonest = min(soonest + (ends[1] - ends[0]) * (index == len(windows) - 1), max(latest, soonest))
        end = start + _round_length(group, soonest - start, latest - start, longest=True)
        pieces.append((start, end))
        start = end - window.length
    earliest = max(windows[-1].start + ends[1] - ends[0], ends[1] - stock)
    return [*pieces, (ends[1] - _round_length(group, ends[1] - start, ends[1] - earliest, longest=False), ends[1])]


def _round_length(group: Group, least: float, most: float, *, longest: bool) -> float:
    """A stock length if one is in range and wastes nothing, or else the roundest multiple that is."""
    detailing = group.settings.detailing
    if longest and (whole := [length for length in detailing.stock_lengths if least <= length <= most]):
        return max(whole)
    for step in (detailing.lapped_length_step, detailing.length_step, 10.0):
        length = math.floor(most / step + 1e-6) * step if longest else math.ceil(least / step - 1e-6) * step
        if least - 0.01 <= length <= most + 0.01:
            return length
    return least
