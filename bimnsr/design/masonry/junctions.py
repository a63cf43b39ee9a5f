"""The shear between two walls that are bonded, without which neither is the other's flange (D.5.3.2.1)."""

from collections.abc import Iterator

import numpy as np
import shapely

from bimnsr.design.masonry.legs import Masonwork
from bimnsr.design.masonry.parts import LEAST_LEG, WallParts
from bimnsr.model.checks import Check
from bimnsr.model.forces import VZ
from bimnsr.model.masonry_walls import LaidWall, Seam
from bimnsr.model.units import KN, MM, MPA
from bimnsr.nsr10.masonry import effective_thickness
from bimnsr.nsr10.masonry_strength import FLANGE_IN_THICKNESSES, PHI_SHEAR, masonry_shear


def junction_checks(work: Masonwork, parts: WallParts) -> Iterator[Check]:
    """The units alone resist it, with the least Vm of Table D.5.8-2. The wire connectors are not counted."""
    b, fm = effective_thickness(work.thickness, float(work.steel.solid)), work.masonry.fm
    for seam, loads in parts.seams:
        shears, height = loads.effects.magnitude[:, 0, VZ], _bonded_height(work.laid, seam)
        strength = PHI_SHEAR * float(masonry_shear(np.ones(1), b * height, fm, 0.0)[0])
        figures = shears.max(), strength, KN, {"b": (b, MM), "h": (height, MM), "fm": (fm, MPA)}
        case, place = loads.names[int(shears.argmax())], (seam.face, work.laid.soffit)
        if height:
            yield work.check("junction_shear", "D.5.3.2.1", *figures, case=case, at=place, thicker=True)


def has_wide_flange(parts: WallParts) -> bool:
    """Whether a leg goes on from a junction for more than the six thicknesses that may be counted."""
    reach = (FLANGE_IN_THICKNESSES + 1 / 2) * parts.laid.wall.thickness
    places = [*parts.laid.junctions, *(seam.face for seam, _ in parts.seams)]
    sides = (max(at - leg.near, leg.far - at) for leg in parts.legs for at in places if leg.near <= at <= leg.far)
    return max(sides, default=0.0) > reach


def _bonded_height(laid: LaidWall, seam: Seam) -> float:
    """Less any opening that leaves no leg beside it."""
    at = seam.face + seam.way * LEAST_LEG
    return float(laid.face.intersection(shapely.LineString([(at, laid.wall.bottom), (at, laid.wall.top)])).length)
