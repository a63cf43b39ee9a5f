"""Least depths that spare a deflection calculation (C.9.5), and least sides of frame members (C.21)."""

from typing import Literal

import numpy as np

from bimnsr.model.materials import Grade

Continuity = Literal["simple", "one_end", "both_ends", "cantilever"]

_ORDER: tuple[Continuity, ...] = ("simple", "one_end", "both_ends", "cantilever")
# Span over depth: Table C.9.5(a), and under brittle partitions the commentary's Table CR.9.5.
_SOLID_SLAB = {False: (20, 24, 28, 10), True: (14, 16, 19, 7)}
_BEAM = {False: (16, 18.5, 21, 8), True: (11, 12, 14, 5)}

LEAST_COLUMN_SIDE: dict[Grade, float] = {"DMI": 0.0, "DMO": 250.0, "DES": 300.0}  # C.21.3.5.1, C.21.6.1.1
LEAST_BEAM_WIDTH: dict[Grade, float] = {"DMI": 0.0, "DMO": 200.0, "DES": 250.0}  # C.21.3.4.1, C.21.5.1.3


def beam_depth(span: float, continuity: Continuity, fy: float, brittle_partitions: bool) -> float:
    """A beam or a one-way ribbed slab (Table C.9.5(a) or CR.9.5)."""
    return span / _BEAM[brittle_partitions][_ORDER.index(continuity)] * _steel_factor(fy)


def one_way_slab_depth(span: float, continuity: Continuity, fy: float, brittle_partitions: bool) -> float:
    """A solid one-way slab (Table C.9.5(a) or CR.9.5)."""
    return span / _SOLID_SLAB[brittle_partitions][_ORDER.index(continuity)] * _steel_factor(fy)


def two_way_slab_depth(long_span: float, short_span: float, fy: float) -> float:
    """A solid slab on stiff beams (αfm > 2) all round, from its clear spans (C.9.5.3.3(c))."""
    return max(long_span * (0.8 + fy / 1400) / (36 + 9 * long_span / short_span), 90.0)


def flat_slab_depth(clear_span: float, fy: float) -> float:
    """An outer panel with no beams and no drop panels, which is the strictest case of Table C.9.5(c)."""
    return max(clear_span / float(np.interp(fy, (280.0, 420.0, 520.0), (33.0, 30.0, 28.0))), 125.0)


def _steel_factor(fy: float) -> float:
    return 0.4 + fy / 700
