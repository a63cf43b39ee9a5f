from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely

from bimnsr.design import retaining
from bimnsr.design.shapes import hooked_bar, repeated
from bimnsr.model.findings import InputError
from bimnsr.model.foundations import Footing, SoilPressure
from bimnsr.model.geometry import Outline
from bimnsr.model.retaining_shapes import stem_of
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.project.entries import EntryError
from bimnsr.project.retaining_and_tanks import with_retaining_and_tanks
from tests.buildings import CONCRETE, grid_building
from tests.earth_and_water_jobs import CANTILEVER, EARTH, badly_placed, failing, moved, one_wall, project, spoiled

CORNER = [[0.0, 0.0], [10.0, 0.0], [10.0, 4.5]]
BASEMENT = {"kind": "basement", "line": CORNER, "earth_side": "right", "top": "N2", "earth": EARTH}


def frame(on_grade=True):
    """Columns of 0.45 m on footings 2 m square, whose tops are 0.90 m down."""
    building = grid_building((5000, 5000), (4500,), (2800, 2800))
    ground = [
        replace(s, id=f"G{s.id}", elevation=0.0, system="on_grade") for s in building.slabs if s.elevation == 2800
    ]
    places = [support.at for support in building.supports]
    boxes = [Outline.box(x - 1000, y - 1000, x + 1000, y + 1000) for x, y, _ in places]
    footings = [Footing(f"Z{i}", "isolated", boxes[i], -900.0, 600.0, CONCRETE, (at,)) for i, at in enumerate(places)]
    return replace(building, slabs=(*building.slabs, *ground * on_grade), footings=tuple(footings))


def laid(building, tables=None, **keys):
    settings = project(retaining_walls=[BASEMENT | keys], **(tables or {}))
    return retaining.laid_out(with_retaining_and_tanks(building, settings), settings)[0], settings


def built(building, **keys):
    building, settings = laid(building, **keys)
    return *retaining.reinforce(building, None, settings, ()), settings


@cache
def basement():
    return built(frame())


def errors(building):
    _, bars, _, settings = basement()
    return {finding.id for finding in retaining.verify(building, bars, None, settings).findings}


def test_two_storeys_round_a_corner_pass_clear_of_the_frame():
    building, bars, findings, settings = basement()
    verdict = retaining.verify(building, bars, None, settings)
    assert (failing(verdict.checks), verdict.findings) == (set(), ())
    assert not badly_placed(bars, settings, retaining_walls=building.retaining_walls)
    assert {(wall.front, wall.bottom) for wall in building.retaining_walls} == {(280, -850)}
    assert {"retaining.apart", "retaining.strutted"} <= {finding.id for finding in findings}


def test_the_corner_is_closed_but_for_its_joint():
    first, second = (stem_of(w).prism("", w.axes).section.polygon for w in basement()[0].retaining_walls)
    assert first.distance(second) == pytest.approx(20)
    assert first.bounds[2] == pytest.approx(second.bounds[2])


def test_an_inside_corner_is_closed_too():
    building = grid_building((5000, 5000), (4500, 4500), (2800,))
    notch = shapely.box(5001, 4501, 11_000, 10_000)
    members = [m for m in building.members if not notch.intersects(shapely.LineString([m.start[:2], m.end[:2]]))]
    slabs = [slab for slab in building.slabs if not notch.intersects(slab.outline.polygon)]
    building = replace(building, members=tuple(members), slabs=tuple(slabs))
    keys = {"top": "N1", "line": [[10.0, 4.5], [5.0, 4.5], [5.0, 9.0]], "heel": 0, "key": 0}
    building, bars, findings, settings = built(building, **keys)
    first, second = (stem_of(w).prism("", w.axes).section.polygon for w in building.retaining_walls)
    assert first.distance(second) == pytest.approx(20)
    assert not retaining.verify(building, bars, None, settings).findings
    assert "retaining.open_corner" not in {finding.id for finding in findings}


def test_the_floors_take_all_the_thrust_towards_the_inside():
    """Ko = 0.4701 over 6.60 m: 0.4701·(18·6.6²/2 + 10·6.6) = 215.3 kN/m, on 10.53 m of wall for 10 m of line.

    The envelope and the margins add to that.
    """
    thrusts = [thrust for thrust in basement()[0].thrusts if thrust.name == "MCON1"]
    assert [thrust.start[2] for thrust in thrusts] == [0, 2800, 5600]
    assert 1 < sum(thrust.static for thrust in thrusts) / (215.3 * 1.053) < 1.3
    assert all(shapely.LinearRing([t.start[:2], t.end[:2], (5000, 2000)]).is_ccw and t.seismic > 0 for t in thrusts)


