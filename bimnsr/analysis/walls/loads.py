"""Gravity loads on the corners of the cells."""

from dataclasses import dataclass

import numpy as np

from bimnsr.analysis.pieces import Pieces
from bimnsr.analysis.walls.mesh import UPPER, WallMesh
from bimnsr.mechanics.frame_elements import NODE_DOFS, RX, UY
from bimnsr.mechanics.indices import sums
from bimnsr.mechanics.shell import CORNERS
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.member_loads import LineLoads, PointLoads

GAUSS = np.array([0.5 - 3**-0.5 / 2, 0.5 + 3**-0.5 / 2])


@dataclass(frozen=True, eq=False)
class CornerLoads:
    """Six components for each corner of each cell, in the cell's axes and laid end to end."""

    own_weight: Array
    on_top: Array


def corner_loads(mesh: WallMesh, lines: LineLoads, points: PointLoads, weights: Array) -> CornerLoads:
    """The loads name walls of the mesh. One over an opening that reaches the top bears on what is left under it."""
    areas = mesh.sizes.prod(axis=1)
    own, on_top = np.zeros((2, len(mesh), CORNERS, NODE_DOFS))
    own[:, :, UY] = -(areas * (weights / sums(mesh.wall, areas))[mesh.wall] / CORNERS)[:, None]

    tops = _highest_cells(mesh)
    pieces = Pieces(mesh.wall[tops], mesh.x[tops].min(axis=1))
    piece, x, force, moment = _as_points(pieces.lines(lines), pieces.points(points), mesh.planes.heading[pieces.owner])
    cell = tops[piece]
    along = (x / mesh.sizes[cell, 0]).clip(0, 1)
    along = np.where(mesh.x[cell, 0] < mesh.x[cell, 1], along, 1 - along)
    actions = np.zeros((len(cell), NODE_DOFS))
    actions[:, UY], actions[:, RX:] = -force, np.einsum("nij,nj->ni", mesh.bases[cell, :, :2], moment)
    for corner, share in zip(UPPER, (1 - along, along), strict=True):
        np.add.at(on_top[:, corner], cell, share[:, None] * actions)
    return CornerLoads(own.ravel(), on_top.ravel())


def _highest_cells(mesh: WallMesh) -> Indices:
    """Of each column of cells, from the start of each wall to its end."""
    x = mesh.x.min(axis=1)
    order = np.lexsort((-mesh.z[:, 1], x, mesh.wall))
    return order[np.append(True, (np.diff(mesh.wall[order]) != 0) | (np.diff(x[order]) != 0))]


def _as_points(lines: LineLoads, points: PointLoads, headings: Array) -> tuple[Indices, Array, Array, Array]:
    """Two points stand for a linear load on one cell, with the same force and the same centre."""
    half = np.diff(lines.x) / 2
    x, force = lines.x[:, :1] + 2 * half * GAUSS, half * (lines.w[:, :1] + np.diff(lines.w) * GAUSS)
    moment = half * lines.torque[:, None] * headings[lines.member]
    return (
        np.concatenate([np.repeat(lines.member, 2), points.member]),
        np.concatenate([x.ravel(), points.x]),
        np.concatenate([force.ravel(), points.force]),
        np.concatenate([np.repeat(moment, 2, axis=0), points.moment]),
    )
