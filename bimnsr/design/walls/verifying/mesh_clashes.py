"""Bars that run in the plane of a mesh. One that only crosses it, or ends in it, passes between its wires."""

import numpy as np
import shapely

from bimnsr.design.clashes import TOUCH
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.verifying.placed import Placed
from bimnsr.model.bars import Bar
from bimnsr.model.meshes import WeldedMesh

LONGEST_OVERLAP = 2.0  # in spacings of the wires


def hosts_of_clashes(limb: Limb, placed: Placed) -> list[str]:
    return [
        sheet.mesh.host
        for sheet in placed.sheets(limb)
        if any(_runs_in(bar, sheet.mesh) for bar in placed.bars_near(limb.plan, sheet.bottom, sheet.top))
    ]


def _runs_in(bar: Bar, mesh: WeldedMesh) -> bool:
    corners = mesh.axes.to_local(np.array(bar.points) + bar.shifts[:, None])
    in_plane = np.abs(corners[..., 2]) < mesh.size.diameter + bar.size.diameter / 2 - TOUCH
    legs = np.stack([corners[:, :-1, :2], corners[:, 1:, :2]], axis=2)[in_plane[:, :-1] & in_plane[:, 1:]]
    overlaps = shapely.length(shapely.intersection(mesh.outline.polygon, shapely.linestrings(legs)))
    return bool(np.any(overlaps > LONGEST_OVERLAP * mesh.size.spacing))
