"""The hooks of all the bars that a run ends in one support, in the order that lets most of them in."""

import math
from collections.abc import Sequence

from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.berths import in_special_joint
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.hook_forms import Hook
from bimnsr.design.beams.reinforcing.hooks import BEFORE_FACE, Ending
from bimnsr.design.beams.reinforcing.pieces import Piece
from bimnsr.design.beams.reinforcing.plans import Plan
from bimnsr.design.beams.reinforcing.site import Obstacles
from bimnsr.design.beams.shape import BOTTOM, TOP

# The face that chooses first, and whether its hooks must leave open the lanes of the bars that are still to come.
WAYS = ((TOP, False), (TOP, True), (BOTTOM, True))


def hook_together(
    group: Group, plan: Plan, pieces: Sequence[Piece], side: int, run: Sequence[Piece], obstacles: Obstacles
) -> None:
    """Outer hooks stand farthest in, and top ones before bottom ones, unless another way anchors more bars."""
    unhooked = [(piece.ends[side], piece.stops[side]) for piece in pieces]
    best: list[list[Hook]] = []
    least = math.inf
    for first, sparing in WAYS:
        for piece, (ends, stop) in zip(pieces, unhooked, strict=True):
            piece.ends[side], piece.stops[side] = ends, stop
        shortfall = 0.0
        for piece in sorted(pieces, key=lambda piece: (piece.inner, piece.face != first)):
            if shortfall < least:
                shortfall += _hook(group, plan, piece, side, run, obstacles, sparing)
        if shortfall < least:
            best, least = [piece.ends[side] for piece in pieces], shortfall
        if not least or not any(stop and stop.full and not in_special_joint(group, stop) for _, stop in unhooked):
            break
    for piece, ends in zip(pieces, best, strict=True):
        piece.ends[side], piece.stops[side] = ends, None


def _hook(
    group: Group, plan: Plan, piece: Piece, side: int, run: Sequence[Piece], obstacles: Obstacles, sparing: bool
) -> float:
    """Returns the shortfall of its hooks."""
    stop = piece.stops[side]
    assert stop is not None
    assert piece.face is not None
    x = sorted((stop.face - stop.outward * BEFORE_FACE, stop.limit))
    others = (other for other in run if other is not piece and other.overlaps(*x))
    own = segments.joined(other.steel(stop, other.least_reach(group, side) * sparing) for other in others)
    ending = Ending(group, stop, piece.face, piece.size, piece.z, plan.lanes.sides, obstacles.with_beams(own))
    piece.ends[side] = ending.hooks(
        piece.ys, piece.unrolled(0)[0] if piece.both_ends and side else None, both_ends=piece.both_ends
    )
    piece.stops[side] = None
    return ending.shortfall(piece.ys, piece.ends[side])
