import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pydantic import ValidationError

from bimnsr.design.shapes import hook_leg
from bimnsr.design.tanks import Filled, designed, loads
from bimnsr.design.tanks.box import Box
from bimnsr.design.tanks.stability import on_the_ground, proportions
from bimnsr.design.tanks.water import seat_forces, sloshing
from bimnsr.model.materials import Concrete
from bimnsr.model.panels import X, Z
from bimnsr.model.tanks import Thicknesses
from bimnsr.nsr10 import tanks
from bimnsr.project.entries import EntryError
from tests.earth_and_water_jobs import EARTH, badly_placed, failing, halved, moved, one_tank, spoiled, thinned

SIZES = {"wall_thickness": 25, "floor_thickness": 25, "lid_thickness": 22}


@cache
def open_tank():
    tank, settings = one_tank("DMI", area=[[0.0, 0.0], [5.0, 4.0]], height=3.0, water=2.9, lid=False, may_spill=True)
    tank, bars = designed(tank, settings)
    return Filled(tank, settings), bars


def round_the_walls(bar):
    return bar.role == "horizontal" and bar.count > 1


def is_inner(bar):
    return bar.legs[0] < 400


def unhooked(bar):
    return replace(bar, points=bar.points[1:-1], radii=())


def short_legs(bar):
    first, start, end, last = map(np.array, bar.points)
    tips = [
        corner + (tip - corner) * hook_leg(bar.size) / math.dist(tip, corner)
        for corner, tip in ((start, first), (end, last))
    ]
    return replace(bar, points=tuple(tuple(point.tolist()) for point in (tips[0], start, end, tips[1])))


def test_a_designed_tank_passes_with_its_bars_apart_and_covered():
    filled, bars = open_tank()
    assert not failing(filled.checks(bars))
    assert not badly_placed(bars, filled.settings, tanks=(filled.tank,))


@pytest.mark.parametrize(
    ("chosen", "change", "named"),
    [
        (round_the_walls, thinned, ("tank.bar_size", "C.23-C.7.12.2.2")),
        (round_the_walls, thinned, ("tank.crack_control", "C.23-C.10.6.4")),
        (round_the_walls, thinned, ("tank.durability", "C.23-C.9.2.6")),
        (round_the_walls, lambda bar: thinned(halved(bar), "#2"), ("tank.direct_tension", "C.23-C.9.2.6.2")),
        (round_the_walls, lambda bar: halved(halved(bar)), ("tank.spacing", "C.23-C.7.12.2.2")),
        (lambda bar: round_the_walls(bar) and is_inner(bar), unhooked, ("tank.horizontal_flexure", "C.12.1.1")),
        (lambda bar: round_the_walls(bar) and not is_inner(bar), short_legs, ("tank.corner_bars", "C.12.15.1")),
        (lambda bar: bar.role == "vertical", lambda bar: thinned(bar, "#2"), ("tank.min_steel", "C.23-C.14.3.2")),
        (lambda bar: bar.role == "top", lambda bar: None, ("tank.floor_flexure", "C.10.2")),
        (lambda bar: bar.role == "bottom", lambda bar: moved(bar, (0, 0, -20)), ("tank.cover", "C.23-C.7.7.1")),
    ],
)
def test_a_spoiled_bar_is_named_by_its_clause(chosen, change, named):
    filled, bars = open_tank()
    assert named in failing(filled.checks(spoiled(bars, chosen, change)))


def test_a_tank_with_no_bars_fails():
    assert {"tank.vertical_flexure", "tank.min_steel"} <= {name for name, _ in failing(open_tank()[0].checks([]))}


def test_water_stretches_the_inside_of_every_upright_corner_and_the_outside_between_them():
    for wet in (wet for wet in open_tank()[0].ways if wet.way.part == "horizontal"):
        inside, outside = wet.service.moments[:: wet.way.outward, 0]
        assert inside[wet.way.at_supports].max() == inside.max() > 10 * outside[wet.way.at_supports].max()
        assert outside.max() > inside.max() / 4


