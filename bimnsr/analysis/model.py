"""The analytical model of a whole building, with its stiffness factored."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.analysis.diaphragms import Plate, plate_of_nodes, rigid_plates
from bimnsr.analysis.frame import Frame, frame_of
from bimnsr.analysis.gravity import gravity_loads
from bimnsr.analysis.gravity.results import GravityLoads
from bimnsr.analysis.site import hazard
from bimnsr.mechanics.frame_loads import LoadedBars
from bimnsr.mechanics.frame_solver import FrameSolver, MechanismError, Restraints
from bimnsr.mechanics.indices import Indices
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array
from bimnsr.model.hazard import Hazard
from bimnsr.model.units import M
from bimnsr.settings import Settings

MEMBERS_NAMED = 4


@dataclass(frozen=True, eq=False)
class Model:
    """`plate_of` is the diaphragm that holds each node, or −1."""

    building: Building
    settings: Settings
    hazard: Hazard
    gravity: GravityLoads
    frame: Frame
    plates: tuple[Plate, ...]
    plate_of: Indices
    solver: FrameSolver

    @cached_property
    def loaded(self) -> tuple[LoadedBars, ...]:
        """One for each set of gravity loads."""
        return tuple(LoadedBars(self.frame.elements, self.frame.bar_loads(loads)) for loads in self.gravity.sets)

    @cached_property
    def weight_on_nodes(self) -> Array:
        """All dead and live load, without factors."""
        sets = zip(self.gravity.sets, self.loaded, strict=True)
        return np.sum([bars.weight_on_nodes() for loads, bars in sets if loads.case != "G"], axis=0)


def model_of(building: Building, settings: Settings) -> Model:
    site = hazard(settings.site)
    frame = frame_of(building, settings.seismic)
    plates = rigid_plates(building, frame)
    plate_of = plate_of_nodes(plates, len(frame.nodes))
    try:
        solver = FrameSolver(frame.nodes, frame.elements.stiffness(), Restraints(frame.fixed, frame.springs, plate_of))
    except MechanismError as mechanism:
        point = frame.points[mechanism.node]
        members = ", ".join(member.id for member in building.at_node[point][:MEMBERS_NAMED])
        place = ", ".join(f"{M.of(coordinate):.2f}" for coordinate in point)
        raise InputError("analysis.mechanism", place=place, members=members) from None
    return Model(building, settings, site, gravity_loads(building, settings), frame, plates, plate_of, solver)
