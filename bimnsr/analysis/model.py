"""The analytical model of a whole building, with its stiffness factored."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.analysis.diaphragms import Plate, plate_of_nodes, rigid_plates
from bimnsr.analysis.frame import Frame, frame_of
from bimnsr.analysis.gravity import gravity_loads
from bimnsr.analysis.gravity.results import GravityLoads
from bimnsr.analysis.site import hazard
from bimnsr.analysis.walls.loads import CornerLoads
from bimnsr.mechanics.frame_elements import NODE_DOFS, UZ
from bimnsr.mechanics.frame_loads import BarLoads, LoadedBars
from bimnsr.mechanics.frame_solver import FrameSolver, MechanismError, Restraints
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.hazard import Hazard
from bimnsr.model.member_loads import LoadSet
from bimnsr.model.units import M
from bimnsr.settings import Settings

MEMBERS_NAMED = 4


@dataclass(frozen=True, eq=False)
class Loaded:
    """One case on the bars and on the walls. `on_wall_nodes` is the second, over every degree of freedom."""

    bars: LoadedBars
    walls: CornerLoads
    on_wall_nodes: Array

    @classmethod
    def of(cls, frame: Frame, loads: LoadSet, bars: BarLoads | None = None) -> "Loaded":
        walls = frame.walls.loads(loads.walls)
        return cls(LoadedBars(frame.elements, bars or frame.bar_loads(loads)), walls, frame.walls.node_loads(walls))

    def node_loads(self) -> Array:
        return (self.bars.node_loads() + self.on_wall_nodes)[:, None]

    def weight_on_nodes(self) -> Array:
        return self.bars.weight_on_nodes() - self.on_wall_nodes[UZ::NODE_DOFS]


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
    def loaded(self) -> tuple[Loaded, ...]:
        """One for each set of gravity loads."""
        return tuple(Loaded.of(self.frame, loads) for loads in self.gravity.sets)

    @cached_property
    def weight_on_nodes(self) -> Array:
        """All dead and live load, without factors."""
        sets = zip(self.gravity.sets, self.loaded, strict=True)
        return np.sum([loaded.weight_on_nodes() for loads, loaded in sets if loads.case != "G"], axis=0)


def model_of(building: Building, settings: Settings) -> Model:
    site = hazard(settings.site)
    frame = frame_of(building, settings.seismic, settings.masonry)
    plates = rigid_plates(building, frame)
    plate_of = plate_of_nodes(plates, len(frame.nodes))
    try:
        solver = FrameSolver(frame.nodes, frame.stiffness(), Restraints(frame.fixed, frame.springs, plate_of))
    except MechanismError as mechanism:
        raise _refusal(frame, mechanism.node) from None
    return Model(building, settings, site, gravity_loads(building, settings), frame, plates, plate_of, solver)


def _refusal(frame: Frame, node: int) -> InputError:
    parts = [*frame.members, *frame.walls.mesh.walls]
    meeting = dict.fromkeys(parts[part].id for part in frame.incidence[frame.incidence[:, 1] == node, 0].tolist())
    place = ", ".join(f"{M.of(coordinate):.2f}" for coordinate in frame.nodes[node].tolist())
    fault = "analysis.mechanism" if node < len(frame.points) else "analysis.loose_wall"
    return InputError(fault, place=place, members=", ".join(list(meeting)[:MEMBERS_NAMED]))
