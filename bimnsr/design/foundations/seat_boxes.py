"""Seats as boxes in a footing's axes: their faces, and the patches through which their loads come down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.design.foundations.plan import Plan
from bimnsr.design.foundations.reactions import Patches
from bimnsr.design.foundations.seats import Seat
from bimnsr.design.foundations.stretches import Pieces
from bimnsr.model.geometry import Array, Indices

SQUARE = 0.02  # rad, within which a wall runs along an axis
_CORNERS = np.array([[-0.5], [0.5]])


@dataclass(frozen=True, slots=True, eq=False)
class SeatBoxes:
    """Boxes have shape (boxes, 2, 2). There is one for each of the `columns`, and for each stretch of the `walls`.

    `shares` take the resultant of the `seat` of each of the `patches` to that of the patch, in the building's axes.
    """

    columns: Array
    walls: Array
    patches: Array
    seat: Indices
    shares: Array

    @classmethod
    def of(cls, plan: Plan, seats: Sequence[Seat]) -> "SeatBoxes":
        columns, walls, patches, owners, shares = [], [], [], [], []
        for index, seat in enumerate(seats):
            if seat.stretches:
                boxes = _piece_boxes(plan, seat)
                walls += _wall_faces(plan, seat.pieces, boxes)
                shares += list(seat.pieces.shares(seat.centre))
            else:
                boxes = _column_box(plan, seat)[None]
                columns.append(boxes[0])
                shares.append(np.eye(3))
            patches += list(boxes)
            owners += [index] * len(boxes)
        arrays = (np.array(boxes).reshape(-1, 2, 2) for boxes in (columns, walls, patches))
        return cls(next(arrays), next(arrays), next(arrays), np.array(owners, np.intp), np.reshape(shares, (-1, 3, 3)))

    @property
    def faces(self) -> Array:
        return np.vstack([self.columns, self.walls])

    def loaded(self, plan: Plan, resultants: Array) -> Patches:
        """From the resultant of each seat about its own centre, shape (states, seats, 3)."""
        each = (resultants[:, self.seat].transpose(1, 0, 2) @ self.shares.transpose(0, 2, 1)).transpose(1, 0, 2)
        return Patches(self.patches, each[..., 0], each[..., 1:] @ plan.basis.T)


def _column_box(plan: Plan, seat: Seat) -> Array:
    """A column counts as a rectangle of its own area (C.15.3)."""
    low, high = plan.bounds_of(seat.footprint)
    sides = (high - low) * math.sqrt(seat.footprint.area / np.prod(high - low))
    return plan.to_local(seat.centre) + sides * _CORNERS


def _piece_boxes(plan: Plan, seat: Seat) -> Array:
    """A piece of a skew wall counts as a square of its own area."""
    pieces = seat.pieces
    widths = np.array([seat.stretches[number].critical_width for number in pieces.stretch])
    along = np.abs(pieces.ways @ plan.basis.T)
    sides = np.where(along > 0.5, pieces.lengths[:, None], widths[:, None])
    skew = along.min(axis=1) > SQUARE
    sides[skew] = np.sqrt(pieces.lengths * widths)[skew, None]
    return plan.to_local(pieces.centres)[:, None] + sides[:, None] * _CORNERS


def _wall_faces(plan: Plan, pieces: Pieces, boxes: Array) -> list[Array]:
    """A skew wall has the faces of all its pieces."""
    faces = []
    skew = np.abs(pieces.ways @ plan.basis.T).min(axis=1) > SQUARE
    for number in dict.fromkeys(pieces.stretch):
        own = np.equal(pieces.stretch, number)
        whole = np.array([boxes[own, 0].min(axis=0), boxes[own, 1].max(axis=0)])
        faces += list(boxes[own]) if skew[own].any() else [whole]
    return faces
