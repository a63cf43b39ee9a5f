"""What makes two loaded footings equal, so that sizing measures only one of them."""

from collections.abc import Hashable

import numpy as np
import shapely

from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.seats import TILT

_LOAD_GRAIN = np.array([1.0, 1.0, 1.0, 1e3, 1e3]) * 0.01  # N and N·mm, well above the solver's round-off


def likeness(loaded: LoadedFooting) -> Hashable:
    """The footing of a single column equals its copies and its mirror images. Any other equals only itself."""
    footing = loaded.footing
    if len(loaded.seats) != 1 or loaded.walled or footing.piles or footing.outline.holes:
        loads = (seat.loads.centre.tobytes() + seat.loads.spread.tobytes() for seat in loaded.seats)
        return footing.outline, footing.top, footing.thickness, footing.concrete, footing.piles, footing.carries, *loads
    (seat,) = loaded.seats
    tilt = seat.loads.centre[loaded.analysis.forces.cases.index("D"), TILT]
    mirror = np.where(tilt < -_LOAD_GRAIN[TILT], -1.0, 1.0)
    ranges = np.array([seat.loads.centre * [1.0, *mirror, *mirror], seat.loads.spread])
    rings = (footing.outline.outer, shapely.get_coordinates(seat.footprint))
    shapes = (frozenset(map(tuple, ((ring - seat.centre) * mirror).round(3).tolist())) for ring in rings)
    straps = frozenset((*np.round(run.direction * mirror, 6).tolist(), run.shear) for run in loaded.straps.runs)
    loads_key = np.rint(ranges / _LOAD_GRAIN).astype(np.int64).tobytes()
    return *shapes, straps, loads_key, seat.level - footing.top, footing.thickness, footing.concrete
