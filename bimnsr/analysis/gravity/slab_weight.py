"""The own weight of a slab, per area of plan."""

from dataclasses import dataclass

from bimnsr.model.floors import Slab
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.units import KPA

LIGHT_ROOF_WEIGHT = 0.6 * KPA.size  # sheeting, purlins, ceiling and services
VOID_FORMERS = 0.25 * KPA.size


@dataclass(frozen=True, slots=True)
class Ribs:
    """`spacing` is that of the ribs that span, and `cross_spacing` that of the ribs across them."""

    topping: float
    width: float
    spacing: float
    cross_spacing: float


def default_ribs(slab: Slab) -> Ribs:
    """Usual ribs for a joist or waffle floor of this depth, within the limits of C.8.13."""
    depth = slab.thickness
    spacing = min(2.5 * depth, 900.0)
    cross_spacing = spacing if slab.system == "waffle" else min(10 * depth, 4000.0)
    return Ribs(topping=min(50.0, depth), width=max(120.0, depth / 5), spacing=spacing, cross_spacing=cross_spacing)


def slab_weight(slab: Slab) -> float:
    if slab.self_weight is not None:
        return slab.self_weight
    if slab.system == "light_roof":
        return LIGHT_ROOF_WEIGHT
    solid = CONCRETE_WEIGHT * slab.thickness
    if slab.system not in ("joist", "waffle") or not solid:
        return solid
    ribs = default_ribs(slab)
    voids = max(1 - ribs.width / ribs.spacing, 0.0) * max(1 - ribs.width / ribs.cross_spacing, 0.0)
    return min(solid - CONCRETE_WEIGHT * voids * (slab.thickness - ribs.topping) + VOID_FORMERS, solid)
