"""Limits on the flexural steel of beams (C.8.12, C.10.3 to C.10.6, C.12.10 to C.12.12)."""

import math

import numpy as np

from bimnsr.model.geometry import Array

LEAST_TENSILE_STRAIN = 0.004  # C.10.3.5
LATERAL_SUPPORT_WIDTHS = 50.0  # C.10.4.1
WAIVER_OF_MINIMUM = 4 / 3  # C.10.5.3
SERVICE_STRESS_SHARE = 2 / 3  # of fy (C.10.6.4)
SKIN_STEEL_DEPTH = 900.0  # C.10.6.7
DEEP_SPAN_DEPTHS = 4.0  # C.10.7.1
POSITIVE_STEEL_EMBEDMENT = 150.0  # C.12.11.1
NEGATIVE_STEEL_SHARE = 1 / 3  # C.12.12.3
PERIMETER_SHARES = (1 / 4, 1 / 6)  # of the positive steel and of the negative (C.7.13.2.2)


def min_steel_ratio(fc: float, fy: float) -> float:
    """As,min / (bw·d) by equation C.10-3."""
    return max(0.25 * math.sqrt(fc), 1.4) / fy


def crack_control_spacing(fs: float | Array, clear_cover: float | Array) -> Array:
    """The greatest spacing of the bars nearest to a tension face, by equation C.10-4."""
    return np.asarray(280 / fs * np.minimum(380 - 2.5 * clear_cover * fs / 280, 300))


def cut_off_extension(d: float | Array, db: float | Array) -> Array:
    """How far a bar runs beyond the point where it is no longer needed (C.12.10.3)."""
    return np.asarray(np.maximum(d, 12 * db))


def cut_off_shear_share(doubled: Array) -> Array:
    """The greatest Vu / φVn where a bar ends in tension: C.12.10.5.1, or C.12.10.5.3 where `doubled` steel goes on."""
    return np.where(doubled, 3 / 4, 2 / 3)


def inflection_extension(d: float, db: float, clear_span: float) -> float:
    """How far a third of the negative steel runs beyond the point of inflection (C.12.12.3)."""
    return max(d, 12 * db, clear_span / 16)


def positive_steel_share(*, simple: bool) -> float:
    """The part of the positive steel that runs into the support (C.12.11.1)."""
    return 1 / 3 if simple else 1 / 4


def flange_overhang(span: float, bw: float, hf: float, sides: int) -> float:
    """The effective width of slab outside the web, both sides together (C.8.12.2, C.8.12.3)."""
    if sides == 2:
        return max(min(span / 4 - bw, 16 * hf), 0.0)
    return sides * min(span / 12, 6 * hf)
