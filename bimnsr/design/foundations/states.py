"""Definite sets of loads, taken from the ranges of each combination, so that a footing can balance each one."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from bimnsr.design.foundations.seats import DOWN
from bimnsr.model.forces import SEISMIC_CASES, Effects
from bimnsr.model.geometry import Array, Indices

EVERY_PATTERN_UP_TO = 2  # seats
SWAYS = np.array(list(product((1.0, -1.0), repeat=2)))
_SWAY_AXES = {"EX": (1, 0), "EY": (0, 1), "W": (1, 1), "Ws": (1, 1), "EH": (1, 1)}


def load_states(
    loads: Effects, cases: Sequence[str], factors: Array, offsets: Array, sway: Array | None
) -> tuple[Array, Indices]:
    """States of shape (states, seats, 5) from `loads` of shape (cases, seats, 5), and the combination of each.

    The signed earthquake, `sway` of shape (2, 2, seats, 5), acts towards each of the four corners, with its accidental
    torsion either way. What it leaves of the ranges is taken as `_from_ranges` tells.
    """
    if sway is None:
        states = _from_ranges(loads, cases, factors, offsets)
    else:
        rows, spread = [cases.index(case) for case in SEISMIC_CASES], loads.spread.copy()
        left = spread[rows] - np.abs(sway).sum(axis=1)
        spread[rows] = left * (left > 1e-6 * spread[rows])
        lateral = np.einsum("md,wd,dsk->mwsk", factors[:, rows], SWAYS, sway[:, 0])
        twist = np.einsum("md,dsk->msk", factors[:, rows], sway[:, 1])[:, None, None]
        unsigned = _from_ranges(Effects(loads.centre, spread), cases, factors, offsets) + lateral[:, :, None]
        states = np.concatenate([unsigned + twist, unsigned - twist], axis=2)
    each = states.shape[1] * states.shape[2]
    states = states.reshape(len(factors) * each, *loads.centre.shape[1:])
    first: dict[tuple[int, bytes], int] = {}
    for index, state in enumerate(states):
        first.setdefault((index // each, state.tobytes()), index)
    distinct = np.array(list(first.values()), dtype=np.intp)
    return states[distinct], distinct // each


def _from_ranges(loads: Effects, cases: Sequence[str], factors: Array, offsets: Array) -> Array:
    """Shape (combinations, sways, patterns, seats, 5).

    Thrusts and moments sway together towards each of the four corners. One or two seats take their greatest and least
    weight in every pairing. More seats take all their gravity load, and sway presses those ahead of a centre and lifts
    those behind it; `offsets` of shape (centres, seats, 2) places the seats from each centre to be tried.
    """
    ranges = loads.combined(factors)
    varying = loads.spread[..., DOWN].sum(axis=0) > 0
    if varying.sum() <= EVERY_PATTERN_UP_TO:
        patterns = np.array(list(product(*([1.0, -1.0] if varies else [1.0] for varies in varying))))
        down = ranges.spread[:, None, None, :, DOWN] * patterns[None, None]
    else:
        axes = np.array([_SWAY_AXES.get(case, (0, 0)) for case in cases])
        ahead = np.einsum("ck,wk,psk->cwps", axes, SWAYS, offsets)
        centred = (SWAYS @ axes.T).T[:, :, None, None]
        signs = np.where(np.where(np.abs(ahead) > 1, ahead, centred) >= 0, 1.0, -1.0)
        down = np.einsum("mc,cs,cwps->mwps", np.abs(factors), loads.spread[..., DOWN], signs)

    states = np.empty((len(factors), len(SWAYS), down.shape[2], loads.centre.shape[1], 5))
    states[..., DOWN] = down
    states[..., 1:] = ranges.spread[:, None, None, :, 1:] * np.tile(SWAYS, 2)[None, :, None, None]
    return states + ranges.centre[:, None, None]
