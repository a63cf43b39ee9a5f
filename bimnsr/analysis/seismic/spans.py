"""The bays of the moment frames: runs of beams from one column or wall to the next."""

import math
from dataclasses import dataclass

import numpy as np

from bimnsr.analysis.frame import Frame
from bimnsr.mechanics.indices import sums
from bimnsr.model.geometry import Array, Indices, Mask

LARGEST_KINK = math.radians(30)  # in plan, within one bay
SAME_DIRECTION = math.radians(3)

BeamEnd = tuple[int, int]  # a member, and 0 for its start or 1 for its end


@dataclass(frozen=True, eq=False)
class Spans:
    """For both ends of each bay, shape (bays, 2): its node, the member there, and which end of that member it is.

    `rigid` tells whether that end carries moment. `direction` is a unit vector in plan.
    """

    nodes: Indices
    members: Indices
    sides: Indices
    rigid: Mask
    direction: Array
    length: Array


class BeamRuns:
    """Follows some beams through their nodes, along the straightest way on."""

    def __init__(self, frame: Frame, beams: Indices) -> None:
        self.ends: list[BeamEnd] = [(beam, side) for beam in beams.tolist() for side in (0, 1)]
        headings = np.arctan2(frame.elements.basis[beams, 0, 1], frame.elements.basis[beams, 0, 0])
        self._heading = dict(zip(self.ends, (headings[:, None] + [0, math.pi]).ravel().tolist(), strict=True))
        self._node = dict(zip(self.ends, frame.ends[beams].ravel().tolist(), strict=True))
        self._leaving: dict[int, list[BeamEnd]] = {}
        for end, node in self._node.items():
            self._leaving.setdefault(node, []).append(end)

    def onward(self, entered: BeamEnd) -> BeamEnd | None:
        """Having entered a beam at one end and left it at the other, the end at which the next is entered."""
        choices = self._leaving[self._node[entered[0], 1 - entered[1]]]
        kink, end = min((abs(math.remainder(self._heading[e] - self._heading[entered], math.tau)), e) for e in choices)
        return end if kink <= LARGEST_KINK else None


def spans_of(frame: Frame, members: Indices) -> Spans:
    """Cantilevers, beams that rest on other beams and beams pinned at both ends are no bays."""
    on_column = frame.marked(frame.ends[frame.is_column]) | frame.is_support | frame.on_wall
    beams = members[~frame.is_column[members] & ~frame.in_wall[members]]
    whole = on_column[frame.ends[beams]].all(axis=1)
    rows = np.concatenate([beams[whole, None] * [1, 1, 0, 0] + [0, 0, 0, 1], _pieced(frame, beams[~whole], on_column)])
    bars, sides = np.hsplit(rows.astype(np.intp), 2)
    nodes, rigid = frame.ends[bars, sides], ~frame.elements.released[bars, 1, sides]
    run = frame.nodes[nodes[:, 1], :2] - frame.nodes[nodes[:, 0], :2]
    length = np.linalg.norm(run, axis=1)
    kept = rigid.any(axis=1) & (length > 0)
    return Spans(nodes[kept], bars[kept], sides[kept], rigid[kept], run[kept] / length[kept, None], length[kept])


def skew(angles: Array) -> Array:
    """How far each angle is from the nearer of two square axes, with its sign."""
    return (angles + math.pi / 4) % (math.pi / 2) - math.pi / 4


def main_angle(directions: Array, lengths: Array) -> float:
    """The turn of the square axes along which the most length of bays and walls lies. The building's own win a tie."""
    angles = skew(np.arctan2(directions[:, 1], directions[:, 0]))
    distinct, inverse = np.unique(np.append(angles, 0.0).round(6), return_inverse=True)
    lengths = sums(inverse, np.append(lengths, 0.0))
    near = np.abs(skew(distinct[:, None] - distinct)) <= SAME_DIRECTION
    support = near @ lengths
    if support[inverse[-1]] >= 0.9 * support.max():
        return 0.0
    commonest = (lengths * near[support.argmax()]).argmax()
    return float(angles[inverse[:-1] == commonest][0])


def _pieced(frame: Frame, beams: Indices, on_column: Mask) -> Indices:
    """Bays of several members, each followed from the column at one of its ends."""
    runs, rows = BeamRuns(frame, beams), {}
    for first in (end for end in runs.ends if on_column[frame.ends[end]]):
        entered: BeamEnd | None = first
        for _ in runs.ends:
            if entered is None:
                break
            last = (entered[0], 1 - entered[1])
            if on_column[frame.ends[last]]:
                rows[frozenset([first, last])] = (first[0], last[0], first[1], last[1])
                break
            entered = runs.onward(entered)
    return np.array(list(rows.values()), np.intp).reshape(-1, 4)
