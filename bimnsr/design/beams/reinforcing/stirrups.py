"""The stirrups and crossties of a line, for the longitudinal bars that it has."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import TypeVar

import numpy as np

from bimnsr.design import shapes
from bimnsr.design.beams.actions import Actions
from bimnsr.design.beams.reinforcing import marching, segments
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.plans import Plan
from bimnsr.design.beams.reinforcing.threading import barred, through_support
from bimnsr.design.beams.shape import BOTTOM, TOP, Bay
from bimnsr.design.beams.verifying import hoop_limits, layout
from bimnsr.design.beams.verifying.bare_bars import bare_lengths
from bimnsr.design.beams.verifying.demands import Shear, Twist, equivalent_moment, shear_demand, twist
from bimnsr.design.beams.verifying.rings import read_rings
from bimnsr.design.beams.verifying.shear import hanger_lengths, needed_steel_shear
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Axes, Mask
from bimnsr.nsr10 import confinement, seismic_beams, shear
from bimnsr.nsr10.strength_factors import SHEAR

CLOSEST = 50.0
TIES_BELOW = 90.0  # a spacing under which shear is given more legs instead
NARROW_HOOP = 11.5  # in its own diameters
TOUCH = 0.4
Kind = TypeVar("Kind")
_OWN_AXES = Axes(np.zeros(3), np.eye(3))


@dataclass(frozen=True, slots=True)
class Stirrup:
    """A hoop at x = 0 and the crossties that may stand beside it."""

    hoop: Bar
    ties: tuple[Bar, ...]

    @property
    def core(self) -> tuple[float, float]:
        (_, y1, z1), (_, y0, z0) = self.hoop.points[2], self.hoop.points[4]
        return abs(y1 - y0), abs(z1 - z0)


def stirrups_by_web(group: Group, plans: Sequence[Plan]) -> list[Stirrup | None]:
    """They follow the bars, which sit in their bends, so their cover grows where the bars have had to move in."""
    found: list[Stirrup | None] = [None] * len(group.shape.webs)
    for plan in plans:
        size, dt = plan.hoop.size, plan.hoop.size.diameter
        radius, inset = plan.hoop.radius + dt / 2, plan.hoop.inset(plan.choice.db)
        y0, y1 = plan.lanes.sides[0] - inset, plan.lanes.sides[1] + inset
        for web in plan.run.webs:
            faces = {face.stretch.face: face for face in plan.faces if web in face.stretch.webs}
            if len(faces) < 2:
                continue
            z0, z1 = (faces[side].stretch.z(faces[side].levels.stirrup) for side in (BOTTOM, TOP))
            bend = min(radius, (y1 - y0 - dt) / 2, (z1 - z0 - dt) / 2)
            # The tails of a narrow hoop pass its other leg, and must do so on the side that has cover to spare.
            corner = (1 if y1 - y0 < NARROW_HOOP * dt and y0 - plan.run.y0 > plan.run.y1 - y1 else -1, 1)
            hoop = shapes.closed_hoop("", size, group.fy, _OWN_AXES, 0.0, (y0, z0, y1, z1), corner, radius=bend)
            ys = [plan.lanes.centre(lane) for lane in faces[TOP].lanes[1:-1] if lane in faces[BOTTOM].lanes]
            ends = [((y, z1 - dt / 2), (y, z0 + dt / 2)) for y in ys]
            # Neighbours stand on opposite sides of the hoop, so that their hooks pass each other.
            ties = [
                shapes.crosstie("", size, group.fy, _OWN_AXES, dt * (-1) ** i, *end, radius=bend)
                for i, end in enumerate(ends)
            ]
            found[web] = Stirrup(hoop, tuple(ties))
    return found


def cores(steel: Steel, stirrups: Sequence[Stirrup | None]) -> Array:
    return np.array([stirrup.core if stirrup else (1.0, 1.0) for stirrup in stirrups])[steel.stations.web].T


def placed_stirrups(
    group: Group, steel: Steel, actions: Actions, stirrups: Sequence[Stirrup | None], obstacles: Array
) -> list[Bar]:
    stations = steel.stations
    spacing, tied, hanging = _spacings(group, steel, actions, stirrups)
    bars = []
    for bay, part in zip(group.shape.bays, stations.of_bay, strict=True):
        x = stations.x[part]
        zones = marching.zones_for(x.tolist(), np.minimum(spacing[part][1:], spacing[part][:-1]).tolist())
        own = [stirrup for web in np.unique(stations.web[part]).tolist() if (stirrup := stirrups[web])]
        first, last = _extent(group, bay, x)
        reach = float(spacing[part].max()) + float(np.diff(x).max(initial=0.0))
        blocked = _blocked([stirrup.hoop for stirrup in own], obstacles, bay) + _steps(group, bay, stirrups)
        for low, high in _blocked([tie for stirrup in own for tie in stirrup.ties], obstacles, bay):
            blocked += [(low, high)] * bool(tied[part][(x > low - reach) & (x < high + reach)].any())
        places = np.array(marching.set_out(first, last, zones, marching.merged(blocked), _leeway(bay, zones)))
        webs = group.shape.web_index(places).tolist()
        hanger = _beside(places, x, hanging[part]).tolist()
        hoops = [(s.hoop, hung) if (s := stirrups[web]) else None for web, hung in zip(webs, hanger, strict=True)]
        for (hoop, hung), xs in _sets(group, places.tolist(), hoops):
            bars.append(_moved(group, replace(hoop, role="hanger") if hung else hoop, xs))
        with_ties = zip(webs, _beside(places, x, tied[part]).tolist(), strict=True)
        ties = [s.ties if (s := stirrups[web]) and wanted else None for web, wanted in with_ties]
        bars += [_moved(group, tie, xs) for some, xs in _sets(group, places.tolist(), ties) for tie in some]
    for length in bare_lengths(steel):
        if stirrup := stirrups[stations.web[length.station]]:
            hoop, places_in_support = through_support(group, steel, length, stirrup.hoop, obstacles)
            kinds = [hoop] * len(places_in_support)
            bars += [_moved(group, hoop, xs) for _, xs in _sets(group, places_in_support, kinds)]
    return bars


def _spacings(
    group: Group, steel: Steel, actions: Actions, stirrups: Sequence[Stirrup | None]
) -> tuple[Array, Mask, Mask]:
    """At each station the greatest spacing, whether it counts on crossties, and whether a hanger sets it."""
    stations, step = steel.stations, group.settings.detailing.spacing_step
    table = [(s.hoop.size.diameter, s.hoop.size.area, len(s.ties)) if s else (1.0, 1.0, 0) for s in stirrups]
    dt, area, ties = np.array(table)[stations.web].T
    leg = area * min(group.fy, shear.MAX_STIRRUP_YIELD)
    torque, demand = twist(stations, actions, cores(steel, stirrups)), shear_demand(steel, actions)
    # The stirrups will shorten ld, and so bring more of the bars into play than count now.
    bent = equivalent_moment(steel, actions, torque.pull) > steel.nominal.alone / 2
    compressed = hoop_limits.needs_compression_steel(steel, actions, torque) | (steel.nominal.doubly & bent).any(axis=0)
    limits = hoop_limits.spacing_limits(steel, demand, torque, dt, compressed)
    widest = np.min([np.where(limit.where, limit.spacing, limits[0].spacing) for limit in limits], axis=0)
    widest = np.minimum(widest, leg / np.maximum(torque.stirrup_force, 1e-9))
    fixed = _fixed_spacing(group, steel)
    plain, hung = _forces(steel, actions, demand, torque)
    two_legs = 2 * leg / hung
    tied = _loose_bars(steel, stirrups, stations.hinge | compressed) | (
        two_legs < np.where(fixed > 0, fixed, np.minimum(widest, TIES_BELOW))
    )
    for start, end in (zone for bay in group.shape.bays for zone in group.shape.hinges(bay)):
        zone = stations.within([(start, end)])
        tied[zone] = tied[zone].any()
    with_hangers, without = (np.minimum(widest, (2 + ties * tied) * leg / force) + 1e-6 for force in (hung, plain))
    spacing = np.maximum(with_hangers // step * step, CLOSEST)
    return np.where(fixed > 0, fixed, spacing), tied & (ties > 0), (spacing < without // step * step) & (fixed == 0)


def _forces(steel: Steel, actions: Actions, demand: Shear, torque: Twist) -> tuple[Array, Array]:
    """The Av·fyt / s that is needed, without the hangers and with them."""
    stations = steel.stations
    for_shear = needed_steel_shear(demand) / demand.d
    cut_off = (seismic_beams.least_nominal_shear(demand.cut_off, demand.at_mn) - demand.vc) / demand.d
    lifted = np.zeros(len(stations.x))
    for carried, load in zip(stations.shape.carried, actions.hung.tolist(), strict=True):
        length = float(hanger_lengths(stations, carried).sum())
        lifted += stations.within([stations.shape.hanger_zone(carried)]) * load / SHEAR / max(length, 1.0)
    least = hoop_limits.least_stirrup_force(steel)
    plain, hung = (np.maximum(for_shear + extra, cut_off) + 2 * torque.stirrup_force for extra in (0.0, lifted))
    return np.maximum(plain, least) * 1.001, np.maximum(hung, least) * 1.001


def _loose_bars(steel: Steel, stirrups: Sequence[Stirrup | None], where: Mask) -> Mask:
    """Where bars must be held and the hoop alone does not hold them."""
    sections = layout.Sections(steel.cage, steel.present)
    special = steel.stations.shape.grade == "DES"
    limits = (1, confinement.UNHELD_BAR_DISTANCE, seismic_beams.MAX_HELD_SPACING if special else np.inf)
    patterns = {s: read_rings([s.hoop]).patterns[0] for s in set(stirrups) if s}
    loose = np.zeros(len(where), dtype=bool)
    for kind, web in set(zip(sections.kind[where].tolist(), steel.stations.web[where].tolist(), strict=True)):
        if stirrup := stirrups[web]:
            measures = layout.lateral_support(sections.distinct[kind], patterns[stirrup])
            if any(measure > limit for measure, limit in zip(measures, limits, strict=True)):
                loose |= (sections.kind == kind) & (steel.stations.web == web)
    return loose & where


def _fixed_spacing(group: Group, steel: Steel) -> Array:
    """The engineer's at each station, or zero."""
    stations = steel.stations
    ends, middle = np.array([(f.end_spacing or 0.0, f.middle_spacing or 0.0) for f in group.fixed])[stations.web].T
    zones = [
        zone
        for bay in group.shape.bays
        for zone in group.shape.hinges(replace(bay, confined=(bool(bay.left), bool(bay.right))))
    ]
    return np.asarray(np.where(stations.within(zones), ends, middle))


