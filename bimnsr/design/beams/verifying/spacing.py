"""Checks of the distances between longitudinal bars: room for the concrete, crack control, skin and torsion bars."""

import numpy as np

from bimnsr.design.beams.actions import NEGLIGIBLE_MOMENT, Actions
from bimnsr.design.beams.verifying import layout
from bimnsr.design.beams.verifying.demands import Twist
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.geometry import Array
from bimnsr.model.units import MM, MPA
from bimnsr.nsr10 import flexure, torsion

SERVICE_ARM = 0.85  # of d, in a cracked section


def service_stress(moment: Array, area: float | Array, d: float | Array, fy: float | Array) -> Array:
    """fs of C.10.6.4: from the service moment, and no more than the 2/3·fy that may be assumed."""
    stress = moment / np.maximum(area * SERVICE_ARM * d, 1.0)
    return np.clip(stress, 1.0, flexure.SERVICE_STRESS_SHARE * fy)


def check_spacing(ledger: Ledger, steel: Steel, actions: Actions, twist: Twist, aggregate: float) -> None:
    stations, layer = steel.stations, steel.placed
    size = stations.sections
    needed, found = layout.Sections(steel.cage, steel.passing).measured(lambda s: layout.tightest_gap(s, aggregate))
    ledger.worst("beam.clear_spacing", "C.7.6", np.isfinite(found), needed, found, MM, "b")

    sections = layout.Sections(steel.cage, steel.present)
    across, skins = sections.measured(layout.layer_spacings).reshape(2, 2, -1)
    across = np.minimum(across, size.b).round()
    cover = np.abs(skins - np.array([stations.by_web(lambda web: web.z0), stations.by_web(lambda web: web.z1)]))
    service = actions.dead + actions.live
    fs = service_stress(service, layer.area, layer.d, layer.fy)
    cracked = (service > NEGLIGIBLE_MOMENT) & (layer.area > 0) & ~stations.beside_step
    limit = flexure.crack_control_spacing(fs, cover)
    ledger.worst("beam.cracks", "C.10.6.4", cracked, across, limit, MM, "h", {"fs": (fs, MPA), "cc": (cover, MM)})

    deep = np.round(size.h) > flexure.SKIN_STEEL_DEPTH
    if deep.any() or twist.reinforced.any():
        up, skins = sections.measured(layout.side_spacings).reshape(2, 2, -1)
        up = np.minimum(up, size.h).round()
        cover = np.maximum(
            skins[0] - stations.by_web(lambda web: web.y0), stations.by_web(lambda web: web.y1) - skins[1]
        )
        fs = flexure.SERVICE_STRESS_SHARE * layer.fy
        limit, inputs = flexure.crack_control_spacing(fs, cover), {"fs": (fs, MPA), "cc": (cover, MM)}
        ledger.worst("beam.skin", "C.10.6.7", deep & (actions.moment > NEGLIGIBLE_MOMENT), up, limit, MM, None, inputs)
        around = np.maximum(up, across)
        ledger.worst("beam.torsion_bars", "C.11.5.6.2", twist.reinforced, around, torsion.MAX_BAR_SPACING, MM)
