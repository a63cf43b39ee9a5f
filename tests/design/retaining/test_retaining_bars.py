import math
from dataclasses import replace
from functools import cache

import pytest

from bimnsr.design.panels.choosing import Choice
from bimnsr.design.retaining import Loaded, designed
from bimnsr.design.retaining.earth import pressures
from bimnsr.design.retaining.statics import standing
from bimnsr.model.findings import InputError
from bimnsr.model.retaining import Profile
from bimnsr.nsr10.materials import BAR_SIZES
from tests.earth_and_water_jobs import EARTH, badly_placed, failing, halved, moved, one_wall, spoiled, thinned


@cache
def tall():
    """Along Y, with the earth towards +X. It has two lifts of bars, a toe, a heel and a key."""
    wall, settings = one_wall("DMI", top=4.0, toe=1.5, heel=3.0, key=0.6, thickness=45, base_thickness=50)
    wall, bars = designed(wall, settings)
    return Loaded(wall, settings), bars


def at_back(bar):
    return bar.role == "vertical" and bar.points[-1][0] > tall()[0].wall.back - 70


def starter(bar):
    return at_back(bar) and len(bar.points) == 3


def upper(bar):
    return at_back(bar) and len(bar.points) == 2


def hairpin(bar):
    return bar.role == "vertical" and len(bar.points) == 4


def along_stem(bar):
    return bar.role == "horizontal" and bar.points[0][2] > tall()[0].wall.base_top


def cut_short(bar):
    x, y, _ = bar.points[-1]
    return replace(bar, points=((x, y, tall()[0].wall.base_top - 200), bar.points[-1]), radii=())


def test_a_designed_wall_passes_with_its_bars_apart_and_covered():
    loaded, bars = tall()
    assert not failing(loaded.checks(bars))
    assert not badly_placed(bars, loaded.settings, retaining_walls=(loaded.wall,))


@pytest.mark.parametrize(
    ("chosen", "change", "named"),
    [
        (starter, thinned, ("retaining.stem_flexure", "C.10.2")),
        (starter, cut_short, ("retaining.stem_flexure", "C.12.1.1")),
        (starter, lambda bar: replace(bar, count=bar.count - 8), ("retaining.spacing", "C.10.6.4")),
        (upper, lambda bar: moved(bar, (0, 0, 300)), ("retaining.lap", "C.12.15.1")),
        (at_back, lambda bar: moved(bar, (15, 0, 0)), ("retaining.cover", "C.7.7.1")),
        (at_back, lambda bar: moved(bar, (-150, 0, 0)), ("retaining.stem_flexure", "C.10.2")),
        (lambda bar: bar.role == "top", thinned, ("retaining.heel_flexure", "C.10.2")),
        (lambda bar: bar.role == "bottom", lambda bar: thinned(bar, "#2"), ("retaining.toe_flexure", "C.10.2")),
        (hairpin, lambda bar: None, ("retaining.key_flexure", "C.10.2")),
        (along_stem, thinned, ("retaining.min_steel", "C.14.3.3")),
        (along_stem, lambda bar: halved(halved(bar)), ("retaining.spacing", "C.14.3.5")),
    ],
)
def test_a_spoiled_bar_is_named_by_its_clause(chosen, change, named):
    loaded, bars = tall()
    assert named in failing(loaded.checks(spoiled(bars, chosen, change)))


def test_a_wall_with_no_bars_fails():
    assert {"retaining.stem_flexure", "retaining.min_steel"} <= {name for name, _ in failing(tall()[0].checks([]))}


@pytest.mark.parametrize(
    ("profile", "named"),
    [
        (Profile(450.0, 500.0, 1500.0, 1500.0, 0.0), "retaining.sliding_seismic"),
        (Profile(450.0, 500.0, 500.0, 1500.0, 600.0), "retaining.overturning"),
        (Profile(450.0, 500.0, 0.0, 2500.0, 0.0), "retaining.eccentricity"),
        (Profile(450.0, 500.0, 0.0, 2000.0, 0.0), "retaining.bearing"),
    ],
)
def test_too_small_a_base_does_not_stand(profile, named):
    loaded, _ = tall()
    checks = Loaded(replace(loaded.wall, profile=profile), loaded.settings).stability()
    assert named in {name for name, _ in failing(checks)}


