"""The bars of one stretch: its continuous bars, and the *bastones* that the envelope adds to them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bimnsr.design.beams import anchorage
from bimnsr.design.beams.reinforcing.berths import needed_length, nesting
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.lanes import Lanes
from bimnsr.design.beams.reinforcing.levels import Levels
from bimnsr.design.beams.reinforcing.needs import strength
from bimnsr.design.beams.reinforcing.runs import Run, Stretch
from bimnsr.design.beams.shape import TOP
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import development, flexure, joints, seismic_beams

JOINED_GAP = 400.0  # bastones with less between them are one
SHORTEST = 1500.0  # about the support, or the middle of where it is needed
NEAR_END = 300.0  # a bastón that ends nearer than this to the end of its stretch is hooked there
PAST_SUPPORT = 100.0
FIXED_ZONE = (
    1 / 4,
    1 / 8,
)  # of the span, where fixed bastones are fully stressed: about its middle, and from its faces


@dataclass(frozen=True, slots=True)
class Baston:
    """An infinite end goes to the stretch's stop."""

    start: float
    end: float
    count: int
    inner: bool


@dataclass(frozen=True, slots=True)
class Face:
    """`lanes` are those of the continuous bars. Bastones take `places` in the outer layer, then the inner one."""

    stretch: Stretch
    size: BarSize
    extra_size: BarSize
    levels: Levels
    lanes: tuple[int, ...]
    places: tuple[float, ...]
    inner_places: tuple[float, ...]
    pitch: float
    bastones: tuple[Baston, ...] = ()

    def ys(self, baston: Baston) -> tuple[float, ...]:
        places = self.inner_places if baston.inner else self.places
        if baston.inner and baston.count == 1 and len(places) > 2:
            return places[2:3]
        return tuple(sorted(places[: baston.count]))

    def z(self, inner: bool = False) -> float:
        return self.stretch.z(self.levels.inner if inner and self.levels.inner else self.levels.outer)

    def with_inner_places(self, free: Mask) -> "Face":
        return replace(self, inner_places=tuple(y for y, keep in zip(self.inner_places, free, strict=True) if keep))

    def extras_at(self, x: Array) -> Array:
        count = np.zeros(len(x))
        for baston in self.bastones:
            count[(x >= baston.start) & (x <= baston.end)] += baston.count
        return count


def laid_out(stretch: Stretch, sizes: tuple[BarSize, BarSize], levels: Levels, lanes: Lanes, count: int) -> Face:
    total = len(lanes.continuous)
    own = tuple(round(i * (total - 1) / (count - 1)) for i in range(count))
    middle = sum(lanes.sides) / 2
    places = [*lanes.extra, *(lanes.centre(lane) for lane in range(total) if lane not in own)]
    inward = sorted((lanes.centre(lane) for lane in range(1, total - 1)), key=lambda y: round(abs(y - middle) / 20))
    places.sort(key=lambda y: round(abs(y - middle) / 20))
    inner = (*lanes.sides, *inward) if levels.inner else ()
    return Face(stretch, *sizes, levels, own, tuple(places), inner, lanes.least_pitch)


def resistance(group: Group, face: Face, extras: Array) -> tuple[Array, Array, Array]:
    """φMn, area and d at the stretch's stations, with some number of bastones."""
    size = group.stations.sections[np.array(face.stretch.part)]
    area = len(face.lanes) * face.size.area + extras * face.extra_size.area
    outer_d = size.h - face.levels.outer - _lost_depth(group, face.stretch)
    deeper = np.maximum(extras - len(face.places), 0) * face.extra_size.area
    d = outer_d - deeper * ((face.levels.inner or face.levels.outer) - face.levels.outer) / area
    return strength(size, area, d, outer_d, group.fy), area, d


def _lost_depth(group: Group, stretch: Stretch) -> float:
    return max(abs(group.shape.webs[i].level(stretch.face) - stretch.level) for i in stretch.webs)


def with_bastones(group: Group, run: Run, face: Face, moment: Array) -> tuple[Face, bool]:
    """And whether they are enough. `moment` is the φMn needed at the stretch's stations."""
    size = group.stations.sections[np.array(face.stretch.part)]
    strengths, area, d = resistance(group, face, np.arange(len(face.places) + len(face.inner_places) + 1.0)[:, None])
    allowed = np.maximum((area <= seismic_beams.MAX_STEEL_RATIO * size.b * d).sum(axis=0) - 1, 0)
    moment, fixed = _as_fixed(group, run, face, moment / _developed(group, face), strengths)
    wanted = (strengths < moment).sum(axis=0)
    count = np.minimum(wanted, np.where(fixed, len(strengths) - 1, allowed))
    bastones = []
    for inner, base in enumerate((0, len(face.places))):
        room = len(face.inner_places if inner else face.places)
        edges = np.flatnonzero(np.diff((count > base) & (room > 0), prepend=False, append=False)).tolist()
        found = []
        for first, stop in zip(edges[::2], edges[1::2], strict=True):
            bars = min(int(count[first:stop].max()) - base, room)
            weak, strong = strengths[base, first:stop], strengths[base + bars, first:stop]
            share = np.clip((moment[first:stop] - weak) / np.maximum(strong - weak, 1.0), 0.0, 1.0)
            found.append(Baston(*_extent(group, face, first, share, bool(inner)), bars, bool(inner)))
        bastones += _joined(found)
    return replace(face, bastones=tuple(bastones)), bool((wanted <= count).all())