def test_a_frame_analysed_for_less_thrust_fails():
    building, bars, _, settings = basement()
    lighter = replace(building, thrusts=building.thrusts[1:])
    assert failing(retaining.verify(lighter, bars, None, settings).checks) == {("retaining.floor_thrust", "H.6.3")}


def test_the_earth_beyond_the_ends_of_the_line_reaches_the_floors():
    building, bars, _, settings = basement()
    first, second = building.retaining_walls
    longer = replace(building, retaining_walls=(replace(first, ends=(-3000.0, first.ends[1])), second))
    assert ("retaining.floor_thrust", "H.6.3") in failing(retaining.verify(longer, bars, None, settings).checks)


def first_wall(change=lambda bars: bars, **changes):
    building, bars, _, settings = basement()
    wall = replace(building.retaining_walls[0], **changes)
    return retaining.Loaded(wall, settings).checks(change([bar for bar in bars if bar.host == wall.id]))


@pytest.mark.parametrize("change", [lambda bar: None, lambda bar: moved(bar, (0, 100, 0))])
def test_a_nib_with_no_bars_or_with_shallow_ones_fails(change):
    checks = first_wall(lambda bars: spoiled(bars, lambda bar: bar.role == "top" and bar.points[0][2] > -400, change))
    assert "retaining.nib_flexure" in {name for name, _ in failing(checks)}


def test_a_nib_crushes_a_thin_floor():
    """φBn = 0.65·0.85·f'c·h."""
    wall = basement()[0].retaining_walls[0]
    checks = first_wall(nibs=tuple(replace(nib, contact=10.0) for nib in wall.nibs))
    (bearing,) = (check for check in checks if not check.ok)
    assert (bearing.id, bearing.capacity) == ("retaining.nib_bearing", pytest.approx(5.525 * wall.concrete.fc))


def test_a_stretch_with_no_nib_must_be_spanned():
    """Over half of the wall still has its nibs."""
    nibs = basement()[0].retaining_walls[0].nibs
    short = tuple(replace(nib, end=nib.end - 3000) if nib.start > 5000 else nib for nib in nibs)
    assert "retaining.span_flexure" in {name for name, _ in failing(first_wall(nibs=short))}


def test_water_over_the_slab_that_holds_its_foot_is_an_error():
    building = basement()[0]
    wet = tuple(replace(wall, backfill=replace(wall.backfill, water=500.0)) for wall in building.retaining_walls)
    assert errors(replace(building, retaining_walls=wet)) == {"retaining.wet_strut"}


def test_a_corner_that_the_bases_leave_open_is_an_error():
    keys = CANTILEVER | {"line": [[20.0, 0.0], [28.0, 0.0], [28.0, 8.0]], "top": 2.0, "toe": 0.8, "heel": 1.5, "key": 0}
    assert ("retaining.open_corner", "error") in {(each.id, each.severity) for each in built(frame(), **keys)[2]}
    assert "retaining.open_corner" not in {each.id for each in built(frame(), **(keys | {"toe": 0}))[2]}


def test_a_wall_in_the_frame_or_off_the_lot_or_with_no_nibs_is_an_error():
    building = basement()[0]
    first, second = building.retaining_walls
    assert "retaining.collides" in errors(replace(building, retaining_walls=(replace(first, setback=200.0), second)))
    assert errors(replace(building, retaining_walls=(replace(first, nibs=()), second))) == {"retaining.out_of_reach"}
    assert errors(replace(building, lot=Outline.box(-300, -300, 10_300, 4800))) == {"retaining.off_the_lot"}


def test_with_no_slab_on_grade_its_base_must_not_slide():
    building, bars, _, settings = built(frame(on_grade=False), top="N1", line=CORNER[:2])
    checks = {check.id: check for check in retaining.verify(building, bars, None, settings).checks}
    assert not failing(checks.values())
    assert checks["retaining.sliding"].ratio > 0.6
    assert [thrust.start[2] for thrust in building.thrusts] == [2800]


