"""The structural walls as the solver takes them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bimnsr.analysis.walls.joints import BarNodes, Joints, joints_of
from bimnsr.analysis.walls.loads import CornerLoads, corner_loads
from bimnsr.analysis.walls.mesh import LOWER, UPPER, WallMesh
from bimnsr.mechanics.plate import CONCRETE_POISSON
from bimnsr.mechanics.shell import CORNERS, Shells, rigid_motion
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.member_loads import WallLoads
from bimnsr.model.piers import SLIVER
from bimnsr.model.walls import Wall
from bimnsr.nsr10.drift import CRACKED_WALL_INERTIA
from bimnsr.settings.masonry import Masonry


@dataclass(frozen=True, eq=False)
class ShellWalls:
    """`source` is the index in the building of each wall of the mesh, whose nodes are numbered from `first_node`."""

    mesh: WallMesh
    source: Indices
    first_node: int
    shells: Shells
    joints: Joints

    def __len__(self) -> int:
        return len(self.source)

    @cached_property
    def quads(self) -> Indices:
        return self.mesh.quads + self.first_node

    @cached_property
    def feet(self) -> Indices:
        """The nodes that the ground holds."""
        return np.unique(self.quads[self.mesh.on_ground][:, LOWER])

    @cached_property
    def carriers(self) -> Indices:
        """The nodes of the piers nearest to the start, the middle and the end of the foot and the top of each wall."""
        mesh, found = self.mesh, []
        for cells, wall in zip(mesh.cells_of, mesh.walls, strict=True):
            own = mesh.piers_among(cells)
            for side, corners in enumerate((LOWER, UPPER)):
                row = own[mesh.z[own, side] == (np.max if side else np.min)(mesh.z[own, side])]
                gaps = np.abs(mesh.x[row].reshape(-1, 1) - wall.length * np.array([0.0, 0.5, 1.0]))
                found.append(self.quads[row][:, corners].ravel()[gaps.argmin(axis=0)])
        return np.array(found, np.intp).reshape(-1, 2, 3)

    def posts(self, walls: Indices) -> Indices:
        """The foot and the head of the outermost uprights of some walls, with none twice."""
        walls = walls[self.mesh.has_piers[walls]]
        return np.unique(self.carriers[walls][:, :, [0, 2]].transpose(0, 2, 1).reshape(-1, 2), axis=0)

    def number_of(self, in_building: Indices) -> Indices:
        return np.searchsorted(self.source, in_building)

    def loads(self, loads: WallLoads) -> CornerLoads:
        if not len(self):
            return CornerLoads(np.zeros(0), np.zeros(0))
        lines = replace(loads.lines, member=self.number_of(loads.lines.member))
        points = replace(loads.points, member=self.number_of(loads.points.member))
        return corner_loads(self.mesh, lines, points, loads.weights[self.source])

    def node_loads(self, loads: CornerLoads) -> Array:
        return self.shells.motion.T @ (loads.own_weight + loads.on_top)


def shell_walls(building: Building, mesh: WallMesh, bars: BarNodes, masonry: Masonry, *, cracked: bool) -> ShellWalls:
    """Cracking softens a wall in bending, and so in its normal strains. Its shear stays gross, as that of a bar."""
    if len(bare := np.setdiff1d(np.arange(len(mesh.walls)), mesh.wall)):
        raise InputError("analysis.no_wall_left", wall=mesh.walls[bare[0]].id)
    if len(mesh) and len(sills := _lone_sills(mesh)):
        raise InputError("seismic.wall_without_piers", wall=mesh.walls[sills[0]].id)
    nodes, first = np.concatenate([bars.places, mesh.nodes]), len(bars.places)
    table = np.array([_material(wall, masonry) for wall in mesh.walls]).reshape(-1, 4)
    thickness, modulus, shear_modulus, poisson = table[mesh.wall].T
    bases = np.repeat(mesh.bases, CORNERS, axis=0)
    motion = rigid_motion(nodes, first + mesh.quads.ravel(), mesh.corners.reshape(-1, 3), bases)
    modulus = modulus * (CRACKED_WALL_INERTIA if cracked else 1.0)
    shells = Shells(mesh.sizes, thickness, modulus, shear_modulus, poisson, motion)
    source = np.flatnonzero([wall.structural for wall in building.walls])
    return ShellWalls(mesh, source, first, shells, joints_of(mesh, shells, bars, nodes))


def _lone_sills(mesh: WallMesh) -> Indices:
    """The walls whose weight no pier or spandrel would take to a footing."""
    planted = np.array([wall.planted for wall in mesh.walls], bool)
    headless = mesh.extent[:, 1] < mesh.planes.z[:, 1] - SLIVER
    alone = ~np.isin(mesh.planes.tier, mesh.planes.tier[mesh.has_piers])
    return np.flatnonzero(alone & (mesh.grounded | (planted & headless)))


def _material(wall: Wall, masonry: Masonry) -> tuple[float, float, float, float]:
    """Thickness, E, G and Poisson's ratio."""
    if wall.material == "masonry":
        return masonry.effective_thickness(wall.thickness), masonry.em, masonry.gm, masonry.em / (2 * masonry.gm) - 1
    if wall.concrete is None or min(wall.thickness, wall.concrete.ec) <= 0:
        raise InputError("analysis.no_wall_stiffness", wall=wall.id)
    return wall.thickness, wall.concrete.ec, wall.concrete.ec / (2 * (1 + CONCRETE_POISSON)), CONCRETE_POISSON
