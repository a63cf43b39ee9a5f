"""Where piles may stand: grids under the cap of a few columns, and fields of them under a raft."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from bimnsr.design.foundations.outlines import Spot
from bimnsr.design.foundations.plan import Frame, Plan
from bimnsr.design.foundations.seats import DOWN
from bimnsr.model.foundations import Footing, Pile
from bimnsr.model.geometry import Array, Outline
from bimnsr.settings.foundations import Piles

EDGE = 200.0  # beyond the face of a pile
MOST_IN_A_ROW = 10
FIELD_PITCHES = np.geomspace(3.0, 1.0, 12)  # times the least spacing
FIELD_OVERHANGS = np.arange(500.0, 3501.0, 500.0)

Grid = tuple[int, int]


def grids(draft: Footing, spot: Spot, study: Piles, shafts: Array) -> Iterator[Footing]:
    """Those that fit and keep their distance from other `shafts`, by their number of piles and then by how far they lie
    off the load. Among other piles a grid may also lie askew.
    """
    rows = range(1, MOST_IN_A_ROW + 1)
    elongated = len(spot.seats) > 1 or bool(spot.seats[0].stretches)
    every = [(nx, ny) for nx in rows for ny in rows if elongated or abs(nx - ny) <= 2]
    counts, frames = sorted({nx * ny for nx, ny in every}), spot.frames
    if len(shafts) and not elongated:
        frames = [*frames, *(Frame(frames[0].origin, frames[0].angle + turn * math.pi / 8) for turn in (-1, 1, 2))]
    for count in [count for count in counts if count >= min(_fewest(spot, study), counts[-1])]:
        caps = [_cap(draft, spot, frame, study, g) for g in every if math.prod(g) == count for frame in frames]
        clear = [cap for cap in caps if cap and all(_clear(pile.at, shafts, study) for pile in cap.piles)]
        distinct = {(round(_offset(cap, spot)), round(cap.outline.polygon.area), cap.piles[0].at): cap for cap in clear}
        yield from (cap for _, cap in sorted(distinct.items(), key=lambda item: item[0][:2])[:2])


def fields(draft: Footing, spot: Spot, study: Piles, shafts: Array) -> Iterator[Footing]:
    """Piles spread over a raft: ever closer, and then under an ever wider one."""
    rim, most = study.diameter / 2 + EDGE, _fewest(spot, study)
    for overhang, pitch in [*((rim, pitch) for pitch in FIELD_PITCHES), *((rim + o, 1.0) for o in FIELD_OVERHANGS)]:
        if (outline := spot.around(overhang)) is None:
            return
        centres = _field(outline, study, pitch * study.spacing * study.diameter, shafts)
        if len(centres) > most:
            most = len(centres)
            yield _capped(draft, outline, centres, study)


def _field(outline: Outline, study: Piles, pitch: float, shafts: Array) -> Array:
    """A grid from edge to edge. Piles that miss the plan are drawn on to it, where that leaves them room."""
    plan = Plan.of(outline)
    inner = plan.polygon.buffer(-study.diameter / 2 - EDGE, join_style="mitre")
    if inner.is_empty:
        return np.empty((0, 2))
    low, high = np.reshape(inner.bounds, (2, 2))
    ticks = [np.linspace(a, b, int((b - a) / pitch + 1e-9) + 1) for a, b in zip(low, high, strict=True)]
    wanted = shapely.points(np.stack(np.meshgrid(*ticks), axis=-1).reshape(-1, 2))
    places = plan.to_outer(shapely.get_coordinates(shapely.shortest_line(inner, wanted))[::2])
    taken = shafts
    for place in places[np.argsort(-np.round(shapely.distance(inner, wanted)), kind="stable")]:
        taken = np.vstack([taken, place]) if _clear(place, taken, study) else taken
    return taken[len(shafts) :]


def _fewest(spot: Spot, study: Piles) -> float:
    return float(sum(seat.loads.centre[spot.cases.index("D"), DOWN] for seat in spot.seats) / study.capacity)


def _clear(place: Array | tuple[float, float], shafts: Array, study: Piles) -> bool:
    return bool(np.all(np.hypot(*(shafts - place).T) >= study.spacing * study.diameter - 1e-7))


def _offset(cap: Footing, spot: Spot) -> float:
    return math.dist(np.mean([pile.at for pile in cap.piles], axis=0), spot.frames[0].origin) / spot.step


def _cap(draft: Footing, spot: Spot, frame: Frame, study: Piles, grid: Grid) -> Footing | None:
    counts, rim = np.array(grid), study.diameter + 2 * EDGE
    feet, piled = frame.bounds_of(spot.feet), (counts - 1) * study.spacing * study.diameter + rim
    # Centred on the load, or failing that no larger than its columns or its piles.
    extents = (2 * np.abs(feet).max(axis=0) + EDGE, np.ptp(feet, axis=0) - spot.step, np.zeros(2))
    sizes = (np.ceil(np.maximum(piled, extent) / spot.step - 1e-6) * spot.step for extent in extents)
    if not (found := next(filter(None, (spot.holding(frame, sides) for sides in sizes)), None)):
        return None
    box, outline = found
    pitch = (box[1] - box[0] - rim) / np.maximum(counts - 1, 1)
    ticks = [(np.arange(n) - (n - 1) / 2) * step for n, step in zip(grid, pitch, strict=True)]
    centres = frame.to_outer(np.stack(np.meshgrid(*ticks), axis=-1).reshape(-1, 2) + box.mean(axis=0))
    return _capped(draft, outline, centres, study)


def _capped(draft: Footing, outline: Outline, centres: Array, study: Piles) -> Footing:
    piles = tuple(
        Pile(f"{draft.id}-P{number}", (x, y), study.diameter, draft.bottom, study.length, draft.concrete)
        for number, (x, y) in enumerate(centres.tolist(), 1)
    )
    return replace(draft, kind="pile_cap", outline=outline, piles=piles)
