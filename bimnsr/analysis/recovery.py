"""From displacements to the forces at every station and support, laid end to end as rows."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.analysis.model import Model
from bimnsr.mechanics.frame_loads import LoadedBars, Stations, section_forces
from bimnsr.model.forces import Effects, Forces, MemberForces
from bimnsr.model.geometry import Array

BEAM_STATIONS = 17
COLUMN_STATIONS = 5
UPRIGHT = 0.999  # cosine of a column's lean, below which its own weight bends it


@dataclass(frozen=True, eq=False)
class Recovery:
    """Effects have a row for each station and then one for each support, and six components."""

    model: Model

    @cached_property
    def stations(self) -> Stations:
        frame = self.model.frame
        loads = [frame.bar_loads(loads) for loads in self.model.gravity.sets]
        counts = np.where(frame.elements.basis[:, 0, 2] > UPRIGHT, COLUMN_STATIONS, BEAM_STATIONS)
        bars = np.concatenate([case.point_bar for case in loads])
        return Stations.spaced(
            frame.elements.length, counts, bars, np.concatenate([case.point[:, 0] for case in loads])
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.stations.x) + len(self.model.frame.supports), 6

    @property
    def on_supports(self) -> slice:
        return slice(len(self.stations.x), None)

    def of_loaded_bars(self, bars: LoadedBars) -> Array:
        loads = bars.node_loads()[:, None]
        displacements = self.model.solver.displacements(loads)
        ground = self.model.solver.on_ground(self.model.frame.supports, displacements, loads)
        return np.concatenate([bars.section_forces(displacements, self.stations), ground[:, :, 0]])

    def of_displacements(self, displacements: Array) -> Array:
        """For one case, shape (degrees of freedom, 1), that loads free nodes only."""
        frame = self.model.frame
        members = section_forces(frame.elements, frame.elements.basic_forces(displacements)[:, :, 0], self.stations)
        return np.concatenate([members, self.model.solver.on_ground(frame.supports, displacements)[:, :, 0]])

    def by_member(self, factors: Array) -> Array:
        """A factor for each row, as a column. A support takes that of the members that stand on it."""
        frame = self.model.frame
        at_node = np.zeros(len(frame.nodes))
        np.maximum.at(at_node, frame.ends, factors[:, None])
        at_node[frame.ends[frame.is_column, 0]] = factors[frame.is_column]
        return np.concatenate([factors[self.stations.bar], at_node[frame.supports]])[:, None]

    def forces(self, cases: tuple[str, ...], effects: Effects) -> Forces:
        """`effects` has shape (cases, rows, 6). What is handed on are views of it."""
        frame, x, centre, spread = self.model.frame, self.stations.x, effects.centre, effects.spread
        limits = pairwise([0, *self.stations.counts.cumsum().tolist()])
        members = {
            member.id: MemberForces(x[a:b], Effects(centre[:, a:b], spread[:, a:b]))
            for member, (a, b) in zip(frame.members, limits, strict=True)
        }
        rows = enumerate(frame.supports.tolist(), len(x))
        return Forces(cases, members, {frame.points[node]: Effects(centre[:, i], spread[:, i]) for i, node in rows})
