"""The tension in a beam that carries a wall.

Such a wall arches between its supports and thrusts outward along its foot. A rigid diaphragm takes that thrust
without straining the beam, which in the building is the tie.
"""

import numpy as np
from scipy.sparse import coo_array, csr_array

from bimnsr.analysis.frame import Frame
from bimnsr.analysis.walls.mesh import LOWER
from bimnsr.mechanics.frame_elements import NODE_DOFS, UX
from bimnsr.mechanics.shell import CORNERS, SHELL_DOFS
from bimnsr.model.geometry import Indices
from bimnsr.model.piers import JOINED


def beams_under(frame: Frame) -> dict[int, int]:
    """The planted wall that stands along each bar that has one."""
    mesh, beams = frame.walls.mesh, np.flatnonzero(frame.in_wall & ~frame.is_column)
    middles = frame.nodes[frame.ends[beams]].mean(axis=1)
    return {
        int(beams[index]): int(wall)
        for index, wall in zip(*mesh.planes.around(middles, np.zeros(len(beams))), strict=True)
        if mesh.walls[wall].planted and abs(middles[index, 2] - mesh.extent[wall, 0]) <= JOINED
    }


def tie_tension(frame: Frame, plate_of: Indices) -> csr_array:
    """From node displacements, what each bar has besides its own: the thrust of the foot on one side of its middle.

    The net shear of the wall is no thrust, and leaves evenly along its length.
    """
    mesh = frame.walls.mesh
    planted = np.array([wall.planted for wall in mesh.walls], bool)
    on_foot = planted[mesh.wall] & (mesh.z[:, 0] == mesh.extent[mesh.wall, 0])
    rows, columns, values = [], [], []
    for bar, wall in beams_under(frame).items():
        if (plate_of[frame.ends[bar]] < 0).any():
            continue
        in_plane = mesh.planes.plane[mesh.wall] == mesh.planes.plane[wall]
        cells = np.flatnonzero(on_foot & in_plane & (mesh.z[:, 0] == mesh.extent[wall, 0]))
        s, cut = mesh.s[cells].ravel(), frame.nodes[frame.ends[bar], :2].mean(axis=0) @ mesh.planes.direction[wall]
        rows += [bar] * len(s)
        columns += (NODE_DOFS * (CORNERS * cells[:, None] + LOWER) + UX).ravel().tolist()
        values += ((s < cut) - (cut - s.min()) / np.ptp(s)).tolist()
    shape = len(frame.members), SHELL_DOFS * len(mesh)
    return csr_array(csr_array(coo_array((values, (rows, columns)), shape)) @ frame.walls.shells.force_per_displacement)
