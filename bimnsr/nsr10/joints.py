"""Beam-column joints (C.10.12, C.21.3.6, C.21.6.2, C.21.7)."""

import math

STRONG_COLUMN = 1.2  # equation C.21-4
WEAK_COLUMN_SHARE = 0.10  # C.21.3.6.3
DEPTH_IN_BAR_DIAMETERS = 20.0  # C.21.7.2.3
CONFINING_WIDTH = 0.75  # of the face that a beam meets (C.21.7.3.2, C.21.7.4.1)
CONFINED_SPACING = 150.0  # C.21.7.3.2
CONFINED_SHARE = 0.5
FAR_SIDE = 200.0  # from the far face of the core: room for the column's bars and ties, and for nested hooks
OUTSIDE_CORE = 1.6  # C.21.7.5.3


def shear_coefficient(confined_faces: int, *, opposite: bool) -> float:
    """The factor on √f'c·Aj (C.21.7.4.1). `opposite`: two of the confined faces are."""
    if confined_faces == 4:
        return 1.7
    return 1.2 if opposite else 1.0


def effective_width(beam_width: float, depth: float, column_width: float, axis_to_side: float) -> float:
    """Of a joint, where the beam's axis is `axis_to_side` from the nearer side of the column (C.21.7.4.1)."""
    if beam_width >= column_width:
        return column_width
    return max(min(column_width, beam_width + depth, 2 * axis_to_side), 0.0)


def shear_strength(coefficient: float, fc: float, aj: float) -> float:
    """Vn (C.21.7.4.1)."""
    return coefficient * math.sqrt(fc) * aj


def far_side_reach(depth: float, cover: float) -> float:
    """How far into a DES joint a hook must go to be at the far side of its core (C.21.7.2.2)."""
    return max(depth / 2, depth - cover - FAR_SIDE)


def straight_length(ldh: float, *, top: bool) -> float:
    """ld of a straight bar in the core of a DES joint (C.21.7.5.2)."""
    return (3.25 if top else 2.5) * ldh


def effective_strength(column_fc: float, floor_fc: float, *, corner: bool) -> float:
    """f'c of a column where it passes through a floor of weaker concrete (equations C.10-23 and C.10-24)."""
    return min((1.2 if corner else 1.4) * floor_fc, column_fc)
