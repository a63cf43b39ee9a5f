"""A tank as one model of shells on the middle planes of its floor, walls and lid."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import SuperLU

from bimnsr.mechanics.frame_elements import NODE_DOFS, RX, RY, UX, UY, UZ
from bimnsr.mechanics.plate import CONCRETE_POISSON, factorised
from bimnsr.mechanics.shell import CORNERS, Shells, rigid_motion
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.panels import Panel, X, Y, Z
from bimnsr.model.tank_shapes import plates_of
from bimnsr.model.tanks import Tank

DIVISIONS = 12  # of a clear span
MOST_DIVISIONS = 20
SLIDING_STIFFNESS = 1e-2  # of the vertical one: it spreads the base shear, and relieves the floor of no tension
BEAM_STIFFNESS = 1e-2  # per length of wall, of the concrete's modulus
LEDGE_STEP = 400.0
MOST_STEPS = 30
LEAST_CONTACT = 0.02

Face = tuple[int, int]  # the axis to which a plate is square, and the side of the tank that it closes
Traction = Callable[[Face, Array], Array]  # force per area at points of a plate


@dataclass(frozen=True, eq=False)
class Grid:
    """The `nodes` of a plate, in a table along its two `axes`, which with its normal are right-handed."""

    panel: Panel
    axes: tuple[int, int]
    lines: tuple[Array, Array]
    nodes: Indices

    @cached_property
    def quads(self) -> Indices:
        nodes = self.nodes
        return np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=-1).reshape(-1, CORNERS)

    @cached_property
    def sizes(self) -> Array:
        return np.stack(np.meshgrid(*map(np.diff, self.lines), indexing="ij"), axis=-1).reshape(-1, 2)

    @cached_property
    def widths(self) -> list[Array]:
        """That belong to each line."""
        return [np.convolve(np.diff(lines), [0.5, 0.5]) for lines in self.lines]


@dataclass(frozen=True, eq=False)
class Resultants:
    """Per unit width, of shape (cases, lines, lines) and, for a pair, with the plate's two axes in a last dimension.

    A positive moment stretches the plate's low face. `shear` holds two tables: just before each line, and just after.
    """

    moments: Array
    twist: Array
    tension: Array
    in_plane_shear: Array
    shear: Array


class Box:
    """It rests on soil of a `subgrade` modulus, or with none on beams under its walls."""

    def __init__(self, tank: Tank, subgrade: float | None) -> None:
        self.tank, self.subgrade = tank, subgrade
        plates, lines = plates_of(tank), [_lines(tank, axis) for axis in (X, Y, Z)]
        spans = {face: _spans(plates, face, lines) for face in plates}
        numbers = np.arange(math.prod(map(len, lines))).reshape([len(each) for each in lines])
        tables = {face: numbers[span].squeeze(face[0]) for face, span in spans.items()}
        used = np.unique(np.concatenate([table.ravel() for table in tables.values()]))
        self.nodes = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, 3)[used]
        self.grids: dict[Face, Grid] = {}
        for face, table in tables.items():
            first, second = (face[0] + 1) % 3, (face[0] + 2) % 3
            own = lines[first][spans[face][first]], lines[second][spans[face][second]]
            nodes = np.searchsorted(used, table if first < second else table.T)
            self.grids[face] = Grid(plates[face], (first, second), own, nodes)
        self._shells = {face: self._shells_of(grid) for face, grid in self.grids.items()}

    def loads(self, traction: Traction) -> Array:
        """Each corner takes a quarter of its shell, at the place that makes this exact for a linear pressure."""
        loads = np.zeros((len(self.nodes), NODE_DOFS))
        for face, grid in self.grids.items():
            corners = self.nodes[grid.quads]
            places = (corners + 2 * corners.mean(axis=1, keepdims=True)) / 3
            quarters = np.repeat(grid.sizes.prod(axis=1), CORNERS)[:, None] / CORNERS
            np.add.at(loads[:, :RX], grid.quads.ravel(), traction(face, places.reshape(-1, 3)) * quarters)
        return loads.ravel()

    def solve(self, loads: Array) -> Array:
        """The soil takes no tension. Under factored loads that would lift the whole tank, its walls are held down."""
        floor, springs = self.grids[Z, -1], self._springs()
        held = np.zeros((len(self.nodes), NODE_DOFS))
        held[floor.nodes.ravel(), :RX] = springs.ravel()[:, None] * [SLIDING_STIFFNESS, SLIDING_STIFFNESS, 1.0]
        stiffness = sum((shells.stiffness() for shells in self._shells.values()), sparse.diags_array(held.ravel()))
        solver = factorised(sparse.csc_array(stiffness))
        motion = solver.solve(loads)
        rows = NODE_DOFS * floor.nodes.ravel() + UZ
        if self.subgrade is None or motion[rows].max() <= 0:
            return motion
        flexibility, walls = _flexibility(solver, rows.reshape(floor.nodes.shape)), self._under_walls().ravel()
        pulls = np.zeros_like(loads)
        pulls[rows] = np.transpose([_pulls(flexibility, springs.ravel(), rise, walls) for rise in motion[rows].T])
        return np.asarray(motion + solver.solve(pulls))

    def resultants(self, face: Face, motion: Array) -> Resultants:
        """From the forces that cross each line of the mesh, which are in equilibrium with the loads."""
        grid, shells = self.grids[face], self._shells[face]
        count = [len(lines) - 1 for lines in grid.lines]
        forces = np.moveaxis(shells.corner_forces(motion).reshape(*count, CORNERS, NODE_DOFS, -1), (2, 3, 4), (0, 1, 2))
        first = _across_lines(forces[[0, 3]], forces[[1, 2]], grid.widths[1])
        turned = forces.swapaxes(-1, -2)
        second = _across_lines(turned[[0, 1]], turned[[3, 2]], grid.widths[0]).swapaxes(-1, -2)
        slope = motion[NODE_DOFS * grid.nodes + RX + grid.axes[0]]
        rigidity = self.tank.concrete.ec * grid.panel.thickness**3 / (12 * (1 + CONCRETE_POISSON))
        return Resultants(
            np.stack([-first[:, RY].mean(axis=0), second[:, RX].mean(axis=0)], axis=-1),
            rigidity * np.moveaxis(np.gradient(slope, grid.lines[0], axis=0), -1, 0),
            np.stack([first[:, UX].mean(axis=0), second[:, UY].mean(axis=0)], axis=-1),
            (first[:, UY].mean(axis=0) + second[:, UX].mean(axis=0)) / 2,
            np.stack([first[:, UZ], second[:, UZ]], axis=-1),
        )

    def _shells_of(self, grid: Grid) -> Shells:
        corners, each = grid.quads.ravel(), np.ones(len(grid.quads))
        bases = np.broadcast_to(np.eye(3)[[*grid.axes, grid.panel.normal]], (len(corners), 3, 3))
        modulus = self.tank.concrete.ec * each
        properties = grid.panel.thickness * each, modulus, modulus / (2 + 2 * CONCRETE_POISSON), CONCRETE_POISSON * each
        return Shells(grid.sizes, *properties, rigid_motion(self.nodes, corners, self.nodes[corners], bases))

    def _under_walls(self) -> NDArray[np.bool_]:
        walls = np.concatenate([grid.nodes.ravel() for face, grid in self.grids.items() if face[0] != Z])
        return np.isin(self.grids[Z, -1].nodes, walls)

    def _springs(self) -> Array:
        along, across = self.grids[Z, -1].widths
        if self.subgrade is not None:
            return self.subgrade * np.outer(along, across)
        lengths = np.zeros((len(along), len(across)))
        lengths[:, [0, -1]] += along[:, None]
        lengths[[0, -1]] += across
        return BEAM_STIFFNESS * self.tank.concrete.ec * lengths


def _lines(tank: Tank, axis: int) -> Array:
    """Through the middle and the inner face of each plate, and closer towards them."""
    given = tank.thicknesses
    low, high = (tank.floor_top, tank.ceiling) if axis == Z else (-tank.inside(axis) / 2, tank.inside(axis) / 2)
    aspect = (high - low) / min(tank.height, tank.inside(X), tank.inside(Y))
    even = np.linspace(-1.0, 1.0, min(2 * round(DIVISIONS * aspect**0.5 / 2), MOST_DIVISIONS) + 1)
    grading = min(0.3 * aspect, 0.8)
    clear = (low + high) / 2 + (high - low) / 2 * ((1 - grading) * even + grading * np.sin(even * math.pi / 2))
    if axis == Z:
        return np.array([low - given.floor / 2, *clear, *([high + given.lid / 2] if tank.covered else [])])
    ledge = (
        high + given.wall + np.linspace(0.0, given.ledge, 2 + round(given.ledge / LEDGE_STEP))
        if given.ledge
        else np.empty(0)
    )
    beyond = np.array([high + given.wall / 2, *ledge])
    return np.concatenate([-beyond[::-1], clear, beyond])


def _spans(plates: dict[Face, Panel], face: Face, lines: list[Array]) -> tuple[slice, ...]:
    """The lines of each axis that a plate takes in."""

    def line(axis: int, side: int) -> int:
        return int(np.abs(lines[axis] - plates[axis, side].middle(axis)).argmin())

    whole = [axis == Z or face == (Z, -1) for axis in (X, Y, Z)]
    spans = [slice(None) if whole[axis] else slice(line(axis, -1), line(axis, 1) + 1) for axis in (X, Y, Z)]
    spans[face[0]] = slice(line(*face), line(*face) + 1)
    return tuple(spans)


def _across_lines(near: Array, far: Array, widths: Array) -> Array:
    """Forces per width on each line of a plate, as the shells before it give them and as those after it do.

    `near` and `far` hold the forces at the two corners of each shell's first side and of its last.
    """

    def at_nodes(corners: Array) -> Array:
        nothing = np.zeros((*corners.shape[1:-1], 1))
        return np.asarray(
            (np.concatenate([corners[0], nothing], -1) + np.concatenate([nothing, corners[1]], -1)) / widths
        )

    before, after = at_nodes(far), -at_nodes(near)
    return np.stack([np.concatenate([after[..., :1, :], before], -2), np.concatenate([after, before[..., -1:, :]], -2)])


def _flexibility(solver: "SuperLU[np.float64]", rows: Indices) -> Array:
    """Among a table of the floor's freedoms. The box is symmetric both ways, so a quarter of them gives it all."""
    (along, across), quarter = rows.shape, rows[: (len(rows) + 1) // 2, : (rows.shape[1] + 1) // 2]
    units = np.zeros((solver.shape[0], quarter.size))
    units[quarter.ravel(), np.arange(quarter.size)] = 1.0
    table = solver.solve(units)[rows].reshape(along, across, *quarter.shape)
    table = np.concatenate([table, table[::-1, :, : along // 2][:, :, ::-1]], axis=2)
    table = np.concatenate([table, table[:, ::-1, :, : across // 2][..., ::-1]], axis=3)
    return table.reshape(rows.size, rows.size)


def _pulls(flexibility: Array, springs: Array, rise: Array, walls: NDArray[np.bool_]) -> Array:
    """The forces that undo the springs where the floor rises."""
    for free in (np.ones_like(walls), ~walls):
        pulls, lifted = np.zeros_like(rise), (rise > 0) & free
        for _ in range(MOST_STEPS):
            if (springs * ~lifted).sum() < LEAST_CONTACT * springs.sum() and free.all():
                break
            pulls = np.zeros_like(rise)
            matrix = np.diag(1 / springs[lifted]) - flexibility[np.ix_(lifted, lifted)]
            try:
                pulls[lifted] = linalg.cho_solve(linalg.cho_factor(matrix), rise[lifted]) if lifted.any() else 0.0
            except linalg.LinAlgError:
                break
            if np.array_equal(risen := (rise + flexibility @ pulls > 0) & free, lifted):
                return pulls
            lifted = risen
    return pulls
