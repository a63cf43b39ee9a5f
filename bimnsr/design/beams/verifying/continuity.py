"""Checks of how longitudinal bars run on and end: continuity, anchorage in supports, hooks and laps."""

import math

import numpy as np

from bimnsr.design.beams.actions import NEGLIGIBLE_MOMENT, Actions
from bimnsr.design.beams.shape import BOTTOM, FACES, TOP, Bay, Seat
from bimnsr.design.beams.stations import BARE_TIP
from bimnsr.design.beams.verifying.cage import Lap
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.rods import Rod
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.units import MM, MM2, MPA, NONE
from bimnsr.nsr10 import development, flexure, hooks, joints, seismic_beams

_CONTINUITY = {"DMI": "C.21.2.2", "DMO": "C.21.3.4.3", "DES": "C.21.5.2.1"}
_ANCHORAGE = {"DMI": "C.21.2.2", "DMO": "C.12.11.2", "DES": "C.21.7.5"}
BEND_TOLERANCE = 1.0


def check_continuity(ledger: Ledger, steel: Steel, actions: Actions) -> None:
    stations, cage = steel.stations, steel.cage
    ledger.worst("beam.bars", "C.10.5.1", True, 1.0, steel.of_face.sum(axis=(0, 1)).astype(float), NONE)
    for bay, part in zip(stations.shape.bays, stations.of_bay, strict=True):
        for web in np.unique(stations.web[part]).tolist():
            own = stations.of_web[web]
            _check_continuous(ledger, steel, bay, part, slice(max(part.start, own.start), min(part.stop, own.stop)))
        for side, (seat, station) in enumerate(((bay.left, part.start), (bay.right, part.stop - 1))):
            if seat is not None and seat.kind != "ground":
                _check_anchorage(ledger, steel, actions, bay, seat, station, side)
                if not bay.cantilever:
                    _check_positive_steel(ledger, steel, actions, bay, part, seat, side)
    _check_hooks(ledger, steel)
    for lap in cage.laps:
        _check_lap(ledger, steel, lap)


def _check_continuous(ledger: Ledger, steel: Steel, bay: Bay, span: slice, part: slice) -> None:
    """The bars that run the length of one member of a span, laps included."""
    stations, cage = steel.stations, steel.cage
    shape, x = stations.shape, stations.x
    middle = (part.start + part.stop) // 2
    web = shape.webs[stations.web[middle]]
    if not (bay.frame or shape.tie or (web.edge and not bay.cantilever)):
        return
    first = x[part.start] + BARE_TIP * (part.start > span.start)
    last = x[part.stop - 1] - BARE_TIP * (part.stop < span.stop)
    if first > last:
        return
    middle = int(np.searchsorted(x, (first + last) / 2))
    running = steel.of_face[:, :, middle] & (cage.through[0] <= first) & (cage.through[1] >= last)
    clause = "C.15.13.2" if shape.tie else _CONTINUITY[shape.grade] if bay.frame else "C.7.13.2.2"
    large = cage.db >= (seismic_beams.LEAST_CONTINUOUS_DIAMETER if shape.ductile(bay) else 0.0)
    count = (running & large).sum(axis=1).min()
    ledger.add("beam.continuous_bars", clause, x[middle], seismic_beams.CONTINUOUS_BARS, count, NONE)
    for face in FACES if web.edge else ():
        greatest, share = float(steel.placed.area[face, span].max()), flexure.PERIMETER_SHARES[face]
        inputs = {"k": (share, NONE), "As": (greatest, MM2)}
        area = cage.area[running[face]].sum()
        ledger.add("beam.integrity", "C.7.13.2.2", x[middle], share * greatest, area, MM2, None, **inputs)


def _check_anchorage(
    ledger: Ledger, steel: Steel, actions: Actions, bay: Bay, seat: Seat, station: int, side: int
) -> None:
    """Two bars of each face develop fy at a column and on the perimeter, and every bar does at a DES joint."""
    stations, cage = steel.stations, steel.cage
    shape, x = stations.shape, float(stations.x[station])
    column = seat.rigid
    full = (column and (bay.frame or shape.tie)) or (shape.webs[stations.web[station]].edge and not bay.cantilever)
    every = column and shape.ductile(bay) and shape.grade == "DES"
    for face in FACES:
        lengths = []
        for index in np.flatnonzero(steel.of_face[face, :, station]).tolist():
            rod, tip = cage.rods[index], cage.tips[index][side]
            needed = tip.length if full else tip.least or development.LEAST_TENSION_LENGTH
            found = round(abs(float(cage.through[side, index]) - x))
            if every and not tip.least and found <= seat.far - seat.near:
                needed = max(needed, _straight_in_joint(steel, rod, x))
            lengths.append((needed, found, rod))
        if not lengths or not (full or (face == TOP and actions.moment[TOP, station] > NEGLIGIBLE_MOMENT)):
            continue
        lengths.sort(key=lambda length: -length[1] / length[0])
        needed, found, rod = lengths[-1 if every else min(seismic_beams.CONTINUOUS_BARS, len(lengths)) - 1]
        if not full:
            clause = "C.12.12.1"
        else:
            clause = "C.15.13.2" if shape.tie else _ANCHORAGE[shape.grade] if column and bay.frame else "C.7.13.2.2"
        inputs = {"db": (rod.db, MM), "fy": (rod.fy, MPA), "fc": (shape.web_at(x).fc, MPA)}
        check = ledger.add("beam.anchorage", clause, x, needed, found, MM, None, **inputs)
        if found > (seat.far - seat.near) / 2 or rod.hooked(side):
            ledger.blame_support(check, "beam.anchorage_room", seat)


