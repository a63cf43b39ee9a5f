"""The bars of a wide beam that pass outside its column's core or beside its wall, and the hoops that they need."""

from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.beams.shape import Seat
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.units import MM
from bimnsr.nsr10 import cover, seismic_beams

SHORTEST_IN_WALL = 400.0  # a shorter length lies across a wall, and not along it
HOOK_DIAMETERS = 4.0  # at the end of a bar, that its bend and its tail take


@dataclass(frozen=True, slots=True)
class BareLength:
    """Within a `seat`. `station` is the one at the face of the hinge beside it."""

    seat: Seat
    start: float
    end: float
    station: int

    def greatest_spacing(self, steel: Steel, dt: float) -> float:
        """That of a hinge in DES (C.21.7.3.3), and otherwise that of stirrups in the span (C.7.9.2)."""
        d, db = float(steel.shear_depth[self.station]), float(steel.smallest_bar[self.station])
        return float(seismic_beams.hinge_spacing("DES", d, db, dt)) if steel.stations.shape.grade == "DES" else d / 2


def bare_lengths(steel: Steel) -> list[BareLength]:
    shape, cage = steel.stations.shape, steel.cage
    found: dict[Seat, BareLength] = {}
    for bay, part in zip(shape.bays, steel.stations.of_bay, strict=True):
        for seat, confined, station in zip(
            (bay.left, bay.right), bay.confined, (part.start, part.stop - 1), strict=True
        ):
            if not (confined and seat and (seat.kind == "wall" or shape.grade == "DES")):
                continue
            rods = np.flatnonzero(steel.of_face[:, :, station].any(axis=0))
            if len(rods := rods[_outside(seat, cage.y[rods])]):
                hooks = HOOK_DIAMETERS * cage.db[rods]
                start = max(seat.near, float((cage.through[0, rods] + hooks).min()))
                end = min(seat.far, float((cage.through[1, rods] - hooks).max()))
                known = found.get(seat, BareLength(seat, start, end, station))
                found[seat] = BareLength(seat, min(start, known.start), max(end, known.end), station)
    return [length for length in found.values() if length.end > length.start]


def check_bare_bars(ledger: Ledger, steel: Steel) -> None:
    rings, shape = steel.cage.rings, steel.stations.shape
    for length in bare_lengths(steel):
        closed = np.array([pattern.closed for pattern in rings.patterns], dtype=bool)[rings.kind]
        inside = closed & (rings.x > length.start) & (rings.x < length.end)
        gap = round(float(np.diff([length.start, *rings.x[inside], length.end]).max()))
        dt = min((pattern.dt for pattern in rings.patterns), default=0.0)
        clause = "C.21.7.3.3" if shape.grade == "DES" else "C.7.9.2"
        x = float(steel.stations.x[length.station])
        ledger.add("beam.support_hoops", clause, x, gap, length.greatest_spacing(steel, dt), MM)


def _outside(seat: Seat, y: Array) -> Mask:
    """A beam that crosses a column confines the bars on its side."""
    if seat.kind == "wall":
        along = seat.far - seat.near >= SHORTEST_IN_WALL
        return along & ~np.asarray(shapely.intersects_xy(seat.polygon, (seat.near + seat.far) / 2, y))
    _, low, _, high = seat.polygon.bounds
    before, beyond = y < low + cover.FRAME_INTERIOR, y > high - cover.FRAME_INTERIOR
    return (before & (not seat.flanked[0])) | (beyond & (not seat.flanked[1]))
