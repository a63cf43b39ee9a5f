"""The bar of a run's stirrups. It sets the depth of the layers, so it is chosen first, from an estimate."""

import numpy as np

from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.needs import CORE_LOSS, Needs
from bimnsr.design.beams.reinforcing.runs import Run
from bimnsr.design.beams.verifying.demands import twist
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import seismic_beams, shear
from bimnsr.nsr10.strength_factors import SHEAR, SHEAR_BELOW_FLEXURAL_STRENGTH, TENSION_CONTROLLED

CLOSE_SPACING = 70.0  # closer than this a larger bar is better
LIKELY_SURPLUS = 1.15  # of the steel placed over that needed
LIKELY_DEPTH = 0.82  # of h


def hoop_size(group: Group, run: Run, needs: Needs, legs: int) -> BarSize:
    if fixed := next((one.hoop_size for one in run.fixed if one.hoop_size), None):
        return fixed
    stations = group.stations
    sizes = sorted(group.settings.detailing.hoop_bars, key=lambda bar: bar.diameter)
    if stations.hinge[run.stations].any():
        sizes = [bar for bar in sizes if bar.diameter >= seismic_beams.LEAST_HOOP_DIAMETER] or sizes
    core = np.array([stations.sections.b, stations.sections.h]) - 2 * group.cover - CORE_LOSS / 2
    torsion = twist(stations, group.actions, np.maximum(core, CORE_LOSS)).stirrup_force
    per_leg = np.maximum((_shear_force(group, needs) + 2 * torsion) / legs, torsion)[run.stations].max()
    fyt = min(group.fy, shear.MAX_STIRRUP_YIELD)
    return next((bar for bar in sizes if bar.area * fyt >= per_leg * CLOSE_SPACING), sizes[-1])


def _shear_force(group: Group, needs: Needs) -> Array:
    """The Av·fyt / s that is likely to be needed."""
    stations, actions = group.stations, group.actions
    d = LIKELY_DEPTH * stations.sections.h
    concrete = stations.by_web(lambda web: shear.concrete_shear(web.fc, web.b, 1.0))
    lengths = np.array([bay.length for bay in group.shape.bays])[stations.bay]
    ends = stations.bay_maximum(needs.moment * stations.column_face).sum(axis=0)
    sway, gravity = LIKELY_SURPLUS * ends / TENSION_CONTROLLED / lengths, actions.gravity_shear.max(axis=0)
    if group.shape.grade == "DES":
        seismic = (seismic_beams.PROBABLE_STRESS * sway + gravity) / SHEAR / d
    else:
        seismic = (
            np.minimum((sway + gravity) / SHEAR, actions.doubled_shear / SHEAR_BELOW_FLEXURAL_STRENGTH) / d - concrete
        )
    return np.maximum(seismic * stations.ductile, actions.shear / SHEAR / d - concrete)
