"""The lengths that develop a beam's bars, by where they lie in the line's concrete."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from bimnsr.design.beams.shape import Seat, Shape, Web
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10 import development, seismic_beams

TOLERANCE = 0.5


def concrete_strength(shape: Shape, start: float, end: float) -> float:
    """The least f'c along a bar."""
    return min((web.fc for web in shape.webs if web.start < end and web.end > start), default=shape.web_at(start).fc)


def confining_distance(db: float, cover_to_centre: float, spacing: float) -> float:
    """cb of C.12.2.3. Crowded bars take the "other cases" of C.12.2.2, which stand for a cb of one diameter."""
    return max(min(cover_to_centre, spacing / 2), db)


def side_covered(shape: Shape, web: Web, seat: Seat | None, x: ArrayLike, y: ArrayLike, db: float) -> Mask:
    """Whether hooks at (x, y) have the side cover of C.12.5.3(a)."""
    along, across = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    covered = np.ones(across.shape, dtype=bool)
    for side, sign in enumerate((-1, 1)):
        if seat is None or not seat.flanked[side]:
            probe = across + sign * (development.HOOK_SIDE_COVER + db / 2 - TOLERANCE)
            solid = (probe >= web.y0) & (probe <= web.y1)
            if seat is not None and seat.plan:
                solid |= shapely.intersects_xy(seat.polygon, shape.level_distance(along, 0.0), probe)
            covered &= solid
    return covered


def hook_length(shape: Shape, seat: Seat | None, db: float, fy: float, fc: float, well_covered: ArrayLike) -> Array:
    """ldh. In DES it is also that of C.21.7.5.1, and in a wall that of C.21.9.2.4(c)."""
    special = shape.grade == "DES" and seat is not None and seat.rigid
    least = development.special_joint_hook_length(db, fy, fc) if special else 0.0
    factor = seismic_beams.PROBABLE_STRESS if special and seat and seat.kind == "wall" else 1.0
    short, long = (factor * development.hook_length(db, fy, fc, well_covered=well) for well in (True, False))
    return np.maximum(np.where(well_covered, short, long), least)