def test_over_a_raft_it_stands_on_it_and_loads_its_overhang(monkeypatch):
    """Stem 5.88·3.70 = 21.76 kN/m at 0.405 m; earth (18·2.8 + 10)·0.47 = 28.39 at 0.765 m: Mu = 48.85 kN·m/m."""
    raft = Footing("L", "raft", Outline.box(-1000, -1000, 11_000, 5500), -900.0, 400.0, CONCRETE)
    pressure = SoilPressure("L", "D + L", 0.25, np.zeros((1, 2)), (), np.array([0.22]))
    monkeypatch.setattr(retaining.foundations, "soil_pressures", lambda *_: [pressure])
    building, bars, _, settings = built(replace(frame(), footings=(raft,)), top="N1", line=CORNER[:2])
    checks = {check.id: check for check in retaining.verify(building, bars, None, settings).checks}
    assert building.retaining_walls[0].bottom == raft.top
    assert checks["retaining.raft_overhang"].demand == pytest.approx(48_850, rel=1e-3)
    plain = 0.6 * np.sqrt(CONCRETE.fc) * (400 - 50)
    assert checks["retaining.raft_overhang"].capacity == pytest.approx(0.42 * plain * 350 / 6)
    shear = checks["retaining.raft_shear"]
    assert (shear.demand, shear.capacity) == pytest.approx((1.6 * (21.76 + 28.39), 0.11 * plain), rel=1e-3)
    assert {name for name, _ in failing(checks.values())} == {"retaining.raft_overhang", "retaining.raft_bearing"}
    top = repeated(
        hooked_bar("L", "top", BAR_SIZES["#5"], 420.0, (100, -925, -960), (100, 5425, -960)), 50, (200, 0, 0)
    )
    with_bars = {check.id: check for check in retaining.verify(building, [*bars, top], None, settings).checks}
    tension = 199 * 420 / 200
    strength = 0.9 * tension * (340 - tension / (1.7 * CONCRETE.fc))
    assert with_bars["retaining.raft_overhang"].capacity == pytest.approx(strength, rel=0.01)
    loose = replace(building, retaining_walls=(replace(building.retaining_walls[0], props=(2800.0,), nibs=()),))
    assert "retaining.loose_on_raft" in {each.id for each in retaining.verify(loose, bars, None, settings).findings}


def test_it_bears_on_a_long_footing_and_bridges_the_short_ones(monkeypatch):
    monkeypatch.setattr(retaining.foundations, "soil_pressures", lambda *_: [])
    long = Footing("L", "strip", Outline.box(-1000, -1000, 6000, 1000), -900.0, 600.0, CONCRETE)
    others = (footing for footing in frame().footings if not footing.outline.polygon.intersects(long.outline.polygon))
    building, bars, findings, settings = built(replace(frame(), footings=(long, *others)), top="N1", line=CORNER[:2])
    assert building.retaining_walls[0].boards == ((9000, 10_000),)
    assert "retaining.over_footings" in {finding.id for finding in findings}
    assert "retaining.raft_overhang" in {check.id for check in retaining.verify(building, bars, None, settings).checks}


def test_a_stretch_with_no_floor_is_refused():
    building = frame()
    holed = replace(building, slabs=tuple(s for s in building.slabs if s.elevation < 5600 or s.outline.outer[0][0] > 0))
    with pytest.raises(InputError, match=r"no floor to lean on at N2 along 5\.00 m"):
        laid(holed)


def test_the_thrust_goes_down_to_the_tip_of_a_key():
    """Ka = 0.3073 on 10 + 18·4.4 kPa over 0.8 m is 21.9 kN/m more, and 18·2.0·0.8 = 28.8 kN/m of earth slides too."""
    sizes = {"thickness": "40 cm", "base_thickness": "40 cm", "toe": 0, "heel": 2.0}
    plain, keyed = (next(retaining.Loaded(*one_wall(**sizes, key=key)).stability()).inputs for key in (0, 0.8))
    assert keyed["Ph"][0] - plain["Ph"][0] == pytest.approx(21.9, rel=0.01)
    assert keyed["V"][0] - plain["V"][0] == pytest.approx(28.8 + 23.5 * 0.4 * 0.8, rel=0.01)


def test_friction_has_no_default():
    with pytest.raises(InputError, match="base_friction"):
        laid(frame(), {"soil": {"bearing": 250}}, **CANTILEVER)


@pytest.mark.parametrize(
    ("keys", "refusal"),
    [
        ({"earth": EARTH | {"pressure": "active"}}, "retaining.not_active"),
        ({"earth": EARTH | {"coefficient": 0.31}}, "retaining.below_rest"),
        ({"earth": EARTH | {"kh": 0.05}}, "retaining.kh_too_low"),
        ({"earth": EARTH | {"water": 9.0}}, "retaining.flooded"),
        ({"top": -1.0}, "retaining.height"),
        ({"top": 1.5}, "retaining.no_floor_above"),
        ({"top": "Sótano"}, "project.unknown_level"),
        ({"line": [[0.0, 0.0], [0.5, 0.0]]}, "retaining.short"),
    ],
)
def test_bad_entries_are_refused_with_their_place(keys, refusal):
    with pytest.raises(EntryError) as caught:
        laid(frame(), **keys)
    assert (caught.value.path, caught.value.reason.id) == (("retaining_walls", 0), refusal)
