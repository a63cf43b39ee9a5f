"""The lines that the main bars of a run follow.

A bar in tension that went round the inside of a kink would burst its cover. There the bars of both sides go on
straight, cross, and are anchored along the opposite face. Round the outside of a kink a bar is simply bent.
"""

from dataclasses import dataclass

import numpy as np

from bimnsr.design.stairs.demands import Demands
from bimnsr.model.geometry import Array
from bimnsr.model.stair_shapes import Bearing
from bimnsr.model.stairs import Run

SHORTEST_STRETCH = 20.0  # of a face in the clear span, for it to have bars of its own
ENTRY_SEARCH = 500


@dataclass(frozen=True, slots=True, eq=False)
class Guide:
    """A line that always advances along the run. Its bar is needed between the two `critical` distances.

    Each is where it enters a support if the end is `seated`, and otherwise a re-entrant kink.
    """

    points: Array
    critical: tuple[float, float]
    seated: tuple[bool, bool]

    def between(self, start: float, end: float) -> Array:
        along = self.points[:, 0]
        cuts = np.array([start, *along[(along > start) & (along < end)], end])
        return np.column_stack([cuts, np.interp(cuts, *self.points.T)])

    def beyond(self, end: int, length: float) -> float:
        """Where the line is when it has gone a length past the critical point of its first (0) or last (1) end."""
        along = self.points[:, 0]
        travelled = np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1))])
        reached = np.interp(self.critical[end], along, travelled) + (length if end else -length)
        return float(np.interp(reached, travelled, along))


def chains(run: Run, layer: Array, faces: tuple[float, float], top: bool) -> list[range]:
    """The stretches of the profile that one bar of a face follows."""
    starts, ends = layer[:-1, 0], layer[1:, 0]
    spanned = np.flatnonzero(np.minimum(ends, faces[1]) - np.maximum(starts, faces[0]) > SHORTEST_STRETCH).tolist()
    found = [range(spanned[0], spanned[0] + 1)]
    for stretch in spanned[1:]:
        if _is_re_entrant(run, stretch, top):
            found.append(range(stretch, stretch + 1))
        else:
            found[-1] = range(found[-1].start, stretch + 1)
    return found


def guide(demands: Demands, chain: range, own: Array, opposite: Array, top: bool) -> Guide:
    """`own` and `opposite` are the corners of the layers of the two faces."""
    run, faces = demands.run, demands.faces
    before = _extension(run, chain.start, -1, own, opposite, top)
    after = _extension(run, chain.stop, 1, own, opposite, top)
    points = np.array([*before[::-1], *own[chain.start + 1 : chain.stop], *after])
    start, end = float(own[chain.start, 0]), float(own[chain.stop, 0])
    seated = (start < faces[0] + SHORTEST_STRETCH, end > faces[1] - SHORTEST_STRETCH)
    return Guide(
        points, (_entry(points, demands.bearings[0]) if seated[0] else start, faces[1] if seated[1] else end), seated
    )


def _entry(points: Array, bearing: Bearing) -> float:
    """A bar that comes down a flight may pass over the face of its support, and enter through the top."""
    along = np.linspace(bearing.end, bearing.start, ENTRY_SEARCH)
    return float(along[(np.interp(along, *points.T) < bearing.top).argmax()])


def _is_re_entrant(run: Run, corner: int, top: bool) -> bool:
    steepens = run.directions[corner, 1] > run.directions[corner - 1, 1]
    return bool(steepens) == top


def _extension(run: Run, corner: int, way: int, own: Array, opposite: Array, top: bool) -> list[Array]:
    """The points from a corner outward, to the end of the next stretch."""
    if corner in (0, len(own) - 1):
        return [own[corner]]
    if not _is_re_entrant(run, corner, top):
        return [own[corner], own[corner + way]]
    straight, far = own[corner] - own[corner - way], opposite[corner + way]
    share = np.linalg.solve(np.column_stack([straight, opposite[corner] - far]), opposite[corner] - own[corner])[0]
    meeting = own[corner] + share * straight
    return [meeting, far] if way * (far[0] - meeting[0]) > 0 else [meeting]
