"""The design displacement δu at the top of walls (C.21.9.6.2)."""

import numpy as np

from bimnsr.analysis.seismic.drift import Drifts
from bimnsr.mechanics.frame_elements import NODE_DOFS, RX
from bimnsr.model.piers import piers
from bimnsr.model.seismic import ByDirection


def wall_sway(drifts: Drifts) -> dict[str, ByDirection]:
    """Along the y and the z of each pier and leg of a block: elastic, with P-delta, and the worst of its corners."""
    shaking, dynamics = drifts.shaking, drifts.shaking.dynamics
    frame, own = dynamics.model.frame, dynamics.block.walls
    if not len(own):
        return {}
    mesh = frame.walls.mesh
    cells = [mesh.cells_of[wall][mesh.z[mesh.cells_of[wall], 1] == mesh.extent[wall, 1]] for wall in own.tolist()]
    heads = np.array([frame.walls.quads[top[[0, -1]], [3, 2]] for top in cells])
    moves = shaking.states.reshape(len(frame.nodes), NODE_DOFS, -1)[heads, :RX]
    storey = dynamics.storeys.storey_under(mesh.extent[own, 1])
    number = {mesh.walls[wall].id: index for index, wall in enumerate(own.tolist())}
    rows = [
        (part, number[leg.wall.id])
        for pier in piers(dynamics.model.building)
        for leg in pier.legs
        for part in (pier, leg)
        if leg.wall.id in number
    ]
    walls, axes = (
        np.array([wall for _, wall in rows], np.intp),
        np.reshape([p.axes.basis[1:] for p, _ in rows], (-1, 2, 3)),
    )
    along = np.einsum("nak,neks->naes", axes, moves[walls])
    peaks = [q.peak(along).max(axis=2) * drifts.p_delta[q.direction, storey[walls], None] for q in shaking.design]
    found: dict[str, ByDirection] = {}
    for (part, _), (y, z) in zip(rows, np.max(peaks, axis=0).tolist(), strict=True):
        before = found.get(part.id, (0.0, 0.0))
        found[part.id] = max(before[0], y), max(before[1], z)
    return found
