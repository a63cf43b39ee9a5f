"""What the bars of a face must resist, and what a choice of bars does resist."""

from dataclasses import dataclass

import numpy as np

from bimnsr.design.beams.actions import NEGLIGIBLE_MOMENT
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.shape import BOTTOM, TOP
from bimnsr.design.beams.verifying.demands import twist
from bimnsr.mechanics.beam_section import BLOCK_STRESS, CRUSHING_STRAIN, Rectangles
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.materials import STEEL_MODULUS
from bimnsr.nsr10 import seismic_beams
from bimnsr.nsr10.strength_factors import TENSION_CONTROLLED, TENSION_CONTROLLED_STRAIN

MARGIN = 1.005  # for peaks between the stations
DOUBLY_MARGIN = 1.05  # on an Mn that surplus compression steel may raise
CORE_LOSS = 40.0  # of each side of the stirrup, to crossing layers and columns' bars
CHORD_DEPTH = 55.0  # the least depth of a layer under its face
COMPRESSION_DEPTH = 90.0  # the greatest that is likely
DUCTILE_AXIS = CRUSHING_STRAIN / (CRUSHING_STRAIN + TENSION_CONTROLLED_STRAIN)


@dataclass(frozen=True, slots=True, eq=False)
class Needs:
    """φMn by face and station, and where torsion asks for bars around the perimeter."""

    moment: Array
    twisted: Mask


def needs_of(group: Group) -> Needs:
    size, actions = group.stations.sections, group.actions
    full = (
        np.array([size.b, size.h]) - 2 * group.cover - min(bar.diameter for bar in group.settings.detailing.hoop_bars)
    )
    twists = [twist(group.stations, actions, np.maximum(full - loss, CORE_LOSS)) for loss in (0.0, CORE_LOSS)]
    pull = actions.pull + np.maximum(twists[0].pull, twists[1].pull)
    half_block = np.maximum(actions.moment + pull * size.h / 3, 0.0) / (size.h * BLOCK_STRESS * size.fc * size.b) / 2
    moment = actions.moment + pull * (size.h / 2 - np.minimum(half_block, CHORD_DEPTH))
    return Needs(np.where(moment > NEGLIGIBLE_MOMENT, MARGIN * moment, 0.0), twists[0].reinforced)


def ductile_area(size: Rectangles, outer_d: Array, fy: float) -> Array:
    """The most steel that is tension controlled without compression steel."""
    return size.force_per_depth * DUCTILE_AXIS * outer_d / fy


def strength(size: Rectangles, area: Array, d: Array, outer_d: Array, fy: float) -> Array:
    """φMn, taking it that the opposite face has the compression steel which keeps φ at 0.90."""
    single = np.minimum(area, ductile_area(size, outer_d, fy))
    arm = d - single * fy / (2 * BLOCK_STRESS * size.fc * size.b)
    return TENSION_CONTROLLED * fy * (single * arm + (area - single) * (d - COMPRESSION_DEPTH))


def from_opposite_face(group: Group, area: Array, strengths: Array, outer_d: Array, bent: Mask) -> Array:
    """The φMn that each face needs on account of the other's steel: for reversal, and as compression steel."""
    stations, fy = group.stations, group.fy
    size = stations.sections
    excess = np.maximum(area - ductile_area(size, outer_d, fy), 0.0) * bent
    strain = CRUSHING_STRAIN * (1 - (size.h - outer_d[::-1]) / (DUCTILE_AXIS * outer_d))
    stress = np.clip(STEEL_MODULUS * strain, fy / 4, fy) - BLOCK_STRESS * size.fc
    needed = strength(size, (excess * fy / stress)[::-1], outer_d, outer_d, fy) * MARGIN
    return np.maximum(needed, for_reversal(group, strengths * np.where(excess > 0, DOUBLY_MARGIN, MARGIN)))


def for_reversal(group: Group, strengths: Array) -> Array:
    """C.21.3.4.4 and C.21.5.2.2."""
    stations, grade = group.stations, group.shape.grade
    at_faces = strengths * (stations.ductile & stations.column_face)
    needed = np.tile(seismic_beams.span_strength_share(grade) * stations.bay_maximum(at_faces.max(axis=0)), (2, 1))
    needed[BOTTOM] = np.maximum(needed[BOTTOM], seismic_beams.face_strength_share(grade) * at_faces[TOP])
    return needed
