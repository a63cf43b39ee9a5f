"""The lateral strength of storeys, from the nominal moments of their members."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array

from bimnsr.analysis.frame import Frame
from bimnsr.analysis.seismic.dynamics import Dynamics
from bimnsr.model.forces import Strengths
from bimnsr.model.geometry import Array

# Mn/(b·h²) in MPa of usual reinforcement, which stands in for members that have no bars yet.
USUAL_COLUMN_MOMENT = 2.5
USUAL_BEAM_MOMENT = 1.5
LEAST_CLEAR_SHARE = 0.5  # of a column's height


def end_moments(frame: Frame, strengths: Strengths) -> Array:
    """Mn of shape (members, ends, MY or MZ, positive or negative), and zero where an end is released."""
    b, h = frame.sizes.T
    usual = np.where(frame.is_column, USUAL_COLUMN_MOMENT, USUAL_BEAM_MOMENT)[:, None] * (b * h)[:, None] * np.c_[h, b]
    moments = np.broadcast_to(usual[:, None, :, None], (len(b), 2, 2, 2)).copy()
    known = [index for index, member in enumerate(frame.members) if member.id in strengths]
    given = [
        (end.my_positive, end.my_negative, end.mz_positive, end.mz_negative)
        for index in known
        for end in strengths[frame.members[index].id]
    ]
    moments[known] = np.reshape(given, (-1, 2, 2, 2))
    return moments * ~frame.elements.released[:, 1:].transpose(0, 2, 1)[..., None]


@dataclass(frozen=True, eq=False)
class SwayStrength:
    """Sway of a block along one of its axes."""

    dynamics: Dynamics
    moments: Array
    direction: int

    def of_columns(self) -> Array:
        """The shear of each storey when all its columns hinge at both ends."""
        return self.dynamics.storeys.of_columns.crossing @ (self._column_moments().sum(axis=1) / self._clear_heights())

    def largest_beam_loss(self) -> Array:
        """The largest share of each storey's strength that goes with the two end moments of any one bay.

        At each joint the columns reach their own strength or that of the beams, whichever is less.
        """
        frame, storeys, spans = self.dynamics.model.frame, self.dynamics.storeys.of_columns, self.dynamics.block.spans
        count, joints, columns = len(frame.nodes), storeys.lines.nodes, self._column_moments()
        shears = coo_array(
            ((columns / self._clear_heights()[:, None]).ravel(), (joints.ravel(), np.arange(joints.size) // 2)),
            (count, len(joints)),
        )
        shear_at_joint = csr_array(shears) @ storeys.crossing.T.astype(float)
        of_columns = np.maximum(np.bincount(joints.ravel(), columns.ravel(), count), 1.0)
        grounded = frame.is_support | (storeys.floor_at(frame.nodes[:, 2]) == 0)
        worst = np.zeros(len(storeys))
        for sign in (1, -1):
            beams = self._beam_moments(sign)
            of_beams = np.where(grounded, np.inf, np.bincount(spans.nodes.ravel(), beams.ravel(), count))
            reached = np.minimum(of_beams / of_columns, 1.0)
            drop = reached[spans.nodes] - np.minimum((of_beams[spans.nodes] - beams) / of_columns[spans.nodes], 1.0)
            lost = np.einsum("be,bes->bs", drop, shear_at_joint[spans.nodes]).max(axis=0, initial=0.0)
            strength = reached @ shear_at_joint
            worst = np.maximum(worst, np.divide(lost, strength, out=np.ones(len(storeys)), where=strength > 0))
        return worst

    def _column_moments(self) -> Array:
        """At the foot and head of each line, on an ellipse between the two axes of the section."""
        members, axis = self.dynamics.storeys.of_columns.lines.members, self.dynamics.block.axes[self.direction]
        about = self.moments[members, [0, 1]].min(axis=-1)
        shares = self.dynamics.model.frame.elements.basis[members][:, :, [2, 1], :2] @ axis
        return 1 / np.linalg.norm(np.abs(shares).round(9).clip(1e-15) / about.clip(1.0), axis=-1)

    def _beam_moments(self, sign: int) -> Array:
        """A bay sags at its trailing end and hogs at its leading end."""
        spans = self.dynamics.block.spans
        alignment = sign * spans.direction @ self.dynamics.block.axes[self.direction]
        hogs = np.column_stack([alignment < 0, alignment >= 0]).astype(np.intp)
        return self.moments[spans.members, spans.sides, 0, hogs] * np.abs(alignment)[:, None]

    def _clear_heights(self) -> Array:
        frame, lines = self.dynamics.model.frame, self.dynamics.storeys.of_columns.lines
        depth = np.zeros(len(frame.nodes))
        np.maximum.at(depth, frame.ends[~frame.is_column], frame.sizes[~frame.is_column, 1:])
        return np.maximum(lines.height - depth[lines.nodes[:, 1]], LEAST_CLEAR_SHARE * lines.height)
