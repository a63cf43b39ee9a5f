"""Torsion in rectangular and round columns (C.11.5), which their outer hoop and their vertical bars resist."""

import math

import shapely

from bimnsr.design.columns.hoop_sets import HoopSet
from bimnsr.model.members import Member
from bimnsr.model.sections import Section, area, outline
from bimnsr.nsr10 import columns, torsion
from bimnsr.nsr10.strength_factors import TENSION_CONTROLLED

HOOP_RADIUS = 8.0  # from the cover to the centre line of the thickest hoop
LEAST_CORE = 1.0


def is_twisted(member: Member, tu: float, least_axial: float) -> bool:
    """Whether the torsion is more than C.11.5.1 lets be ignored."""
    ring = outline(member.section)
    perimeter = sum(map(math.dist, ring, ring[1:] + ring[:1]))
    return tu > columns.threshold_torsion(member.concrete.fc, area(member.section), perimeter, least_axial)


def pull(section: Section, cover: float, tu: float) -> float:
    """φ·Aℓ·fy. The least steel of a column is more than Aℓ,min."""
    core, fy = shapely.Polygon(outline(section)).buffer(-cover - HOOP_RADIUS), torsion.MAX_YIELD
    at = torsion.stirrup_area_per_length(tu, max(core.area, LEAST_CORE), fy)
    return TENSION_CONTROLLED * float(torsion.longitudinal_force(at, core.length, fy))


def outer_hoop(hoops: HoopSet) -> tuple[float, float, float]:
    """Aoh, ph and At."""
    closed = ((tie.plan.convex_hull, tie.bar.size.area) for tie in hoops.ties if tie.enclosed)
    return max(((line.area, line.length, at) for line, at in closed), default=(LEAST_CORE, LEAST_CORE, 0.0))


def area_per_length(hoops: HoopSet, tu: float) -> float:
    """The At / s that it takes of each leg of the outer hoop."""
    return float(torsion.stirrup_area_per_length(tu, outer_hoop(hoops)[0], hoops.fy)) if tu else 0.0


def greatest_spacing(hoops: HoopSet, tu: float) -> float:
    if not tu:
        return math.inf
    _, ph, at = outer_hoop(hoops)
    return min(at / area_per_length(hoops, tu), float(torsion.max_stirrup_spacing(ph)))