def _extent(group: Group, bay: Bay, x: Array) -> tuple[float, float]:
    """The first stirrup stands 50 mm from a face; at a bare tip it stands just inside the hooks."""
    first = bay.start + seismic_beams.FIRST_HOOP if x[0] <= bay.start + 1 else float(x[0]) - CLOSEST
    last = bay.end - seismic_beams.FIRST_HOOP if x[-1] >= bay.end - 1 else float(x[-1]) + CLOSEST
    return max(first, group.shape.start + 2 * CLOSEST), min(last, group.shape.end - 2 * CLOSEST)


def _leeway(bay: Bay, zones: list[marching.Zone]) -> tuple[float, float]:
    """How far into the span the first stirrup may move from each end. In a hinge it may not."""
    start, end = (
        0.0 if confined else zone.spacing - seismic_beams.FIRST_HOOP
        for confined, zone in zip(bay.confined, (zones[0], zones[-1]), strict=True)
    )
    return start, end


def _blocked(pieces: list[Bar], obstacles: Array, bay: Bay) -> list[marching.Interval]:
    """The places at which a stirrup would pass through steel that does not run along the span."""
    near = segments.clipped(obstacles, (bay.start, -segments.FAR, -segments.FAR), (bay.end, segments.FAR, segments.FAR))
    run = np.abs(near[:, 3:6] - near[:, :3])
    near = near[(run[:, 1:].max(axis=1) > 0.02 * run[:, 0]) | (run[:, 0] < CLOSEST)]
    return [place for piece in dict.fromkeys(pieces) for place in barred(piece, near, TOUCH)]


