"""A beam across a stair where it lacks one, from the beam or the wall on one side of it to that on the other."""

import numpy as np

from bimnsr.analysis.floors.lines import crossings
from bimnsr.design.floors.added_beams import can_hold, proposed_beam
from bimnsr.design.stairs.layout.courses import Lack
from bimnsr.design.stairs.layout.surroundings import EDGE, SAME_LEVEL
from bimnsr.model.building import Building
from bimnsr.model.geometry import as_point
from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member
from bimnsr.model.wall_tops import WallTop, carriers

OFFSETS = (50.0, 200.0, 340.0)  # beyond the place, in turn, to keep clear of the joints of the frame
LEAST_DEPTH = 350.0
LONGEST = 7000.0


def header(building: Building, lack: Lack, name: str, concrete: Concrete) -> Member | None:
    floor = [m for m in carriers(building) if m.kind != "column" and abs(m.start[2] - lack.elevation) <= SAME_LEVEL]
    ends = lack.axes.to_local(np.reshape([(m.start, m.end) for m in floor], (-1, 2, 3)))
    for along in (lack.along + lack.way * offset for offset in OFFSETS):
        met = crossings(ends[:, :, :2], np.array([along]))[0]
        left, right = met[met < 0].max(initial=-np.inf), met[met >= 0].min(initial=np.inf)
        if right - left > LONGEST or min(-left, right) < lack.width / 2 - EDGE:
            continue
        z = floor[0].start[2]
        start, end = (as_point(lack.axes.to_outer([x, along, z]).round(2)) for x in (left, right))
        depth = max([LEAST_DEPTH, *(slab.thickness for slab in building.slabs if slab.elevation == z)])
        beam = proposed_beam(name, start, end, depth, concrete, floor[0].level, name)
        walls = [m for m in floor if isinstance(m, WallTop)]
        if can_hold([m for m in floor if not isinstance(m, WallTop)], [beam], [], walls):
            return beam
    return None
