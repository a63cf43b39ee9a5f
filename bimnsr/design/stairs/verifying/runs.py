"""The strength and the least steel of a run."""

from collections.abc import Iterator

import numpy as np

from bimnsr.design.stairs.demands import Demands
from bimnsr.design.stairs.verifying.anchorage import crossing_checks, embedment_checks, kink_checks, place_of
from bimnsr.design.stairs.verifying.deflection import deflection_checks
from bimnsr.design.stairs.verifying.placed import USUAL_FY, Placed, Steel
from bimnsr.model.checks import Check
from bimnsr.model.units import KN, KN_M, MM, MM2, MM2_PER_M, MPA, NONE, Unit
from bimnsr.nsr10 import slabs, strength_factors
from bimnsr.nsr10.flexure import LEAST_TENSILE_STRAIN
from bimnsr.nsr10.footings import moment_strength
from bimnsr.nsr10.materials import beta1
from bimnsr.nsr10.shear import concrete_shear
from bimnsr.settings import Settings

BESIDE_A_KINK = 1.0


def run_checks(demands: Demands, placed: Placed, settings: Settings) -> list[Check]:
    return [
        *main_bar_checks(demands, placed),
        *_distribution(demands, placed),
        *deflection_checks(demands, placed, settings),
    ]


def main_bar_checks(demands: Demands, placed: Placed) -> list[Check]:
    checks = [*kink_checks(demands, placed), *crossing_checks(demands, placed), *embedment_checks(demands, placed)]
    for along in _stations(demands):
        bottom = placed.steel(along, top=False)
        checks += [_moment(demands, along, bottom, top=False), *_at_section(demands, along, bottom)]
        if demands.hogging(along) > 0:
            checks.append(_moment(demands, along, placed.steel(along, top=True), top=True))
    return checks


def _stations(demands: Demands) -> list[float]:
    run, (start, end) = demands.run, demands.faces
    beside = np.concatenate([run.kinks - BESIDE_A_KINK, run.kinks + BESIDE_A_KINK])
    return [*demands.stations.tolist(), *beside[(beside > start) & (beside < end)].tolist()]


def _moment(demands: Demands, along: float, steel: Steel, *, top: bool) -> Check:
    run, fc = demands.run, demands.fc
    phi, nominal = (float(value) for value in moment_strength(steel.force, steel.fy, fc, run.width, steel.d))
    demand = float(demands.hogging(along) if top else demands.sagging(along))
    inputs: dict[str, tuple[float, Unit]] = {
        "L": (run.span, MM),
        "As": (steel.area, MM2),
        "fs": (steel.force / max(steel.area, 1e-9), MPA),
        "fc": (fc, MPA),
        "b": (run.width, MM),
        "d": (steel.d, MM),
        "a": (steel.force / (0.85 * fc * run.width), MM),
        "phi": (phi, NONE),
    }
    about = (inputs, demands.factored[0], place_of(run, along))
    if top:
        return Check("stair.negative_moment", demands.stair.id, "C.10.2", demand, phi * nominal, KN_M, *about)
    return Check("stair.positive_moment", demands.stair.id, "C.10.2", demand, phi * nominal, KN_M, *about)


def _at_section(demands: Demands, along: float, steel: Steel) -> Iterator[Check]:
    run, member, fc, place = demands.run, demands.stair.id, demands.fc, place_of(demands.run, along)
    sizes = {"b": (run.width, MM), "h": (run.waist, MM), "d": (steel.d, MM), "fc": (fc, MPA)}
    strength = strength_factors.SHEAR * concrete_shear(fc, run.width, steel.d)
    shear = float(demands.shear(along))
    yield Check("stair.shear", member, "C.11.2.1.1", shear, strength, KN, sizes, demands.factored[0], place)
    ratio = slabs.shrinkage_ratio(steel.fy)
    least, inputs = ratio * run.width * run.waist, {**sizes, "rho": (ratio, NONE)}
    yield Check("stair.min_steel", member, "C.10.5.4", least, steel.area, MM2, inputs, place=place)
    widest = min(slabs.max_bar_spacing(run.waist, two_way=False), slabs.CRACK_CONTROL_SPACING)
    yield Check("stair.spacing", member, "C.7.6.5", steel.widest_gap, widest, MM, sizes, place=place)
    if steel.force:
        c = steel.force / (0.85 * fc * beta1(fc) * run.width)
        strain, inputs = strength_factors.ULTIMATE_STRAIN * (steel.d / c - 1), {"d": (steel.d, MM), "c": (c, MM)}
        yield Check("stair.ductility", member, "C.10.3.5", LEAST_TENSILE_STRAIN, strain, NONE, inputs, place=place)


def _distribution(demands: Demands, placed: Placed) -> Iterator[Check]:
    """Over each flight and landing, measured along its slope."""
    run, member, bars = demands.run, demands.stair.id, placed.cross_bars()
    ratio = slabs.shrinkage_ratio(min((bar.fy for bar in placed.bars), default=USUAL_FY))
    widest = slabs.max_shrinkage_spacing(run.waist)
    corners = np.clip(run.kinks, *demands.faces)
    for start, end, (cos, _) in zip(corners, corners[1:], run.directions, strict=False):
        if (length := float((end - start) / cos)) < widest:
            continue
        inside, place = bars[(bars[:, 0] >= start) & (bars[:, 0] <= end)], place_of(run, (start + end) / 2)
        inputs = {"rho": (ratio, NONE), "h": (run.waist, MM)}
        area, gap = float(inside[:, 1].sum()) / length, float(np.diff([start, *inside[:, 0], end]).max() / cos)
        yield Check("stair.distribution", member, "C.7.12.2.1", ratio * run.waist, area, MM2_PER_M, inputs, place=place)
        yield Check("stair.distribution_spacing", member, "C.7.12.2.2", gap, widest, MM, inputs, place=place)
