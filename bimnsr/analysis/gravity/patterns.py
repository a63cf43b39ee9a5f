"""The sets into which live load is split, so that their combinations give the patterns of C.8.11.2 and B.4.3.

Spans along a beam line take four sets in turn: two sets apart are alternate spans, and two in a row are adjacent spans
with their neighbours unloaded. A line that rests only on other beams takes further sets, by the parity of its own
span and of the span that carries it, so that its reactions can be patterned on the girder too.
"""

import numpy as np

from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.geometry import Indices
from bimnsr.model.wall_tops import carriers

CYCLE = 4


def pattern_sets(building: Building) -> Indices:
    """The set of the live load on each member and on the top of each wall. Walls do not span, and share one."""
    lines = beam_lines(building)
    order = {member.id: number for line in lines for number, span in enumerate(line.spans) for member in span.members}
    sets = {member: number % CYCLE for member, number in order.items()}
    for line in lines:
        girders = [support.element for support in line.supports if support.kind == "beam" and support.element]
        if girders and len(girders) == len(line.supports):
            for member in line.members:
                sets[member.id] = CYCLE + 2 * (order[girders[0].id] % 2) + order[member.id] % 2
    return np.array([sets.get(member.id, 0) for member in carriers(building)], dtype=np.intp)