@pytest.mark.parametrize(
    "keys",
    [
        {"heel": 0, "top": 2.0},
        {"toe": 0, "top": 2.0},
        {"top": 1.5, "earth": EARTH | {"slope": 10, "water": 0.5}, "line": [[0.0, 0.0], [20.0, 13.0]]},
    ],
)
def test_walls_at_a_lot_line_or_long_and_wet_are_sized_to_pass(keys):
    wall, settings = one_wall("DMI", **keys)
    wall, bars = designed(wall, settings)
    assert not failing(Loaded(wall, settings).checks(bars))
    assert not badly_placed(bars, settings, retaining_walls=(wall,))
    assert all(getattr(wall.profile, name) == 0 for name in ("toe", "heel") if name in keys)
    assert max(bar.length for bar in bars) <= 12_000


def test_a_stated_stem_is_kept_and_fails_or_else_grows():
    keys = {"thickness": 20, "toe": 1.0, "heel": 2.5, "key": 0, "base_thickness": 50}
    wall, settings = one_wall("DMI", {"sizing": {"mode": "keep"}}, **keys)
    kept, bars = designed(wall, settings)
    assert kept.profile.thickness == 200
    assert failing(Loaded(kept, settings).checks(bars))
    grown, _ = designed(*one_wall("DMI", **keys))
    assert (grown.profile.thickness > 200, grown.drawn) == (True, 200)


def test_the_soil_balances_the_loads_when_the_base_lifts():
    loaded, _ = tall()
    wall = replace(loaded.wall, profile=Profile(450.0, 500.0, 600.0, 2000.0))
    state = standing(wall, loaded.settings.soil, laden=False, seismic=True)
    assert state.contact < state.width
    assert state.soil.sum() == pytest.approx(state.loads.vertical)
    assert state.soil @ state.loads.middles == pytest.approx(state.resisting - state.overturning, rel=0.01)


def test_water_adds_its_own_pressure_and_buoys_the_earth():
    """2 m under the table and 4 m under the ground: (18·4 − 9.8·2)/3 + 9.8·2 = 37.07 kPa."""
    wall, _ = one_wall(earth={"weight": 18, "friction_angle": 30, "surcharge": 0, "water": 1.0})
    assert pressures("", wall.backfill, 3000.0, -1000.0).static(-1000.0) == pytest.approx(37.07e-3, rel=1e-3)


def test_ground_that_slides_by_itself_is_refused():
    wall, settings = one_wall("DES", earth=EARTH | {"slope": 20})
    assert wall.backfill.kh > math.tan(math.radians(32 - 20))
    with pytest.raises(InputError, match="Mononobe-Okabe method has no solution"):
        designed(wall, settings)


def test_stated_bars_are_placed_as_they_are_and_judged():
    wall, settings = one_wall("DMI", {"sizing": {"mode": "keep"}}, thickness=30, toe=1.0, heel=2.5, key=0)
    wall, bars = designed(wall, settings, stated=Choice(BAR_SIZES["#4"], 240.0))
    assert {(bar.size.name, bar.spacing) for bar in bars if bar.role == "vertical"} == {("#4", 240)}
    assert ("retaining.stem_flexure", "C.10.2") in failing(Loaded(wall, settings).checks(bars))


def test_a_cantilever_with_no_base_overturns_and_takes_no_key():
    wall, settings = one_wall("DMI", top=1.5, toe=0, heel=0)
    wall, bars = designed(wall, settings)
    assert ("retaining.overturning", "H.6.9") in failing(Loaded(wall, settings).checks(bars))
    with pytest.raises(ValueError, match="key_without_base"):
        one_wall(toe=0, heel=0, key=0.5)
