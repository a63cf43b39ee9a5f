"""From displacements to the forces at every station and support, laid end to end as rows."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from scipy.sparse import csr_array

from bimnsr.analysis.model import Loaded, Model
from bimnsr.analysis.walls.loads import CornerLoads
from bimnsr.analysis.walls.sections import WallSections
from bimnsr.analysis.walls.ties import tie_tension
from bimnsr.mechanics.frame_loads import Stations, section_forces
from bimnsr.model.forces import Effects, Forces, MemberForces, P
from bimnsr.model.geometry import Array, Indices, Point
from bimnsr.model.masonry_walls import seams
from bimnsr.model.piers import piers, spandrels

BEAM_STATIONS = 17
COLUMN_STATIONS = 5
PIECE_STATIONS = 3
SHORT_PIECE = 1000.0
UPRIGHT = 0.999  # cosine of a column's lean, below which its own weight bends it


@dataclass(frozen=True, eq=False)
class Recovery:
    """Effects have six components, and a row for each station of the bars, each support and each row of `sections`."""

    model: Model

    @cached_property
    def stations(self) -> Stations:
        frame = self.model.frame
        loads = [frame.bar_loads(loads) for loads in self.model.gravity.sets]
        counts = np.where(frame.elements.basis[:, 0, 2] > UPRIGHT, COLUMN_STATIONS, BEAM_STATIONS)
        counts[frame.in_wall & (frame.elements.length < SHORT_PIECE)] = PIECE_STATIONS
        bars = np.concatenate([case.point_bar for case in loads])
        return Stations.spaced(
            frame.elements.length, counts, bars, np.concatenate([case.point[:, 0] for case in loads])
        )

    @cached_property
    def sections(self) -> WallSections:
        building = self.model.building
        return WallSections(self.model.frame.walls, piers(building), spandrels(building), seams(building))

    @cached_property
    def tie_tension(self) -> csr_array:
        return tie_tension(self.model.frame, self.model.plate_of)

    @property
    def shape(self) -> tuple[int, int]:
        return self.on_supports.stop + len(self.sections.wall_of_row), 6

    @property
    def on_supports(self) -> slice:
        return slice(len(self.stations.x), len(self.stations.x) + len(self.model.frame.supports))

    @property
    def on_ground(self) -> Indices:
        """The rows of the supports and of the walls' feet."""
        count = self.shape[0]
        return np.r_[self.on_supports, count - len(self.sections.grounded) : count]

    def of_loads(self, loaded: Loaded) -> Array:
        loads = loaded.node_loads()
        displacements = self.model.solver.displacements(loads)
        members = self._with_ties(loaded.bars.section_forces(displacements, self.stations), displacements)
        return np.concatenate([members, self.beyond_bars(displacements, loads, loaded.walls)[:, :, 0]])

    def of_displacements(self, displacements: Array) -> Array:
        """For one case, shape (degrees of freedom, 1), that loads free nodes only."""
        frame = self.model.frame
        members = section_forces(frame.elements, frame.elements.basic_forces(displacements)[:, :, 0], self.stations)
        return np.concatenate([self._with_ties(members, displacements), self.beyond_bars(displacements)[:, :, 0]])

    def _with_ties(self, members: Array, displacements: Array) -> Array:
        members[:, P] -= (self.tie_tension @ displacements)[self.stations.bar, 0]
        return members

    def beyond_bars(self, displacements: Array, loads: Array | None = None, walls: CornerLoads | None = None) -> Array:
        """The rows of the supports and of the walls, shape (rows, 6, cases)."""
        frame = self.model.frame
        ground = self.model.solver.on_ground(np.append(frame.supports, frame.walls.feet), displacements, loads)
        supports, feet = np.split(ground, [len(frame.supports)])
        return np.concatenate([supports, self.sections.forces(displacements, feet, walls)])

    def by_part(self, factors: Array) -> Array:
        """A factor for each row, as a column. A support takes that of the members that stand on it."""
        frame = self.model.frame
        bars, walls = np.split(factors, [len(frame.members)])
        at_node = np.zeros(len(frame.nodes))
        np.maximum.at(at_node, frame.ends, bars[:, None])
        at_node[frame.ends[frame.is_column, 0]] = bars[frame.is_column]
        rows = bars[self.stations.bar], at_node[frame.supports], walls[self.sections.wall_of_row]
        return np.concatenate(rows)[:, None]

    @property
    def grounds(self) -> tuple[Point | str, ...]:
        """The node of each support and the id of each pier on the ground, in the order of `on_ground`."""
        frame = self.model.frame
        return (*(frame.points[node] for node in frame.supports.tolist()), *(p.id for p in self.sections.grounded))

    def forces(self, cases: tuple[str, ...], effects: Effects, ground_sway: Array) -> Forces:
        """`effects` has shape (cases, rows, 6). What is handed on are views of it."""
        frame, stations, parts = self.model.frame, self.stations, self.sections.parts

        def at(rows: slice | int) -> Effects:
            return Effects(effects.centre[:, rows], effects.spread[:, rows])

        x, firsts = stations.x + frame.pieces.start[stations.bar], np.flatnonzero(frame.pieces.start == 0)
        limits = pairwise([*(stations.counts.cumsum() - stations.counts)[firsts].tolist(), len(x)])
        members = {
            frame.members[bar].id: MemberForces(x[a:b], at(slice(a, b)))
            for bar, (a, b) in zip(firsts.tolist(), limits, strict=True)
        }
        limits = pairwise(accumulate((len(part.x) for part in parts), initial=self.on_supports.stop))
        walls = {part.id: MemberForces(part.x, at(slice(a, b))) for part, (a, b) in zip(parts, limits, strict=True)}
        grounds = dict(zip(self.grounds, map(at, self.on_ground.tolist()), strict=True))
        return Forces(
            cases,
            members,
            supports={key: value for key, value in grounds.items() if not isinstance(key, str)},
            walls=walls,
            wall_feet={key: value for key, value in grounds.items() if isinstance(key, str)},
            ground_sway=dict(zip(self.grounds, np.moveaxis(ground_sway, 2, 0), strict=True)),
        )