def _straight_in_joint(steel: Steel, rod: Rod, x: float) -> float:
    shape = steel.stations.shape
    ldh = development.special_joint_hook_length(rod.db, rod.fy, shape.web_at(x).fc)
    return joints.straight_length(ldh, top=shape.is_top_bar(rod.start, rod.end, rod.z))


def _check_positive_steel(
    ledger: Ledger, steel: Steel, actions: Actions, bay: Bay, part: slice, seat: Seat, side: int
) -> None:
    """C.12.11.1, and in a frame C.12.11.2."""
    if actions.moment[BOTTOM, part].max() <= NEGLIGIBLE_MOMENT:
        return
    cage, shape = steel.cage, steel.stations.shape
    station = part.stop - 1 if side else part.start
    x = float(steel.stations.x[station])
    positive = float(steel.placed.area[BOTTOM, part.start + int(actions.moment[BOTTOM, part].argmax())])
    simple = seat.kind in ("beam", "bearing") and bay is shape.bays[-side]
    share = flexure.positive_steel_share(simple=simple)
    entering = np.round(np.abs(cage.through[side] - x)) >= flexure.POSITIVE_STEEL_EMBEDMENT
    areas = cage.area * steel.of_face[BOTTOM, :, station] * entering
    anchored = bay.frame and seat.rigid
    area = (areas * steel.developed[:, station]).sum() if anchored else areas.sum()
    clause = "C.12.11.2" if anchored else "C.12.11.1"
    inputs = {"k": (share, NONE), "As": (positive, MM2)}
    check = ledger.add("beam.positive_steel", clause, x, share * positive, area, MM2, None, **inputs)
    if seat.far - seat.near < flexure.POSITIVE_STEEL_EMBEDMENT + development.HOOK_TAIL_COVER:
        ledger.blame_support(check, "beam.bearing_room", seat)


def _check_hooks(ledger: Ledger, steel: Steel) -> None:
    for rod in steel.cage.rods:
        for side, hook in enumerate(rod.hooks):
            if hook is not None:
                x = rod.tip(side) - (2 * side - 1) * min(4 * BARE_TIP, (rod.end - rod.start) / 2)
                db, needed = (rod.db, MM), math.floor(hook.standard_extension(rod.db))
                ledger.add("beam.hook", "C.7.1", x, needed, hook.extension, MM, db=db)
                inside = round(2 * hook.radius - rod.db + BEND_TOLERANCE / 2)
                ledger.add("beam.bend", "C.7.2", x, round(hooks.inside_bend_diameter(rod.db)), inside, MM, db=db)


def _check_lap(ledger: Ledger, steel: Steel, lap: Lap) -> None:
    shape, rod = steel.stations.shape, steel.cage.rods[lap.first]
    x = (lap.start + lap.end) / 2
    inputs = {
        "db": (rod.db, MM),
        "fy": (rod.fy, MPA),
        "fc": (shape.web_at(x).fc, MPA),
        "cb": (lap.cb, MM),
        "Ktr": (lap.ktr, MM),
        "psi_t": (1.3 if shape.is_top_bar(lap.start, lap.end, rod.z) else 1.0, NONE),
        "psi_s": (development.size_factor(rod.db), NONE),
    }
    ledger.add("beam.lap", "C.12.15.1", x, lap.needed, lap.length, MM, None, **inputs)
    if rod.db > development.LARGEST_LAPPED_BAR:
        ledger.add("beam.lapped_bar", "C.12.14.2.1", x, rod.db, development.LARGEST_LAPPED_BAR, MM)
    supports = [seat for bay in shape.bays if shape.ductile(bay) for seat in (bay.left, bay.right) if seat]
    barred = [(seat.near, seat.far) for seat in supports if seat.rigid]
    if shape.grade == "DES":
        barred += [zone for bay in shape.bays if bay.frame for zone in shape.hinges(bay)]
    if barred:
        inside = max(max(round(min(end, lap.end) - max(start, lap.start)) for start, end in barred), 0)
        clause = "C.21.5.2.3" if shape.grade == "DES" else "C.21.3.4.5"
        ledger.add("beam.lap_place", clause, x, inside, 0.0, MM)
