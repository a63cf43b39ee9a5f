from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from bimnsr.analysis.floors.plate_field import plate_field
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.slab_demands import slab_demands
from bimnsr.design.scope import not_designed
from bimnsr.model.bars import Bar
from bimnsr.model.loads import FloorUse, LineLoad
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import settings
from tests.floor_jobs import HOUSING, Floor, flat_slab, one_floor, with_balcony, with_hole

BARE = FloorUse(live=5e-3, finishes=0.0, partitions=0.0)
FACTORED = 1.2 * 150 * CONCRETE_WEIGHT + 1.6 * 5e-3


def two_panels():
    return one_floor((5000, 4000), (4500,))


FLOORS = {
    "two-way": two_panels,
    "one-way": lambda: one_floor((3000,) * 5, (8000,), depth=120.0),
    "opening": lambda: with_hole(two_panels(), 1500, 1500, 2700, 2500),
    "re-entrant": lambda: with_hole(two_panels(), -10, -10, 2000, 1500),
    "cantilever": lambda: with_balcony(two_panels(), 0, -1500, 5000, 0),
    "under a wall": lambda: replace(two_panels(), loads=(LineLoad("D", (1000, 3000, 3000), (4500, 3000, 3000), 7.0),)),
}


@pytest.fixture(scope="module")
def slab():
    return Floor.of(two_panels())


@pytest.fixture(scope="module")
def on_columns():
    return Floor.of(flat_slab((5000, 5000), (5000,), 200.0))


@pytest.mark.parametrize("name", FLOORS)
def test_each_kind_of_panel_can_be_built(name):
    floor = Floor.of(FLOORS[name]())
    assert not floor.faults()
    assert not not_designed(floor.building, floor.bars)
    assert max(bar.length for bar in floor.bars) <= 12_000


def test_a_long_panel_bends_as_a_strip():
    (deck,) = decks(one_floor((3000,), (15000,), use=BARE), HOUSING)
    (demand,) = slab_demands(deck).values()
    assert demand.stations[0].sagging.max() == approx(FACTORED * 3000**2 / 8, rel=0.02)
    # At 150 mm from the face of a 350 mm beam, with the allowance of 15 %.
    assert np.median(demand.stations[0].shear[demand.stations[0].shear > 0]) == approx(1.15 * FACTORED * 1175, rel=0.1)
    assert (demand.two_way, demand.main) == (False, 0)


def test_live_load_is_patterned_on_continuous_panels():
    (deck,) = decks(one_floor((4000, 4000), (20000,), use=BARE), HOUSING)
    field = plate_field(deck)
    high, low = field.at(np.array([[1700.0, 10000.0], [4000.0, 10000.0]]), field.moments.high, field.moments.low)
    # Two equal spans: 0.0703 and 0.0957 of wL² with both loaded and with one, and wL²/8 over the middle.
    dead, live = 1.2 * 150 * CONCRETE_WEIGHT, 1.6 * 5e-3
    assert high[0, 0] == approx((0.0703 * dead + 0.0957 * live) * 4000**2, rel=0.03)
    assert low[1, 0] == approx(-FACTORED * 4000**2 / 8, rel=0.04)


def test_a_cantilever_with_no_slab_behind_is_built_into_its_beam():
    building = with_balcony(one_floor((6000,), (4000,), use=BARE), 0, -1500, 6000, 0)
    (deck,) = decks(replace(building, slabs=building.slabs[1:]), settings("DMI"))
    (demand,) = slab_demands(deck).values()
    stations = demand.stations[1]
    assert np.median(stations.hogging[stations.inward != 0]) == approx(FACTORED * 1325**2 / 2, rel=0.05)


def test_the_coefficients_apply_only_between_stiff_beams():
    def tables(depth):
        (deck,) = decks(one_floor((5000, 5000), (5000,), depth=depth, use=BARE), HOUSING)
        return [demand.table for demand in slab_demands(deck).values()]

    assert tables(180.0) == [None, None]
    # Square, with one continuous edge: Table C.13.9-1 gives 0.071 across it, on the clear span.
    assert tables(150.0)[0].negative == approx((0.071 * FACTORED * 4650**2, 0.0))


def test_a_thin_slab_is_thickened_unless_sections_are_kept():
    thin = one_floor((6000,), (6000,), depth=100.0)
    grown, kept = Floor.of(thin), Floor.of(thin, settings(sizing={"mode": "keep"}))
    assert grown.building.slabs[0].thickness > 100
    assert [finding.id for finding in grown.findings] == ["floors.thickened"]
    assert not grown.faults()
    assert kept.building.slabs[0].thickness == 100
    assert "slab.long_term_deflection" in kept.failing()


def test_masonry_partitions_ask_for_more_depth():
    thin = one_floor((6000,), (6000,), depth=100.0)
    flexible = Floor.of(thin, settings(detailing={"partitions": "flexible"}))
    assert flexible.building.slabs[0].thickness < Floor.of(thin).building.slabs[0].thickness


def test_an_opening_is_trimmed_on_all_four_sides_at_both_faces():
    bars = Floor.of(FLOORS["opening"]()).bars
    assert sum(bar.count for bar in bars if bar.size.name == "#4") == 2 * 4 * 2