def test_each_wall_holds_the_next():
    """The two long walls hold together the short ones, each pushed by at most 9.8·2.9²/2 kN/m over its width."""
    filled, _ = open_tank()
    wet = next(w for w in filled.ways if (w.way.panel.name, w.way.part, w.way.outward) == ("wall_y", "horizontal", 1))
    pull = wet.service.tension[0, wet.way.at_supports].mean() * filled.tank.height
    assert 0.3 < pull / (9.8e-6 * 2900**2 / 2 * filled.tank.inside(1) / 2) < 1


def test_the_loads_on_the_plates_add_up_to_those_on_the_seat():
    tank, _ = one_tank(lid=False, water=2.5, **SIZES)
    box, water = Box(tank, 0.02), sloshing(tank, X)
    totals = {name: box.loads(case).reshape(-1, 6).sum(axis=0) for name, case in loads.cases(tank).items()}
    assert totals["F"][Z] == pytest.approx(-tank.water_weight)
    shears = water.impulsive_coefficient * water.impulsive, water.convective_coefficient * water.convective
    assert math.hypot(*shears) < totals["W+X"][X] < 1.3 * sum(shears)
    assert totals["W-X"][X] == pytest.approx(-totals["W+X"][X])
    assert totals["I+X"][X] == pytest.approx(seat_forces(tank, X, full=False).shear, rel=0.03)


def test_a_lid_traps_the_waves_that_have_no_room():
    full, roomy = (sloshing(one_tank("DES", height=height, water=2.0, **SIZES)[0], X) for height in (2.0, 4.0))
    assert (full.trapped, roomy.trapped) == (full.convective, 0)


def test_a_buried_tank_gains_a_ledge_against_flotation():
    earth = EARTH | {"water": -1.0}
    buried = {
        "area": [[0.0, 0.0], [3.0, 2.5]],
        "bottom": -2.6,
        "ground": 0.0,
        "earth": earth,
        "height": 2.2,
        "water": 2.0,
    }
    tank, settings = one_tank("DMI", **buried | {"earth": earth | {"water": -0.3}}, **SIZES)
    assert ("tank.flotation", "C.23-C.8.2.6") in failing(on_the_ground(tank, settings.soil))
    tank, bars = designed(tank, settings)
    assert tank.thicknesses.ledge >= 400
    assert not failing(Filled(tank, settings).checks(bars))
    assert not badly_placed(bars, settings, tanks=(tank,))


def test_proportions_follow_c23():
    tank, _ = one_tank("DES", height=3.2, water=3.1, lid=False)
    tank = replace(tank, thicknesses=Thicknesses(250.0, 120.0), concrete=Concrete(21.0, 21_500.0))
    named = {name for name, _ in failing(proportions(tank))}
    assert named == {"tank.strength", "tank.wall_thickness", "tank.floor_thickness", "tank.freeboard"}


def test_limits_of_c23():
    """57,000 / (1.35·√(200² + 4·58²)) = 182.6 MPa."""
    stress = tanks.flexural_stress(250.0, np.array([200.0, 300.0, 75.0]), np.array(16.0), severe=False, two_way=True)
    assert stress == pytest.approx([182.6, 170, 250], abs=0.05)
    assert [tanks.shrinkage_ratio(length, 420.0) for length in (8999, 9000, 12_000)] == [0.003, 0.004, 0.005]


@pytest.mark.parametrize(
    "keys",
    [
        {"water": 2.6},
        {"area": [[0.0, 0.0], [4.0, 1.0]], "wall_thickness": 100},
        {"level": "N0"},
        {"ground": 1.0},
        {"ground": -1.0, "earth": EARTH},
        {"area": [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.5, 3.0]]},
        {"area": [[0.0, 0.0], [4.0, 0.5]]},
    ],
)
def test_bad_entries_are_refused(keys):
    with pytest.raises((ValidationError, EntryError)):
        one_tank(**keys)


def test_a_turned_tank_keeps_its_sides():
    tank, _ = one_tank(area=[[0.0, 0.0], [4.0, 3.0], [2.2, 5.4], [-1.8, 2.4]])
    assert (tank.sides, tank.angle) == ((5000, 3000), pytest.approx(math.atan2(3, 4)))
