from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.analysis.gravity.slab_weight import slab_weight
from bimnsr.model.geometry import Outline
from bimnsr.model.loads import FloorUse
from bimnsr.model.sections import Rect
from bimnsr.model.stairs import Stair
from bimnsr.model.walls import Wall, WallOpening
from tests.analysis.gravity.floors import Z, along, floor, forces, loads_of, panel, rectangle, said, slab, taken_off
from tests.buildings import grid_building, settings

GAMMA = 23.52  # kN/m³


def test_no_concrete_is_counted_twice():
    # Columns 45 × 45 × 300; beams 35 × 45 between column faces; the slab between beam faces, less the column corners.
    volume = 4 * 0.45**2 * 3 + 0.35 * 0.45 * 2 * (5.55 + 3.55) + 0.15 * (5.65 * 3.65 - 4 * 0.05**2)
    assert loads_of(panel()).totals["D"] / 1e3 == approx(GAMMA * volume)


def test_stated_weight_covers_the_whole_panel():
    frame = GAMMA * (4 * 0.45**2 * 3 + 0.35 * 0.45 * 2 * (5.55 + 3.55))
    assert loads_of(panel(self_weight=3e-3)).totals["D"] / 1e3 == approx(frame + 3 * 24)


def test_beam_on_a_girder_stops_at_its_face():
    beams = {"a": ((0, 0), (3000, 0)), "b": ((3000, 0), (6000, 0)), "secondary": ((3000, 0), (3000, 4000))}
    building = floor(beams, [], columns=[(0, 0), (6000, 0), (3000, 4000)])
    found = forces(building, loads_of(building), "D")
    assert found["secondary"] == approx(GAMMA * 0.35 * 0.45 * (4 - 0.175 - 0.225))
    assert found["a"] == approx(GAMMA * 0.35 * 0.45 * (3 - 0.225))


def test_new_sections_change_the_weight_of_a_known_layout():
    small, large = (
        grid_building(columns=Rect(side, side), slab=thickness) for side, thickness in ((400, 100), (600, 200))
    )
    for building, thickness in ((small, 0.1), (large, 0.2), (small, 0.1)):
        assert taken_off(gravity_loads(building, settings()), "slabs") == approx(2 * 90 * thickness * GAMMA)


def test_joist_floor_by_its_default_ribs():
    # 45 cm deep: a 5 cm topping, 12 cm ribs at 0.90 m and cross ribs at 4 m, and 0.25 kPa of void formers.
    ribs = 0.12 / 0.9 + 0.12 / 4 - 0.12**2 / 3.6
    weight = slab_weight(slab("S", Outline.box(0, 0, 1, 1), "joist", 450.0))
    assert weight * 1e3 == approx(GAMMA * (0.05 + 0.40 * ribs) + 0.25)


def test_mass_holds_the_frame_and_no_live_load():
    gravity = gravity_loads(grid_building(), settings())
    assert gravity.masses.mass.sum() * 9800 == approx(gravity.totals["D"])
    assert gravity.masses.mass[gravity.masses.member >= 0].sum() * 9.8 == approx(
        taken_off(gravity, "columns") + taken_off(gravity, "beams")
    )


def test_storage_adds_a_quarter_of_its_live_load_to_the_mass():
    gravity = loads_of(panel(use=FloorUse("light_storage")))
    assert gravity.masses.mass.sum() * 9800 - gravity.totals["D"] == approx(0.25 * 6 * 24e3)


def test_masses_have_their_own_place_and_inertia():
    building = panel(self_weight=4.9e-3)
    masses = loads_of(building).masses
    on_slab, on_beam = masses.slab == 0, masses.member == [m.id for m in building.members].index("south")
    assert masses.mass[on_slab] == approx([12.0])
    assert masses.at[on_slab][0] == approx([3000, 2000, Z])
    assert masses.polar_inertia[on_slab] == approx([12.0 * (6000**2 + 4000**2) / 12])
    assert masses.polar_inertia[on_beam] == approx(masses.mass[on_beam] * 5550**2 / 12)


def test_slab_that_is_no_diaphragm_puts_its_mass_on_its_beams():
    gravity = loads_of(panel(diaphragm=False))
    assert np.all(gravity.masses.slab == -1)
    assert gravity.masses.mass.sum() * 9800 == approx(gravity.totals["D"])


def wall(y=0.0, bottom=Z, top=Z + 2500, **more):
    return Wall("W", (0.0, y), (6000.0, y), bottom, top, 100.0, **more)


def test_wall_is_a_line_load_less_its_openings():
    bare, walled = panel(), panel(walls=(wall(openings=(WallOpening(1000, 4000, Z + 1000, Z + 2000),)),))
    added = along(walled, loads_of(walled), "south", 3000, "D")[0] - along(bare, loads_of(bare), "south", 3000, "D")[0]
    # 12 m² of plastered 10 cm block at 1.8 kPa, and 3 m² of window at 0.45 kPa.
    assert added == approx((12 * 1.8 + 3 * 0.45) / 6)


@pytest.mark.parametrize(
    ("allowance", "left", "finding"), [(1.0, 0.0, "walls_replace"), (3.0, 45.0, "walls_topped_up")]
)
def test_drawn_walls_count_towards_the_allowance(allowance, left, finding):
    gravity = loads_of(panel(walls=(wall(2000.0),)), partitions=allowance)
    assert (taken_off(gravity, "walls"), taken_off(gravity, "partitions")) == approx((27.0, left))
    assert finding in said(gravity)


def test_ground_floor_wall_loads_nothing_but_half_of_it_moves_with_the_floor_above():
    gravity = loads_of(panel(walls=(wall(bottom=0.0, top=2500.0),)))
    assert taken_off(gravity, "walls") == 0
    assert gravity.masses.mass.sum() * 9800 - gravity.totals["D"] == approx(27e3 / 2)


def test_wall_through_several_storeys_rests_on_each_floor():
    building = replace(grid_building(storeys=(3000,) * 3), walls=(wall(bottom=0.0, top=9000.0),))
    walls = {item.level: item.force for item in gravity_loads(building, settings()).take_off if item.source == "walls"}
    assert walls == approx({"N1": 1.8 * 18e3, "N2": 1.8 * 18e3})


def test_stair_rests_half_on_each_floor():
    stair = Stair("E", Outline.box(0, 0, 6000, 4000), 0.0, Z, 96e3)
    building = floor(rectangle(6000, 4000), [], stairs=(stair,))
    gravity = loads_of(building)
    assert taken_off(gravity, "stairs") == approx(48)
    # Half of 3 kPa, on the trapezoids and triangles of the well.
    assert forces(building, gravity) == approx({"south": 12, "north": 12, "east": 6, "west": 6})
