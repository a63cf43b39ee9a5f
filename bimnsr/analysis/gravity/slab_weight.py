"""The own weight of a slab, per area of plan."""

from bimnsr.model.floors import Slab
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.units import KPA
from bimnsr.nsr10.joists import max_cross_rib_gap

LIGHT_ROOF_WEIGHT = 0.6 * KPA.size  # sheeting, purlins, ceiling and services


def slab_weight(slab: Slab) -> float:
    if slab.self_weight is not None:
        return slab.self_weight
    if slab.system == "light_roof":
        return LIGHT_ROOF_WEIGHT
    solid = CONCRETE_WEIGHT * slab.thickness
    if not slab.ribbed or not solid:
        return solid
    ribs = slab.rib_sizes
    across = ribs.spacing if slab.system == "waffle" else max_cross_rib_gap(slab.thickness)
    usual = max(1 - ribs.width / ribs.spacing, 0.0) * max(1 - ribs.width / across, 0.0)
    voids = 1 - ribs.share if ribs.share else usual
    return min(solid - CONCRETE_WEIGHT * voids * (slab.thickness - ribs.topping) + ribs.formers, solid)
