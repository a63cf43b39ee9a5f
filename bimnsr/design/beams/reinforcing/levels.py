"""The depth of each layer under its face, clear of the bars that cross the line."""

import math
from dataclasses import dataclass

import numpy as np

from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.runs import Run, Stretch
from bimnsr.design.beams.shape import BOTTOM, INWARD
from bimnsr.design.beams.verifying.rods import FLEXURAL_ZONE, LAYERS_DEPTH
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import cover, hooks

ACROSS = 30.0  # a piece of steel that spans more of the width than this bars a whole layer
ALONGSIDE = 100.0  # a piece of steel that runs farther along the line is a bar, and not part of a hook
SLACK = 0.3
LAP_IN_BEND = 0.5 + 1 / math.sqrt(2)  # inside radius, in bar diameters, of a bend that takes both bars of a lap
BEND_ROOM = 14.0  # left under crossing bars, so that those that end can begin their bends over these
CROSSING_DEPTH = 59.0  # beyond the cover, under which the hooks of columns may lie
RESTING = 25.0  # a beam rests on its girder's bars unless it hangs lower than the girder by more than this

Bands = list[tuple[float, float]]


@dataclass(frozen=True, slots=True)
class Hoop:
    """A stirrup's bar, and the inside radius of its bends."""

    size: BarSize
    radius: float

    @classmethod
    def around(cls, size: BarSize, lapped_db: float) -> "Hoop":
        least = hooks.inside_bend_diameter(size.diameter, stirrup=True) / 2
        lapped = LAP_IN_BEND * lapped_db
        return cls(size, least if lapped <= least + SLACK else float(math.ceil(lapped)))

    def inset(self, db: float) -> float:
        """From the outside of the stirrup to the centre of a bar in its bend."""
        return self.size.diameter + db / 2 + max(self.radius - db / 2, 0.0) * (1 - 1 / math.sqrt(2))

    def past_tail(self, db: float) -> float:
        """How far from a bend's diagonal, along either leg, a bar clears the tail of a 135° hook."""
        return (self.radius + self.size.diameter + db / 2) * math.sqrt(2)


@dataclass(frozen=True, slots=True)
class Levels:
    """Depths under the face of the stirrup's outside and of the two layers. `inner` is `None` where none fits."""

    stirrup: float
    outer: float
    inner: float | None


def crosses(steel: Array) -> Mask:
    run = np.abs(steel[:, 3:6] - steel[:, :3])
    return (run[:, 1] > ACROSS) & (run[:, 2] < run[:, 1])


def crossing_bands(group: Group, run: Run, x: tuple[float, float], steel: Array) -> Bands:
    """The ranges of z that crossing bars take up between two places."""
    near = segments.clipped(
        steel, (x[0], run.y0 + group.cover, -segments.FAR), (x[1], run.y1 - group.cover, segments.FAR)
    )
    near = near[crosses(near)]
    low, high = segments.extents(near)
    return sorted(set(zip((low[:, 2] - near[:, 6]).tolist(), (high[:, 2] + near[:, 6]).tolist(), strict=True)))


def barred_depths(group: Group, run: Run, stretch: Stretch, columns: Array, beams: Array) -> Bands:
    """A secondary beam's bottom bars are also barred from under its girder's."""
    x = (stretch.stops[0].limit, stretch.stops[1].limit)
    bands = crossing_bands(group, run, x, segments.joined([columns, beams]))
    for seat in group.shape.seats if stretch.face == BOTTOM else ():
        if seat.kind == "beam" and x[0] <= seat.at <= x[1] and seat.soffit <= stretch.level + RESTING:
            girder = crossing_bands(group, run, (seat.near, seat.far), beams)
            if girder and girder[0][1] < stretch.level + LAYERS_DEPTH:
                bands.append((-segments.FAR, girder[0][1]))
    depths = [sorted(INWARD[stretch.face] * (z - stretch.level) for z in band) for band in bands]
    return sorted((low, high) for low, high in depths)


def depths_alongside(run: Run, stretch: Stretch, beams: Array) -> Bands:
    """Those of the bars that come the other way into a support, or that leave it at a narrow angle."""
    start, end = (stop.limit for stop in stretch.stops)
    near = segments.clipped(beams, (start, run.y0, -segments.FAR), (end, run.y1, segments.FAR))
    length = np.abs(near[:, 3:6] - near[:, :3])
    near = near[~crosses(near) & (length[:, 0] > ALONGSIDE) & (length[:, 2] < length[:, 0] / 4)]
    depths = np.sort(INWARD[stretch.face] * (near[:, [2, 5]] - stretch.level), axis=1) + near[:, 6:] * (-1, 1)
    return sorted({(low, high) for low, high in depths.tolist()})


def first_free(bands: Bands, least: float, radius: float) -> float:
    """`bands` are in order."""
    place = least
    for low, high in bands:
        if low + SLACK < place + radius and high - SLACK > place - radius:
            place = high + radius
    return place


def levels(
    group: Group, stretch: Stretch, bands: Bands, hoop: Hoop, db: float, extra_db: float, pitch: float
) -> Levels:
    """`pitch` is the least distance between the two layers that the stirrup's hooks allow."""
    largest = max(db, extra_db)
    inset = max(hoop.inset(db), hoop.size.diameter + largest / 2 + 0.5)
    h = min(group.shape.webs[i].h for i in stretch.webs)
    outer = first_free(bands, group.cover + inset, largest / 2)
    if outer > group.cover + inset:
        floors = [group.cover + CROSSING_DEPTH, *(low for low, _ in bands if low > outer)]
        outer += min(BEND_ROOM, max(min(floors) - outer - largest / 2, 0.0))
    if outer > FLEXURAL_ZONE * h:
        outer = group.cover + inset
    clear = max(cover.BETWEEN_LAYERS, 4 / 3 * group.settings.materials.aggregate)
    inner = first_free(bands, outer + max(pitch, clear + (largest + extra_db) / 2), extra_db / 2)
    fits = inner <= min(FLEXURAL_ZONE * h, outer + LAYERS_DEPTH) - 1
    return Levels(outer - inset, outer, inner if fits else None)
