"""How much steel a footing needs, before any bar is chosen."""

from bimnsr.design.foundations.bending import BOTTOM, Cuts
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.mat_checks import works_on_top
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import cover
from bimnsr.nsr10.footings import least_steel_ratio, required_steel
from bimnsr.settings import Settings

STARTER_HOOKS = 130.0  # height of the starters' hooks above the underside; the mat lies below them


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
