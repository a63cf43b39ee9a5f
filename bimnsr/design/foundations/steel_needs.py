"""How much steel a footing needs, before any bar is chosen."""

import numpy as np

from bimnsr.design.foundations.bending import BOTTOM, Cuts
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.mat_checks import works_on_top
from bimnsr.design.foundations.seats import DOWN, TILT, Seat, through
from bimnsr.model.analysis import Analysis
from bimnsr.model.materials import BarSize, Grade
from bimnsr.nsr10 import cover
from bimnsr.nsr10.footings import least_steel_ratio, required_steel
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.settings import Settings

STARTER_HOOKS = 130.0  # height of the starters' hooks above the underside; the mat lies below them
CRACKING_WALL = 1.5  # MPa of elastic tension at its foot, beyond which a wall is likely to need thick bars
CRUSHING_WALL = 0.12  # of f'c in elastic compression, beyond which it is likely to need boundary elements
UNDER_HOOPS = 550.0  # which go 300 mm into the footing, above the hooks (C.21.9.6.4(d))


def wall_starters(seat: Seat, analysis: Analysis, grade: Grade) -> tuple[float, float]:
    """The thickest starter that a wall's footing leaves room for, and the least thickness for the hoops round them."""
    wall, pieces = seat.stretches[0].wall, seat.pieces
    if wall.material != "concrete":
        return BAR_SIZES["#5"].diameter, 0.0
    to_stress = np.zeros((len(pieces.lengths), 5))
    to_stress[:, np.r_[DOWN, TILT]] = pieces.shares(seat.centre)[:, 0] / (pieces.lengths * pieces.thicknesses)[:, None]
    stresses = through(seat.loads.combined(analysis.forces.factors(analysis.strength)), to_stress)
    confined = grade != "DMI" and wall.concrete and stresses.high.max() > CRUSHING_WALL * wall.concrete.fc
    return BAR_SIZES["#8" if -stresses.low.min() > CRACKING_WALL else "#5"].diameter, UNDER_HOOPS if confined else 0.0


def mat_sizes(settings: Settings) -> list[BarSize]:
    """The office's sizes, thinnest first, of which two layers fit under the starters."""
    sizes = sorted(settings.detailing.footing_bars, key=lambda size: size.diameter)
    return [size for size in sizes if cover.CAST_AGAINST_EARTH + 2 * size.diameter <= STARTER_HOOKS] or sizes[:1]


def least_effective_depth(thickness: float, settings: Settings) -> float:
    """That of the inner layer, whichever bars are chosen."""
    return thickness - cover.CAST_AGAINST_EARTH - 1.5 * mat_sizes(settings)[-1].diameter


def needed_steel(loaded: LoadedFooting, cuts: Cuts, face: int) -> float:
    """Per unit width. It is infinite where the footing is too thin."""
    footing, fy = loaded.footing, loaded.settings.materials.fy
    if face != BOTTOM and not (works_on_top(loaded, cuts) or loaded.flexible):
        return 0.0
    d = max(footing.thickness - cover.CAST_AGAINST_EARTH - mat_sizes(loaded.settings)[0].diameter, 1.0)
    bending = required_steel(cuts.moments[face], fy, footing.concrete.fc, cuts.widths, d) / cuts.widths
    least = least_steel_ratio(fy) * footing.thickness / (2 if loaded.flexible else 1)
    return float(bending.max(initial=least))
