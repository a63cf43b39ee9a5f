"""The longitudinal bars of a run, all but their laps and hooks: each way that fits its obstacles, best first."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile, tee

import numpy as np

from bimnsr.design.beams.reinforcing import lanes as packing
from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.berths import Berth, nesting
from bimnsr.design.beams.reinforcing.choices import (
    BROKEN_RULE,
    Choice,
    choices,
    continuous_count,
    is_lapped,
    lane_counts,
    widest_gap,
)
from bimnsr.design.beams.reinforcing.faces import Face, laid_out, resistance, with_bastones
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.hoop_size import hoop_size
from bimnsr.design.beams.reinforcing.lanes import Lanes
from bimnsr.design.beams.reinforcing.levels import SLACK, Hoop, Levels, barred_depths, crosses, depths_alongside, levels
from bimnsr.design.beams.reinforcing.needs import Needs, from_opposite_face
from bimnsr.design.beams.reinforcing.runs import Run, Stretch
from bimnsr.design.beams.reinforcing.side_bars import SideBars, side_bars
from bimnsr.design.beams.reinforcing.site import Obstacles
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10 import confinement, cover, hooks, seismic_beams

TRIED = 90  # choices that are laid out, before the obstacles are given up
ROUNDS = 3  # in which the two faces answer each other
MOST_RETREAT = 0.22  # of the width of a wide beam
HOOK_ROOM = 20.0  # beyond the clear spacing, to pass the hooks of a neighbour's stirrups
WIDTH_PER_LEG = 115.0
HOOKED_LENGTH = 40.0  # in diameters, that two hooks add to a bar


@dataclass(frozen=True, slots=True)
class Concession:
    """Lanes are `careful` if they leave room for the hooks, and `shallow` if a column's far bars may close them.

    `retreat` is how far a corner bar may move in.
    """

    careful: bool
    retreat: float
    shallow: bool


CONCESSIONS = (
    Concession(True, 45.0, False),
    Concession(True, 85.0, False),
    Concession(True, 85.0, True),
    Concession(True, 135.0, True),
    Concession(False, 135.0, True),
)


@dataclass(frozen=True, eq=False)
class Plan:
    """`needed` and `strengths` hold φMn by face at the group's stations.

    `sound` is set where no rule had to be given up, and `fits` where the bars at least clear their obstacles.
    """

    run: Run
    choice: Choice
    hoop: Hoop
    lanes: Lanes
    faces: tuple[Face, ...]
    side_bars: tuple[SideBars, ...]
    needed: Array
    strengths: Array
    sound: bool
    fits: bool = True


class Planner:
    """With `under`, the bars pass inside those of other beams that run along them, and not between them."""

    def __init__(self, group: Group, run: Run, needs: Needs, obstacles: Obstacles, under: bool = False) -> None:
        self.group, self.run, self.needs, self.steel = group, run, needs, obstacles.steel
        self.lapped = is_lapped(group, run)
        legs = min(max(int((run.y1 - run.y0) // WIDTH_PER_LEG), 2), lane_counts(group, run)[-1])
        self.hoop_size = hoop_size(group, run, needs, legs)
        self.bands = [barred_depths(group, run, s, obstacles.columns, obstacles.beams) for s in run.stretches]
        alongside = [depths_alongside(run, stretch, obstacles.beams) for stretch in run.stretches]
        self.accompanied = any(alongside)
        if under:
            self.bands = [sorted(bands + more) for bands, more in zip(self.bands, alongside, strict=True)]
        berths = {
            (stop.face, stop.limit): stop for s in run.stretches for stop in s.stops if stop.full and not stop.straight
        }
        self.berths = {key: Berth(group, stop, obstacles) for key, stop in berths.items()}
        self.uprights = [self._uprights(stretch) for stretch in run.stretches]
        self._barred: dict[tuple[int, float, float, bool], tuple[Array, Array]] = {}

    def plans(self) -> Iterator[Plan]:
        """There is always one. Those that fit come first; then come those that fall short."""
        ranked, every = tee(choices(self.group, self.run, self.needs, self.hoop_size, self.bands))
        first = next(ranked)
        broken = first.cost // BROKEN_RULE
        best = takewhile(lambda choice: choice.cost // BROKEN_RULE == broken, chain([first], ranked))
        short, seen = [], set()
        for concession, some in zip(CONCESSIONS, tee(best, len(CONCESSIONS)), strict=True):
            careful = concession.careful
            for choice, lanes in self._laid_out(some, concession):
                if (choice, lanes) not in seen:
                    seen.add((choice, lanes))
                    plan = self._plan(choice, lanes, careful and not broken, concession.shallow)
                    if plan.sound or broken or not careful:
                        yield plan
                    else:
                        short.append(plan)
        yield from short
        if not seen:
            # Too few bars fail in flexure, which asks for a larger beam; bars that clash do not say what to change.
            weaker = (choice for choice in every if choice.cost // BROKEN_RULE > broken)
            for choice, lanes in islice(self._laid_out(weaker, CONCESSIONS[-1]), 1):
                yield self._plan(choice, lanes, False, CONCESSIONS[-1].shallow)
        yield replace(self._plan(first, self._forced(first), False), fits=False)

    def _laid_out(self, ranked: Iterator[Choice], concession: Concession) -> Iterator[tuple[Choice, Lanes]]:
        """Where some bars find no lanes, as many or more of thicker ones are not tried."""
        too_many: list[Choice] = []
        for choice in islice((one for one in ranked if not any(map(one.needs_the_room_of, too_many))), TRIED):
            track, rules = self._track(choice, concession)
            if lanes := packing.packed(track, choice, rules):
                yield choice, lanes
            elif not packing.packed(track, choice, replace(rules, widest=math.inf)):
                too_many.append(choice)

    def _forced(self, choice: Choice) -> Lanes:
        """Lanes that clash in one support if that is enough, so that the clash points to the one at fault."""
        whole = self.uprights
        for seat in sorted(self.group.shape.seats, key=lambda seat: seat.far - seat.near):
            self.uprights = [steel[(steel[:, 0] < seat.near) | (steel[:, 0] > seat.far)] for steel in whole]
            self._barred = {}
            track, rules = self._track(choice, CONCESSIONS[-1])
            if lanes := packing.packed(track, choice, rules):
                break
        else:
            lanes = packing.evenly(self._grid(choice), choice, self.lapped)
        self.uprights, self._barred = whole, {}
        return lanes

    def _hoop(self, choice: Choice) -> Hoop:
        return Hoop.around(self.hoop_size, choice.db * self.lapped)

    def _grid(self, choice: Choice) -> Array:
        inset = self.group.cover + self._hoop(choice).inset(choice.db)
        return packing.grid(self.run.y0 + inset, self.run.y1 - inset)

    def _levels(self, choice: Choice, pitch: float) -> list[Levels]:
        return [
            levels(self.group, stretch, bands, self._hoop(choice), size.diameter, extra.diameter, pitch)
            for stretch, bands, (size, extra) in zip(self.run.stretches, self.bands, choice.sizes, strict=True)
        ]

    def _uprights(self, stretch: Stretch) -> Array:
        """The steel that bars pass beside. A bar that runs along the line keeps the clear spacing of its neighbours."""
        low, high = (
            (stretch.stops[0].limit, self.run.y0, -segments.FAR),
            (stretch.stops[1].limit, self.run.y1, segments.FAR),
        )
        near = segments.clipped(self.steel, low, high)
        near = near[~crosses(near)]
        if any(stop.straight for stop in stretch.stops):
            alongside = np.abs(near[:, 3] - near[:, 0]) > 4 * self.group.cover
            near[alongside, 6] += cover.clear_spacing_in_layer(0.0, self.group.settings.materials.aggregate) + HOOK_ROOM
        return near

    def _free(self, y: Array, stretch: int, z: float, db: float, shallow: bool = False) -> Mask:
        if (key := (stretch, z, db, shallow)) not in self._barred:
            far, own = segments.FAR, self.run.stretches[stretch]
            start, end = (
                berth.least_reach(db, nesting(stop, own.face, db))
                if shallow and (berth := self.berths.get((stop.face, stop.limit)))
                else stop.outward * far
                for stop in own.stops
            )
            near = segments.clipped(self.uprights[stretch], (start, -far, z - db / 2), (end, far, z + db / 2))
            low, high = segments.extents(near)
            reach = near[:, 6] + db / 2 - SLACK
            self._barred[key] = np.sort(low[:, 1] - reach), np.sort(high[:, 1] + reach)
        starts, ends = self._barred[key]
        return np.searchsorted(starts, y) == np.searchsorted(ends, y, side="right")

    def _track(self, choice: Choice, concession: Concession) -> tuple[packing.Track, packing.Rules]:
        group, y, hoop = self.group, self._grid(choice), self._hoop(choice)
        depths = self._levels(choice, hoop.past_tail(choice.extra_db))
        free = [np.ones(len(y), dtype=bool), np.ones(len(y), dtype=bool)]
        widest = seismic_beams.MAX_HELD_SPACING if group.shape.grade == "DES" else math.inf
        for index, (stretch, found, sizes) in enumerate(zip(self.run.stretches, depths, choice.sizes, strict=True)):
            for mask, size in zip(free, sizes, strict=True):
                mask &= self._free(y, index, stretch.z(found.outer), size.diameter, concession.shallow)
                for stop in stretch.stops if concession.careful else ():
                    if berth := self.berths.get((stop.face, stop.limit)):
                        mask &= berth.fits(y, size.diameter, nesting(stop, stretch.face, size.diameter))
            area = np.asarray((continuous_count(self.run, stretch.face) or choice.lanes) * sizes[0].area)
            gap = widest_gap(group, stretch, self.needs, area, np.asarray(found.outer), np.asarray(sizes[0].diameter))
            widest = min(widest, float(gap))
        rise = hoop.radius + hoop.size.diameter - max(found.outer - found.stirrup for found in depths)
        held = group.stations.hinge[self.run.stations].any()
        farthest = confinement.UNHELD_BAR_DISTANCE + min(size.diameter for pair in choice.sizes for size in pair)
        rules = packing.Rules(
            hoop,
            self.lapped,
            group.settings.materials.aggregate,
            rise,
            min(concession.retreat, max(CONCESSIONS[1].retreat, MOST_RETREAT * (self.run.y1 - self.run.y0))),
            widest if choice.cost < BROKEN_RULE or concession.careful else math.inf,
            farthest if held else math.inf,
        )
        return packing.Track(y, *free), rules

    def _plan(self, choice: Choice, lanes: Lanes, sound: bool, shallow: bool = False) -> Plan:
        group, run, hoop = self.group, self.run, self._hoop(choice)
        faces = []
        depths = self._levels(choice, _layer_pitch(hoop, lanes, choice, run.paired))
        for index, (stretch, sizes, found) in enumerate(zip(run.stretches, choice.sizes, depths, strict=True)):
            face = laid_out(stretch, sizes, found, lanes, continuous_count(run, stretch.face) or choice.lanes)
            free = self._free(np.array(face.inner_places), index, face.z(inner=True), face.extra_size.diameter, shallow)
            faces.append(face.with_inner_places(free))
        needed, shape = self.needs.moment, self.needs.moment.shape
        for _ in range(ROUNDS):
            settled = [with_bastones(group, run, f, needed[f.stretch.face, f.stretch.stations]) for f in faces]
            strengths, area, outer_d = np.zeros(shape), np.zeros(shape), np.tile(group.stations.sections.h, (2, 1))
            for face, _ in settled:
                own = face.stretch.face, face.stretch.stations
                strengths[own], area[own], _ = resistance(group, face, face.extras_at(group.stations.x[own[1]]))
                outer_d[own] -= face.levels.outer
            opposite = from_opposite_face(group, area, strengths, outer_d, self.needs.moment > 0)
            if (opposite <= needed).all() or not (opposite > self._alone(faces)).any():
                break
            needed = np.maximum(needed, opposite)
        faces = [face for face, _ in settled]
        sound = sound and all(enough for _, enough in settled) and all(map(self._within_stock, faces))
        sides = side_bars(group, run, faces, lanes, self.needs, self.steel)
        return Plan(run, choice, hoop, lanes, tuple(faces), tuple(sides), needed, strengths, sound)

    def _alone(self, faces: list[Face]) -> Array:
        strengths = np.zeros(self.needs.moment.shape)
        for face in faces:
            strengths[face.stretch.face, face.stretch.stations] = resistance(self.group, face, np.zeros(1))[0]
        return strengths

    def _within_stock(self, face: Face) -> bool:
        first, last = (stop.limit for stop in face.stretch.stops)
        longest = max(self.group.settings.detailing.stock_lengths) - HOOKED_LENGTH * face.extra_size.diameter
        return all(min(b.end, last) - max(b.start, first) <= longest for b in face.bastones)


def _layer_pitch(hoop: Hoop, lanes: Lanes, choice: Choice, paired: bool) -> float:
    """The least distance between the layers at which the inner one clears the tails of the hoop and the crossties."""
    dt, db = hoop.size.diameter, choice.extra_db
    to_bend = hoop.radius + dt - hoop.inset(choice.db)
    centres = [lanes.sides[0] + to_bend, *(lanes.centre(lane) for lane in range(1, len(lanes.continuous) - 1))]
    both_sides = [y + shift for y in lanes.continuous for shift in (0, lanes.width)]
    places = np.array(both_sides if paired else [*centres[1:], *lanes.sides])
    across = np.concatenate([np.abs(places - centre) for centre in centres])
    offset, length = (hoop.radius + dt / 2) / math.sqrt(2), hooks.seismic_hook_extension(dt) + 5
    tail = segments.along(
        [(0, offset, -offset), (0, offset + length / math.sqrt(2), length / math.sqrt(2) - offset)], dt / 2
    )
    pitches = math.ceil(hoop.past_tail(db)) + np.arange(0.0, 40.0, 2.0)
    points = np.stack(np.broadcast_arrays(0.0, across, pitches[:, None] - to_bend), axis=-1)
    return float(pitches[(segments.clearance(points, tail).min(axis=1) >= db / 2).argmax()])
