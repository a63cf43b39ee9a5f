"""How much steel a footing needs, before any bar is chosen."""

import numpy as np

from bimnsr.design.foundations.bending import BOTTOM, Cuts
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.mat_checks import works_on_top
from bimnsr.design.foundations.seats import DOWN, TILT, Seat
from bimnsr.model.analysis import Analysis
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import cover
from bimnsr.nsr10.footings import least_steel_ratio, required_steel
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.settings import Settings

STARTER_HOOKS = 130.0  # height of the starters' hooks above the underside; the mat lies below them
CRACKING_WALL = 1.5  # MPa of elastic tension at its foot, beyond which a wall is likely to need thick bars


def wall_starter(seat: Seat, analysis: Analysis) -> float:
    """The diameter of the thickest starter for which a wall's footing leaves room."""
    pieces, loads = seat.pieces, seat.loads.combined(analysis.forces.factors(analysis.strength))
    stresses = pieces.shares(seat.centre)[:, 0] / (pieces.lengths * pieces.thicknesses)[:, None]
    vertical = np.r_[DOWN, TILT]
    least = (loads.centre[:, vertical] @ stresses.T - loads.spread[:, vertical] @ np.abs(stresses).T).min()
    concrete = seat.stretches[0].wall.material == "concrete"
    return BAR_SIZES["#8" if concrete and -least > CRACKING_WALL else "#5"].diameter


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
