"""Two-way slabs with no beams (C.13.2, C.13.3.8, C.13.5.3, C.21.2.4)."""

from bimnsr.model.hazard import HazardZone
from bimnsr.model.materials import Grade

NEAR_COLUMN_SHARE = 1 / 2  # of the column strip's top steel, within the width of C.13.5.3.2 (C.21.2.4.3)
CONTINUOUS_TOP_SHARE = 1 / 4  # of that steel (C.21.2.4.4)
CONTINUOUS_BOTTOM_SHARE = 1 / 3  # of that steel (C.21.2.4.5)
INTO_SUPPORT_SHARE = 1 / 2  # of the bottom steel at midspan (C.21.2.4.6)
TOP_EXTENSIONS = ((0.20, 1.0), (0.30, 0.5))  # of the clear span, and the share of steel that gets so far (C.13.3.8.1)
MIDDLE_STRIP_EXTENSION = 0.22
BARS_THROUGH_CORE = 2  # C.13.3.8.5


def column_strip_reach(span: float, span_beside: float) -> float:
    """To one side of the columns (C.13.2.1). `span_beside` is zero where the floor ends on that side."""
    return min(span, span_beside or span) / 4


def head_reach(span: float) -> float:
    """Of the solid head of a waffle, from the centre of its column (C.13.1.5)."""
    return span / 6


def transfer_reach(thickness: float, to_edge: float) -> float:
    """Beyond each side of a column (C.13.5.3.2). `to_edge` is from its inner face to the slab's edge (C.21.2.4.2)."""
    return min(1.5 * thickness, to_edge)


def all_by_flexure(shear_ratio: float, *, corner: bool) -> bool:
    """C.13.5.3.3(a): whether γf may be 1 for a moment about the slab's edge, at this Vu/φVc."""
    return shear_ratio <= (0.5 if corner else 0.75)


def allowed_beside_frames(zone: HazardZone, grade: Grade) -> bool:
    """C.21.13.1: a new building with special dissipation has no connections outside its seismic system."""
    return zone != "high" and grade != "DES"
