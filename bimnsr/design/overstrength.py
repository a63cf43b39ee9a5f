"""The combinations with overstrength (A.3.3.9), and the structures whose transfer members take them (A.3.6.12)."""

import numpy as np
import shapely

from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array
from bimnsr.model.members import Member
from bimnsr.model.stacks import column_stacks
from bimnsr.model.wall_supports import SAME_LEVEL

LOW_HAZARD = 0.10  # of Aa and Av, up to which A.3.6.12 does not apply
DISCONTINUITIES = ("4P", "4A")


def has_transfers(structure: Structure) -> bool:
    irregular = any(test.present and test.code in DISCONTINUITIES for test in structure.irregularities)
    return irregular and max(structure.aa, structure.av) > LOW_HAZARD


def overstrength_factors(analysis: Analysis, structure: Structure) -> Array:
    """Equation A.3.3-2. Its 0.5·Aa·Fa·D adds to 1.2D and takes from 0.9D."""
    forces = analysis.forces
    factors = forces.factors([c.with_earthquake_times(structure.overstrength) for c in analysis.strength])
    dead, seismic = forces.cases.index("D"), np.array([c.seismic for c in analysis.strength])
    factors[:, dead] += 0.5 * structure.aa * structure.fa * np.sign(factors[:, dead] - 1) * seismic
    return factors


def transfer_members(building: Building) -> frozenset[str]:
    """The beams that carry a planted column or a wall, the girders that carry those, and the columns that hold them."""
    waiting = [*_under_planted_columns(building), *_under_walls(building)]
    spans = {m.id: s for line in beam_lines(building) for s in line.spans for m in s.members} if waiting else {}
    reached: set[str] = set()
    while waiting:
        member = waiting.pop()
        if member.id not in reached and (span := spans.get(member.id)):
            waiting += [*span.members, *(end.element for end in (span.left, span.right) if end and end.element)]
        reached.add(member.id)
    return frozenset(reached)


def _under_planted_columns(building: Building) -> list[Member]:
    ground = {support.at for support in building.supports}
    feet = (stack.members[0].start for stack in column_stacks(building))
    return [m for node in feet if node not in ground for m in building.at_node[node] if m.kind != "column"]


def _under_walls(building: Building) -> list[Member]:
    """The floor beams along which a structural wall starts, with no wall under them."""
    walls = [wall for wall in building.walls if wall.structural]
    beams = [beam for beam in building.beams if beam.kind == "beam"]
    if not (walls and beams):
        return []
    lines = shapely.STRtree([shapely.LineString([beam.start[:2], beam.end[:2]]) for beam in beams])
    found = []
    for wall in walls:
        body = wall.plan()
        level = (i for i in sorted(lines.query(body)) if abs(beams[i].start[2] - wall.bottom) <= SAME_LEVEL)
        found += [beams[i] for i in level if (lines.geometries[i] & body).length > 2 * wall.thickness]
    on_walls = {m.id for line in beam_lines(building) for s in line.spans if s.on_wall for m in s.members}
    return [beam for beam in found if beam.id not in on_walls]
