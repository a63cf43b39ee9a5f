"""A line's envelopes beside the strength of its bars, as plain data for a figure."""

from collections.abc import Sequence

import numpy as np

from bimnsr.design.beams.actions import Loading
from bimnsr.design.beams.lines import lines_of
from bimnsr.design.beams.shape import BOTTOM, TOP
from bimnsr.design.beams.verifying.demands import equivalent_moment, shear_demand, twist
from bimnsr.design.beams.verifying.placed import steel_of
from bimnsr.design.beams.verifying.shear import shear_strength
from bimnsr.design.beams.verifying.stirrups import Stirrups
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.exhibits import SpanDiagram


def capacity_diagram(
    building: Building, bars: Sequence[Bar], analysis: Analysis, member: str
) -> tuple[SpanDiagram, ...]:
    """For each span of the line that `member` belongs to. The shear is the factored or capacity one, as governs."""
    line = next(line for line in lines_of(building, analysis) if member in line.ids)
    if not line.shape.bays:
        return ()
    _, steel = next(steel_of([line], bars))
    stirrups, actions = Stirrups(steel), Loading(analysis).actions(line, steel.stations)
    torque, demand = twist(steel.stations, actions, stirrups.core), shear_demand(steel, actions)
    moment, strength = equivalent_moment(steel, actions, torque.pull), steel.strength_under(actions.compression)
    factored, capacity = (shear_strength(stirrups, demand, torque, vc) for vc in (demand.vc, demand.ve_concrete))
    seismic = demand.ve * factored > demand.vu * capacity
    shears = np.where(seismic, demand.ve, demand.vu), np.where(seismic, capacity, factored)
    series = (steel.stations.x, moment[BOTTOM], moment[TOP], strength[BOTTOM], strength[TOP], *shears)
    return tuple(SpanDiagram(*(tuple(values[part].tolist()) for values in series)) for part in steel.stations.of_bay)
