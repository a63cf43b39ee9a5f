"""Stored water and the thrust of earth. Lengths are in mm and forces in N."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from bimnsr.analysis import analyse
from bimnsr.analysis.combinations import service_combinations, strength_combinations
from bimnsr.model.findings import InputError
from bimnsr.model.loads import LineLoad, Thrust
from tests.buildings import grid_building, settings

FRAME = grid_building((5000,), (4000,), (3000,))
CASES = ("D", "L", "W", "Ws", "EX", "EY", "F", "H", "EH")


def on_ground(analysis, case):
    """The least and the greatest of the sums of Fx, Fy and Fz, for a load whose parts all act one way."""
    row, supports = analysis.forces.cases.index(case), analysis.forces.supports.values()
    return tuple(np.sum([getattr(s, end)[row, :3] for s in supports], axis=0) for end in ("low", "high"))


def test_the_factors_of_water_and_earth():
    found = {c.clause: c.factors for c in (*strength_combinations(CASES), *service_combinations(CASES))}
    strength = [(found[f"B.2.4-{n}"].get("F"), found[f"B.2.4-{n}"]["H"]) for n in (1, 2, 4, 5, 6, 7)]
    assert strength == [(1.4, 1.6), (1.2, 1.6), (1.2, 1.6), (1.2, 1.6), (None, 1.6), (0.9, 1.6)]
    service = [(found[f"B.2.3-{n}"].get("F"), found[f"B.2.3-{n}"].get("H")) for n in (1, 2, 6, 9, 10)]
    assert service == [(1, None), (1, 1), (1, 1), (None, 1), (None, 1)]
    assert [found[clause].get("EH") for clause in ("B.2.4-2", "B.2.4-7", "B.2.3-8")] == [None, 1.0, 0.525]


def test_water_is_present_or_absent_and_all_of_it_is_mass():
    water = LineLoad("F", (0, 0, 3000), (5000, 0, 3000), 20.0)
    dry, wet = (analyse(replace(FRAME, loads=loads), settings()) for loads in ((), (water,)))
    assert wet.structures[0].weight - dry.structures[0].weight == approx(100e3)
    low, high = on_ground(wet, "F")
    assert (low[2] + high[2]) / 2 == approx(-50e3) and high[2] >= 0
    assert not any("F" in combination.factors for combination in dry.strength)


@pytest.mark.parametrize(
    ("z", "permanent", "least"), [(3000, True, 0.9 / 1.6), (3000, False, 0.0), (0, True, 0.9 / 1.6)]
)
def test_earth_pushes_to_the_left_of_its_line(z, permanent, least):
    thrust = Thrust((0, -300, z), (5000, -300, z), 12.0, 4.0, permanent)
    analysis = analyse(replace(FRAME, thrusts=(thrust,)), settings())
    assert [end[1] for end in on_ground(analysis, "H")] == approx([least * 60e3, 60e3], abs=1.0)
    assert [end[1] for end in on_ground(analysis, "EH")] == approx([0.0, 20e3], abs=1.0)


def test_a_thrust_that_no_floor_holds_is_refused():
    with pytest.raises(InputError, match="MC1"):
        analyse(replace(FRAME, thrusts=(Thrust((0, -3000, 3000), (5000, -3000, 3000), 1.0, name="MC1"),)), settings())
