from itertools import product

import numpy as np
from pytest import approx

from bimnsr.analysis.combinations import service_combinations, strength_combinations
from bimnsr.model.forces import Effects, Forces

ALL = ("D", "L", "Lr", "G", "W", "Ws", "EX", "EY")


def names(combinations, clause=None):
    return [combination.name for combination in combinations if clause in (None, combination.clause)]


def test_strength_combinations_of_an_ordinary_building():
    assert names(strength_combinations(("D", "L", "Lr", "W", "EX", "EY"))) == [
        "1.4D",
        "1.2D + 1.6L + 0.5Lr",
        "1.2D + 1.6Lr + 1.0L",
        "1.2D + 1.6Lr ± 0.5W",
        "1.2D ± 1.0W + 1.0L + 0.5Lr",
        "1.2D ± 1.0EX ± 0.3EY + 1.0L",
        "1.2D ± 0.3EX ± 1.0EY + 1.0L",
        "0.9D ± 1.0W",
        "0.9D ± 1.0EX ± 0.3EY",
        "0.9D ± 0.3EX ± 1.0EY",
    ]


def test_absent_cases_drop_out():
    assert names(strength_combinations(("D",))) == ["1.4D"]
    assert names(strength_combinations(("D", "Lr"))) == ["1.4D", "1.2D + 1.6Lr"]


def test_hail_and_roof_live_take_turns():
    assert names(strength_combinations(ALL), "B.2.4-2") == ["1.2D + 1.6L + 0.5Lr", "1.2D + 1.6L + 0.5G"]


def test_half_live_spares_the_leading_live_load():
    factors = {c.clause: c.factors["L"] for c in strength_combinations(ALL, half_live=True) if "L" in c.factors}
    assert factors == {"B.2.4-2": 1.6, "B.2.4-3": 0.5, "B.2.4-4": 0.5, "B.2.4-5": 0.5}


def test_service_takes_seven_tenths_of_the_earthquake_and_the_service_wind():
    combinations = service_combinations(ALL)
    assert names(combinations, "B.2.3-10") == ["0.6D ± 0.7EX ± 0.21EY", "0.6D ± 0.21EX ± 0.7EY"]
    assert names(combinations, "B.2.3-8")[0] == "1.0D ± 0.525EX ± 0.1575EY + 0.75L + 0.75Lr"
    assert names(combinations, "B.2.3-5") == ["1.0D ± 1.0Ws"]


def test_ranges_cover_every_sign_and_the_live_load_absent():
    dead, live, ex, ey = 100.0, -40.0, 30.0, 50.0
    cases = ("D", "L", "EX", "EY")
    effects = Effects(np.array([[dead], [live / 2], [0], [0]]), np.array([[0], [-live / 2], [ex], [ey]]))
    chosen = [combination for combination in strength_combinations(cases) if combination.clause == "B.2.4-5"]
    combined = effects.combined(Forces(cases, {}, {}).factors(chosen))
    written_out = [
        1.2 * dead + present * live + sx * a * ex + sy * b * ey
        for present, sx, sy, (a, b) in product((0, 1), (1, -1), (1, -1), ((1, 0.3), (0.3, 1)))
    ]
    assert (combined.low.min(), combined.high.max()) == approx((min(written_out), max(written_out)))