def _steps(group: Group, bay: Bay, stirrups: Sequence[Stirrup | None]) -> list[marching.Interval]:
    """A stirrup keeps its cover from a step in the section, on the side where the section is larger."""
    steps = []
    for before, after in zip(group.shape.webs, group.shape.webs[1:], strict=False):
        if bay.start < after.start < bay.end:
            change = np.array([before.y0 - after.y0, before.z0 - after.z0, after.y1 - before.y1, after.z1 - before.z1])
            reach = group.cover + 2 * max((s.hoop.size.diameter for s in stirrups if s), default=0.0)
            if np.abs(change).max() > 1:
                steps.append((after.start - reach * (change.min() < -1), after.start + reach * (change.max() > 1)))
    return steps


def _beside(places: Array, x: Array, marked: Mask) -> Mask:
    """The stirrups that bound a gap in which a marked station, or the way from it to the next, lies."""
    counts = np.concatenate([[0], np.cumsum(marked[1:] | marked[:-1])])
    before, after = np.concatenate([[-np.inf], places[:-1]]), np.concatenate([places[1:], [np.inf]])
    first = np.clip(np.searchsorted(x, before, side="right") - 1, 0, len(x) - 2)
    return counts[np.clip(np.searchsorted(x, after), first + 1, len(x) - 1)] > counts[first]


def _sets(group: Group, places: list[float], kinds: Sequence[Kind | None]) -> Iterator[tuple[Kind, list[float]]]:
    """Neighbours of one kind at one round spacing."""
    step = min(group.settings.detailing.spacing_step, 5.0)
    for kind, same in groupby(zip(places, kinds, strict=True), key=lambda pair: pair[1]):
        xs = [x for x, _ in same]
        while xs and kind:
            gaps = [round(b - a, 2) for a, b in pairwise(xs)]
            equal = len(list(next(groupby(gaps))[1])) if gaps else 0
            if equal == 1 and (gaps[0] % step or gaps[1:2] == gaps[2:3] != []):
                equal = 0
            yield kind, xs[: equal + 1]
            xs = xs[equal + 1 :]


def _moved(group: Group, bar: Bar, xs: list[float]) -> Bar:
    points = tuple((x + xs[0], y, z) for x, y, z in bar.points)
    host = str(group.shape.web_index((xs[0] + xs[-1]) / 2))
    step = round(xs[1] - xs[0], 2) if len(xs) > 1 else 0.0
    return shapes.repeated(replace(bar, host=host, points=points), len(xs), (step, 0.0, 0.0))