def _developed(group: Group, face: Face) -> Array:
    """The share of their strength that hooked bars have near the ends of a stretch."""
    x, db = group.stations.x[face.stretch.stations], max(face.size.diameter, face.extra_size.diameter)
    share = np.ones(len(x))
    for stop in face.stretch.stops:
        if not stop.straight and not stop.full and (stop.seat or stop.limit in (group.shape.start, group.shape.end)):
            needed = needed_length(group, stop, np.array([stop.web.y0 + group.cover + db]), db)
            room = np.abs(stop.limit - x) - development.HOOK_TAIL_COVER - nesting(stop, face.stretch.face, db)
            share = np.minimum(share, room / needed)
    return np.maximum(share, 0.25)


def _as_fixed(group: Group, run: Run, face: Face, moment: Array, strengths: Array) -> tuple[Array, Mask]:
    """The moments that call for the engineer's bastones and for no others; and the stations where they are fixed."""
    stations, part, side = group.stations, face.stretch.stations, face.stretch.face
    counts = np.array([-1 if (bars := one.extra(side)) is None else bars.count for one in run.fixed])
    count = np.minimum(counts[stations.web[part] - run.webs.start], len(strengths) - 1)
    if (count < 0).all():
        return moment, count >= 0
    zones = []
    for bay in group.shape.bays:
        reach = FIXED_ZONE[side] * bay.length
        centres = [x for x, _, seat in bay.ends if seat] if side == TOP else [(bay.start + bay.end) / 2]
        zones += [(max(x - reach, bay.start), min(x + reach, bay.end)) for x in centres]
    own = strengths[count, np.arange(len(count))]
    called = stations.within(zones)[part] | (moment > strengths[0])
    return np.where(count < 0, moment, np.where(called, own, 0.0)), count >= 0


def straight_length(group: Group, face: Face, size: BarSize, z: float) -> float:
    """ld, at the closest spacing of the face's lanes and with no help from the stirrups."""
    start, end = (stop.limit for stop in face.stretch.stops)
    pitch = min(face.pitch, (face.levels.inner or math.inf) - face.levels.outer)
    cb = anchorage.confining_distance(size.diameter, group.cover + size.diameter, pitch)
    fc, top = anchorage.concrete_strength(group.shape, start, end), group.shape.is_top_bar(start, end, z)
    return development.tension_length(size.diameter, group.fy, fc, cb, top=top)


def _extent(group: Group, face: Face, first: int, share: Array, inner: bool) -> tuple[float, float]:
    """Far enough beyond each station to take up its `share` of stress, and beyond the last by C.12.10.3."""
    stations, part, db = group.stations, face.stretch.stations, face.extra_size.diameter
    x, bay = stations.x[part], stations.bay[part]
    d = float(stations.sections.h[part][max(first - 8, 0) : first + len(share) + 8].max()) - face.levels.outer
    reach = np.maximum(
        flexure.cut_off_extension(d, db), share * straight_length(group, face, face.extra_size, face.z(inner))
    )
    own = np.arange(first, first + len(share))
    middle = (x[own[0]] + x[own[-1]]) / 2
    if seat := next((s for s in group.shape.seats if s.near - 1 <= x[own[-1]] and x[own[0]] <= s.far + 1), None):
        middle = seat.at
    ends = []
    for stop in face.stretch.stops:
        way = stop.outward
        beside = np.clip(own + way, 0, len(x) - 1)
        end = way * float((way * np.where(bay[beside] == bay[own], x[beside], x[own]) + reach).max())
        end = way * max(way * end, way * float(middle) + SHORTEST / 2)
        ends.append(_cut_at(group, face, end, float(x[own[-1] if way > 0 else own[0]]), way))
        if way * (ends[-1] - stop.face) > -NEAR_END:
            ends[-1] = way * math.inf
    return ends[0], ends[1]


def _cut_at(group: Group, face: Face, end: float, stressed: float, way: int) -> float:
    """A round place, and never within a support. A bar that is `stressed` up to a DES joint passes it by C.21.7.5."""
    shape, step = group.shape, group.settings.detailing.length_step
    for seat in shape.seats[::way]:
        entry, leave = (seat.near, seat.far)[::way]
        if way * (end - entry) > 0 and way * (stressed - entry) <= 1:
            past = PAST_SUPPORT
            if shape.grade == "DES" and seat.kind == "column" and abs(stressed - entry) <= 1:
                ldh = development.special_joint_hook_length(face.extra_size.diameter, group.fy, shape.web_at(entry).fc)
                core = seat.far - seat.near - 2 * group.cover
                straight = joints.straight_length(ldh, top=shape.is_top_bar(seat.near, seat.far, face.z()))
                past = max(past, joints.OUTSIDE_CORE * (straight - core))
            end = way * max(way * end, way * leave + past)
    return way * math.ceil(way * end / step) * step


def _joined(bastones: list[Baston]) -> list[Baston]:
    joined: list[Baston] = []
    for baston in sorted(bastones, key=lambda baston: baston.start):
        if joined and baston.start - joined[-1].end < JOINED_GAP:
            last = joined[-1]
            joined[-1] = replace(last, end=max(last.end, baston.end), count=max(last.count, baston.count))
        else:
            joined.append(baston)
    return joined