def test_mesh_can_be_the_bottom_steel_and_is_checked():
    floor = Floor.of(one_floor((3500, 3500), (4000,), depth=100.0), settings(flooring={"slab_steel": "mesh"}))
    assert len(floor.building.meshes) == 2
    assert {bar.role for bar in floor.bars} == {"top"}
    assert not floor.faults()
    lighter = (replace(m, size=replace(m.size, diameter=4.0), lap=150.0) for m in floor.building.meshes)
    failing = replace(floor, building=replace(floor.building, meshes=tuple(lighter))).failing()
    assert {"slab.min_steel", "slab.mesh_lap"} < failing


def top_bars(building, size, depth_along_x, depth_along_y):
    """Two in each beam."""
    bars = []
    for beam in building.beams:
        depth = depth_along_x if beam.start[1] == beam.end[1] else depth_along_y
        for side in (-110, 110):
            ends = beam.axes.to_outer([(300, side, -depth), (beam.length - 300, side, -depth)])
            bars.append(Bar(beam.id, "top", BAR_SIZES[size], 420.0, tuple(map(tuple, ends))))
    return bars


def test_a_thin_slab_finds_its_way_between_the_top_bars_of_its_beams():
    building = one_floor((3000,), (3500,), depth=100.0)
    # Under the upper layer there is one depth, which the short bars must leave to the long ones.
    floor = Floor.of(building, frame_bars=top_bars(building, "#6", 60, 90))
    assert not floor.building.meshes
    assert not floor.faults()


def test_a_thin_slab_that_no_bar_can_leave_gets_a_mesh():
    building = one_floor((3000,), (3500,), depth=100.0)
    floor = Floor.of(building, frame_bars=top_bars(building, "#8", 65, 65))
    assert [mesh.host for mesh in floor.building.meshes] == ["L-A1-N1"]
    assert not floor.faults()


def shortened(bar, by):
    first, last = np.array(bar.points)
    way = (last - first) / np.linalg.norm(last - first)
    return replace(bar, points=(tuple(first + by * way), tuple(last - by * way)))


def lowered(bar, by):
    return replace(bar, points=tuple((x, y, z - by) for x, y, z in bar.points))


SABOTAGE = {
    "no top bars": (lambda b: None if b.role == "top" else b, "slab.negative_moment"),
    "thin bottom bars": (lambda b: replace(b, size=BAR_SIZES["#2"]) if b.role == "bottom" else b, "slab.min_steel"),
    "every other bar": (
        lambda b: replace(b, count=(b.count + 1) // 2, step=tuple(2 * v for v in b.step)),
        "slab.spacing",
    ),
    "short of the beams": (lambda b: shortened(b, 120) if b.role == "bottom" else b, "slab.embedment"),
    "trodden down": (lambda b: lowered(b, 40) if b.role == "top" else b, "slab.negative_moment"),
}


@pytest.mark.parametrize("name", SABOTAGE)
def test_sabotage_is_caught(slab, name):
    change, check = SABOTAGE[name]
    assert any(failed.startswith(check) for failed in slab.with_bars(change).failing())


def test_bars_that_leave_their_cover_are_caught(slab):
    assert "bars.cover" in {fault[0] for fault in slab.with_bars(lambda bar: lowered(bar, -8)).faults()}
    moved = slab.with_bars(lambda bar: replace(bar, points=tuple((x - 200, y, z) for x, y, z in bar.points)))
    assert "bars.cover" in {fault[0] for fault in moved.faults()}


def test_roles_and_marks_are_not_looked_at(slab):
    assert slab.with_bars(lambda bar: replace(bar, role="hoop", mark="X")).checks == slab.checks


def test_a_panel_with_no_steel_is_named_and_not_passed(slab):
    assert not slab.with_bars(lambda bar: None).checks
    assert not_designed(slab.building, ())[0].members == ("L-A1-N1", "L-B1-N1")


def test_a_slab_on_columns_gives_them_all_its_load(on_columns):
    (deck,) = decks(on_columns.building, HOUSING)
    (panel,) = deck.panels
    dead = sum(load.value for load in panel.loads if load.case == "D")
    assert plate_field(deck).reactions.dead[:, 0].sum() == approx(dead * panel.figure.area, rel=1e-4)
    assert not on_columns.faults()


def test_a_slab_on_columns_fails_in_punching_when_thin_and_without_bars_through_them(on_columns):
    kept = Floor.of(flat_slab((6000, 6000), (6000,), 150.0), settings(sizing={"mode": "keep"}))
    assert "slab.punching" in kept.failing()
    assert "slab.bars_through_column" in on_columns.with_bars(lambda b: b if b.role == "top" else None).failing()


def test_the_main_bars_of_a_one_way_slab_keep_the_spacing_of_crack_control():
    # C.7.6.5 allows 3·150 mm, but equation C.10-4 only 300·280/fs with fs = 2/3·420 MPa.
    floor = Floor.of(one_floor((3000,), (7000,)))
    (check,) = (check for check in floor.checks if check.id == "slab.spacing")
    assert (check.clause, check.capacity, check.ok) == ("C.10.6.4", 300, True)
