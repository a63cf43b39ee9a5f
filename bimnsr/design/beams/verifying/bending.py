"""Checks of flexural strength and of the amount of longitudinal steel."""

import numpy as np

from bimnsr.design.beams.actions import NEGLIGIBLE_MOMENT, Actions
from bimnsr.design.beams.shape import BOTTOM, FACES, TOP, Bay
from bimnsr.design.beams.verifying.demands import Twist, equivalent_moment, tension_arm
from bimnsr.design.beams.verifying.ledger import Ledger, Values
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE, PERCENT, Unit
from bimnsr.nsr10 import flexure, seismic_beams

_FLEXURE = ("beam.positive_moment", "beam.negative_moment")


def check_bending(ledger: Ledger, steel: Steel, actions: Actions, twist: Twist) -> None:
    moment = equivalent_moment(steel, actions, twist.pull)
    strength = steel.strength_under(actions.compression)
    _check_strength(ledger, steel, actions, twist, moment, strength)
    _check_amounts(ledger, steel, moment)
    if steel.stations.ductile.any():
        _check_reversal(ledger, steel)
    for bay, part in zip(steel.stations.shape.bays, steel.stations.of_bay, strict=True):
        if not bay.cantilever:
            _check_negative_steel(ledger, steel, actions, bay, part)


def _check_strength(
    ledger: Ledger, steel: Steel, actions: Actions, twist: Twist, moment: Array, strength: Array
) -> None:
    size, resists = steel.stations.sections, steel.resistance
    layer = resists.steel
    arm = tension_arm(size.h, resists.a, steel.placed.d[::-1])
    for face in FACES:
        inputs = {
            "Mu": (actions.moment[face], KN_M),
            "Nu": (actions.pull[face] + twist.pull, KN),
            "e": (arm[face], MM),
            "b": (size.b, MM),
            "d": (layer.d[face], MM),
            "fc": (size.fc, MPA),
            "As": (layer.area[face], MM2),
            "fs": (resists.fs[face], MPA),
            "As2": (layer.area[1 - face] * resists.doubly[face], MM2),
            "fs2": (resists.fs2[face], MPA),
            "d2": (size.h - layer.d[1 - face], MM),
            "a": (resists.a[face], MM),
            "Mn": (resists.mn[face], KN_M),
            "phi": (strength[face] / np.maximum(resists.mn[face], 1.0), NONE),
        }
        bent, combination = moment[face] > 0, actions.moment_combination[face]
        ledger.worst(_FLEXURE[face], "C.10.2", bent, moment[face], strength[face], KN_M, "h", inputs, combination)


def _check_amounts(ledger: Ledger, steel: Steel, moment: Array) -> None:
    stations, layer, nominal = steel.stations, steel.placed, steel.nominal
    size, grade, ductile = stations.sections, stations.shape.grade, stations.ductile
    bent, own = moment > 0, ~stations.beside_step
    inputs = {"c": (nominal.a / size.beta1, MM), "dt": (steel.extreme_depth, MM)}
    ledger.worst("beam.ductility", "C.10.3.5", bent, flexure.LEAST_TENSILE_STRAIN, nominal.strain, PERCENT, "h", inputs)

    least = stations.by_web(lambda web: flexure.min_steel_ratio(web.fc, 1.0)) * size.b * layer.d / layer.fy
    required = np.where(layer.area > 0, layer.area * moment / np.maximum(nominal.strength, 1.0), least)
    waived = np.minimum(least, flexure.WAIVER_OF_MINIMUM * required)
    inputs = {"b": (size.b, MM), "d": (layer.d, MM), "fc": (size.fc, MPA), "fy": (layer.fy, MPA)}
    with_required = inputs | {"Asr": (required, MM2)}
    ledger.worst(
        "beam.min_steel_or_excess", "C.10.5", bent & ~ductile & own, waived, layer.area, MM2, None, with_required
    )
    clause = "C.21.5.2.1" if grade == "DES" else "C.21.3.4.3"
    ledger.worst("beam.min_steel", clause, ductile & own, least, layer.area, MM2, None, inputs)
    inputs = {"As": (layer.area, MM2), "b": (size.b, MM), "d": (layer.d, MM)}
    ratio = layer.area / (size.b * layer.d)
    ledger.worst("beam.max_steel", clause, ductile, ratio, seismic_beams.MAX_STEEL_RATIO, PERCENT, "h", inputs)


def _check_reversal(ledger: Ledger, steel: Steel) -> None:
    stations, mn = steel.stations, steel.nominal.mn
    grade, faces = stations.shape.grade, stations.ductile & stations.column_face
    clause = "C.21.5.2.2" if grade == "DES" else "C.21.3.4.4"
    share = seismic_beams.face_strength_share(grade)
    inputs: dict[str, tuple[Values, Unit]] = {"k": (share, NONE), "Mn": (mn[TOP], KN_M)}
    ledger.worst("beam.face_strength", clause, faces, share * mn[TOP], steel.resistance.mn[BOTTOM], KN_M, None, inputs)
    greatest = stations.bay_maximum(mn.max(axis=0) * faces)
    share = seismic_beams.span_strength_share(grade)
    inputs = {"k": (share, NONE), "Mn": (greatest, KN_M)}
    ledger.worst("beam.span_strength", clause, stations.ductile, share * greatest, mn, KN_M, None, inputs)


def _check_negative_steel(ledger: Ledger, steel: Steel, actions: Actions, bay: Bay, part: slice) -> None:
    """C.12.12.3. Where the moment never changes sign, the third must reach the middle of the span."""
    for way in (1, -1):
        x, hogging = steel.stations.x[part][::way], actions.moment[TOP, part][::way] > NEGLIGIBLE_MOMENT
        area, d = steel.placed.area[TOP, part][::way], steel.placed.d[TOP, part][::way]
        if hogging[0]:
            inflection = x[hogging.argmin()] if not hogging.all() else (x[0] + x[-1]) / 2
            at_face = steel.of_face[TOP, :, part][:, ::way][:, 0]
            db = float(steel.cage.db[at_face].max(initial=0.0))
            reach = abs(inflection - x[0]) + flexure.inflection_extension(float(d[0]), db, bay.length)
            going_on, total = area[np.abs(x - x[0]) <= reach].min(), float(area[0])
            needed = flexure.NEGATIVE_STEEL_SHARE * total
            ledger.add("beam.negative_steel", "C.12.12.3", x[0], needed, going_on, MM2, As=(total, MM2))
