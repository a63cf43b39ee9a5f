"""What the beams' sections must be, judged on the steel that their forces ask for and before any bar is placed."""

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bimnsr.design.beams import anchorage
from bimnsr.design.beams.actions import Loading
from bimnsr.design.beams.lines import lines_of
from bimnsr.design.beams.reinforcing.berths import nesting
from bimnsr.design.beams.reinforcing.choices import NARROWEST_LANE
from bimnsr.design.beams.reinforcing.groups import Group, grouped
from bimnsr.design.beams.reinforcing.needs import CORE_LOSS, for_reversal, needs_of
from bimnsr.design.beams.reinforcing.runs import runs_of
from bimnsr.design.beams.shape import BOTTOM, FACES, INWARD, TOP
from bimnsr.design.beams.verifying.cage import Cage
from bimnsr.design.beams.verifying.deflection import check_deflection
from bimnsr.design.beams.verifying.demands import shear_demand, twist
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.proportions import check_proportions
from bimnsr.design.beams.verifying.shear import check_web
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.design.beams.verifying.strengths import Ends, end_strengths
from bimnsr.mechanics.beam_section import BLOCK_STRESS
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.forces import Strengths
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.model.units import MM, MM2
from bimnsr.nsr10 import development, flexure, joints
from bimnsr.nsr10.strength_factors import TENSION_CONTROLLED
from bimnsr.settings import Settings

WORKABLE_RATIO = 0.017  # of steel in one face: with more, bars seldom find their way through a joint
LAYERS = 1.5  # a full one, and half as many bars in the second
STEEL_DEPTH = 35.0  # from the cover to the centroid of a face's bars
SURPLUS = 1.08  # of the steel placed over that needed
OVERSTRENGTH = 1.24  # for whole bars, and for the margin with which the columns are designed
RUNNING_ON = 0.55  # of the bottom steel of a span, that reaches its supports
NESTING = 15.0  # that a hook loses to the column's hoops
SHORTEST_ZONE = 500.0


def estimate(
    building: Building, analysis: Analysis, settings: Settings, only: Container[str] | None = None
) -> tuple[list[Check], Strengths]:
    """The checks that the sections are likely to fail, and the likely strengths at the beams' ends.

    With `only`, of the lines that have one of those elements as a member or as a support.
    """
    loading = Loading(analysis)
    lines = [line for line in lines_of(building, analysis) if line.shape.bays and loading.covers(line)]
    if only is not None:
        lines = [line for line in lines if any(id in only for id in (*line.ids, *(s.id for s in line.supports if s)))]
    failing: list[Check] = []
    strengths: Ends = {}
    for group in grouped(lines, loading, {}, settings):
        area = _needed_area(group)
        steel = Steel(Cage(group.shape, list(_lumped(group, SURPLUS * area))), group.stations)
        strengths |= end_strengths(group.lines, steel, OVERSTRENGTH)
        for line in group.lines:
            ledger = Ledger(line, group.stations, loading.names)
            _check(ledger, group, steel, area)
            if not (found := [check for check in ledger.checks if not check.ok]):
                break
            failing += found
    return failing, strengths


def _depth(group: Group) -> Array:
    return np.maximum(group.stations.sections.h - group.cover - STEEL_DEPTH, STEEL_DEPTH)


def _needed_area(group: Group) -> Array:
    """By face and station."""
    size, d, moment = group.stations.sections, _depth(group), needs_of(group).moment
    moment = np.maximum(moment, for_reversal(group, moment)) / TENSION_CONTROLLED
    arm = (d + np.sqrt(np.maximum(d**2 - 2 * moment / (BLOCK_STRESS * size.fc * size.b), d**2 / 3))) / 2
    least = group.stations.by_web(lambda web: flexure.min_steel_ratio(web.fc, group.fy)) * size.b * d
    area = np.maximum(moment / (group.fy * arm), least)
    area[BOTTOM] = np.maximum(area[BOTTOM], RUNNING_ON * group.stations.bay_maximum(area[BOTTOM]))
    return area


def _lumped(group: Group, area: Array) -> Iterator[Bar]:
    """One bar for each face over each third of each span, with the most steel that is needed there."""
    stations, size = group.stations, group.settings.detailing.beam_bars[0]
    for bay, part in zip(group.shape.bays, stations.of_bay, strict=True):
        for index in np.unique(stations.web[part]).tolist():
            web = group.shape.webs[index]
            start, end = max(web.start, bay.start - 1), min(web.end, bay.end + 1)
            cuts = np.linspace(start, end, 4 if end - start > 3 * SHORTEST_ZONE else 2).tolist()
            for first, last in pairwise(cuts):
                within = stations.within([(first, last)])
                for face in FACES if within.any() else ():
                    y, z = (web.y0 + web.y1) / 2, web.level(face) + INWARD[face] * (group.cover + STEEL_DEPTH)
                    lump = replace(size, area=float(area[face, within].max()))
                    yield Bar("", "top" if face == TOP else "bottom", lump, group.fy, ((first, y, z), (last, y, z)), ())


def _check(ledger: Ledger, group: Group, steel: Steel, area: Array) -> None:
    stations, actions, detailing = group.stations, group.actions, group.settings.detailing
    size = stations.sections
    core = np.maximum(np.array([size.b, size.h]) - 2 * group.cover - CORE_LOSS / 2, CORE_LOSS)
    check_proportions(ledger, steel, actions)
    check_web(ledger, shear_demand(steel, actions), twist(stations, actions, core))
    if not group.shape.tie:
        check_deflection(ledger, steel, actions, detailing)
    sizes = sorted(detailing.beam_bars, key=lambda bar: bar.area)
    bars = LAYERS * np.maximum((size.b - 2 * group.cover - CORE_LOSS) // NARROWEST_LANE + 1, 2)
    ledger.worst("sizing.steel", "C.10.2", True, area, WORKABLE_RATIO * size.b * _depth(group), MM2, "h")
    ledger.worst("beam.clear_spacing", "C.7.6", True, area, bars * sizes[-1].area, MM2, "b")
    _check_supports(ledger, group, area / bars, sizes)


def _check_supports(ledger: Ledger, group: Group, each: Array, sizes: list[BarSize]) -> None:
    """Whether they hold the thinnest bars that would fit in the beam, which have at least the area `each`."""
    shape, x = group.shape, group.stations.x

    def diameter(face: int, at: float) -> float:
        return next((s for s in sizes if s.area >= each[face, np.abs(x - at).argmin()]), sizes[-1]).diameter

    for stretch in (stretch for run in runs_of(group) for stretch in run.stretches):
        for stop in stretch.stops:
            if stop.seat and stop.full and not stop.straight and stop.limit in (stop.seat.near, stop.seat.far):
                db, seat = diameter(stretch.face, stop.face), stop.seat
                ldh = float(anchorage.hook_length(shape, seat, db, group.fy, stop.web.fc, True))
                needed = ldh + development.HOOK_TAIL_COVER + NESTING + nesting(stop, stretch.face, db)
                check = Check("beam.anchorage", "", "C.12.5", needed, seat.far - seat.near, MM)
                ledger.blame_support(check, "beam.anchorage_room", seat)
        for seat in shape.seats if shape.grade == "DES" and not shape.tie else ():
            if seat.kind == "column" and stretch.stops[0].face < seat.at < stretch.stops[1].face:
                needed = joints.DEPTH_IN_BAR_DIAMETERS * diameter(stretch.face, seat.near)
                ledger.blame_support(
                    Check("joint.depth", "", "C.21.7.2.3", needed, seat.far - seat.near, MM), "joint.depth", seat
                )
