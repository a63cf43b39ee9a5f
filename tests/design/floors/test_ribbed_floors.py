import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.analysis.gravity.slab_weight import slab_weight
from bimnsr.design.floors.sections import block_width, strength
from bimnsr.design.marks import element_types, marked
from bimnsr.design.scope import not_designed
from bimnsr.model.loads import FloorUse, LineLoad
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.quantities import concrete_volumes
from bimnsr.model.ribs import Ribs
from bimnsr.model.sections import Rect
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import settings
from tests.floor_jobs import HOUSING, Floor, one_floor, with_balcony, with_hole

KEEP = settings(sizing={"mode": "keep"})


def joist_floor(spans_x=(6000, 6000), spans_y=(7000,), depth=400.0, **more):
    return one_floor(spans_x, spans_y, "joist", depth, **more)


def one_bay(**more):
    return joist_floor((5000,), (6000,), span_angle=0.0, **more)


FLOORS = {
    "cantilever": lambda: with_balcony(one_bay(), -1500, 0, 0, 6000),
    "cantilever across the ribs": lambda: with_balcony(one_bay(), 0, -1200, 5000, 0, span_angle=None),
    "duct between two ribs": lambda: with_hole(one_bay(), 1500, 1500, 2700, 2000),
    "wall along the ribs": lambda: replace(
        one_bay(), loads=(LineLoad("D", (500, 3000, 3000), (4500, 3000, 3000), 7.0),)
    ),
    "waffle": lambda: one_floor((7000,), (7000,), "waffle", 400.0),
}


@pytest.fixture(scope="module")
def floor():
    return Floor.of(joist_floor())


def test_ribs_take_the_short_way_and_keep_the_limits_of_the_code(floor):
    ribs = [joist for joist in floor.building.joists if joist.kind == "rib"]
    assert [slab.span_angle for slab in floor.building.slabs] == [0.0, 0.0]
    # 6.65 m between faces, and 0.12 m for the two half ribs, in voids of at most 0.90 m.
    assert np.diff([rib.start[1] for rib in ribs]) == approx([6770 / 8] * 6, abs=0.2)
    assert [len(rib.bearings) for rib in ribs] == [3] * 7
    assert len(floor.building.joists) - len(ribs) == 2
    assert not floor.faults()


def test_equal_ribs_share_a_type(floor):
    types = [kind for kind in element_types(floor.building, marked(floor.bars)) if kind.kind == "joist"]
    assert [(kind.mark, len(kind.instances)) for kind in types] == [("VT-201", 7), ("RT-201", 2)]


def test_the_floor_is_weighed_and_measured_from_its_ribs(floor):
    # In a clear 5.65 × 6.65 m: seven ribs and one cross rib of 0.12 × 0.35 m under a topping of 0.05 m.
    clear, ribs = 5650 * 6650, 120 * (7 * 5650 + 6650 - 7 * 120)
    assert slab_weight(floor.building.slabs[0]) == approx(
        CONCRETE_WEIGHT * (50 + 350 * ribs / clear) + 0.25e-3, rel=0.003
    )
    volumes = concrete_volumes(floor.building)
    floor_ids = [each.id for each in (*floor.building.slabs, *floor.building.joists)]
    assert sum(volumes[id] for id in floor_ids) == approx(2 * (50 * clear + 350 * ribs), rel=0.002)


def test_the_frame_takes_the_reactions_of_continuous_ribs():
    building = joist_floor((6000, 6000, 6000), span_angle=0.0, use=FloorUse(live=2e-3))
    gravity = gravity_loads(building, HOUSING)
    live = [loads for loads in gravity.sets if loads.case == "L"]

    def on(name):
        index = building.members.index(building.member[name])
        return sum(loads.lines.forces[loads.lines.member == index].sum() for loads in live) / (2e-3 * 6000 * 7000)

    # Three equal spans: 0.45 wL at an end with alternate spans loaded, and 1.2 wL inside with adjacent ones.
    assert (on("V-A1-A2-N1"), on("V-B1-B2-N1")) == approx((0.45, 1.2))
    assert sum(loads.total for loads in live) == approx(2e-3 * 18000 * 7000)
    assert gravity.sets[0].total == approx(gravity.totals["D"])


@pytest.mark.parametrize("name", FLOORS)
def test_each_kind_of_ribbed_floor_can_be_built(name):
    floor = Floor.of(FLOORS[name]())
    assert not floor.faults()
    assert not not_designed(floor.building, floor.bars)


def test_a_cantilever_has_an_edge_rib_at_its_tip_and_at_each_side():
    joists = Floor.of(FLOORS["cantilever across the ribs"]()).building.joists
    own = [joist for joist in joists if joist.slabs == ("balcony",)]
    assert [joist.start[1] for joist in own if joist.kind == "cross_rib"] == approx([-1140])
    places = sorted(joist.start[0] for joist in own if joist.kind == "rib")
    assert (places[0], places[-1]) == approx((60, 4940))


@pytest.mark.parametrize(("angle", "twisted"), [(0.0, False), (0.5, True)])
def test_a_cantilever_twists_its_beam_unless_the_ribs_behind_it_are_in_line(angle, twisted):
    behind = joist_floor((5000,), (6000,), span_angle=angle, use=FloorUse(live=2e-3))
    gravity = gravity_loads(with_balcony(behind, -1500, 0, 0, 6000, span_angle=0.0), HOUSING)
    torque = max(np.abs(loads.lines.torque).max() for loads in gravity.sets if loads.case == "L")
    assert torque == approx(twisted * 2e-3 * 1500**2 / 2, abs=1.0)


def test_the_least_top_steel_of_a_cantilever_is_for_twice_its_web():
    floor = Floor.of(with_balcony(one_bay(), 0, -2200, 5000, 0, span_angle=math.pi / 2))
    checks = [check for check in floor.checks if check.id == "joist.min_top_steel"]
    check = max(checks, key=lambda check: check.demand)
    assert (check.clause, check.ok) == ("C.10.5.2", True)
    least = min(1.4 * 2 * 120 * check.inputs["d"][0] / 420, 4 / 3 * check.inputs["Asr"][0])
    assert check.demand == approx(least)
    assert least > 1.4 * 120 * 400 / 420


@pytest.mark.parametrize("opening", [(1500, 1500, 3500, 3500), (2500, -500, 3500, 2000)], ids=["hole", "notch"])
def test_an_opening_that_cuts_ribs_leaves_its_panel_not_designed(opening):
    floor = Floor.of(with_hole(joist_floor(), *opening), KEEP)
    (finding,) = not_designed(floor.building, floor.bars)
    assert (finding.id, finding.members) == ("not_designed.ribbed_slabs", ("L-A1-N1",))
    assert "L-A1-N1" not in {check.member for check in floor.checks}


def test_ribs_that_end_at_a_panel_left_out_load_their_beams_as_a_simple_span():
    use = FloorUse(finishes=1e-3, partitions=2e-3)
    building = joist_floor(span_angle=0.0, use=use, self_weight=3e-3)
    floor = Floor.of(with_hole(building, 1500, 1500, 3500, 3500), KEEP)
    beam = floor.building.member["V-C1-C2-N1"]
    lines = gravity_loads(floor.building, KEEP).sets[0].lines
    own_weight = CONCRETE_WEIGHT * 350 * 500 * 6550
    # wL/2, and not the 3wL/8 of two continuous spans.
    found = lines.forces[lines.member == floor.building.members.index(beam)].sum()
    assert found - own_weight == approx(6e-3 * 3000 * 7000, rel=0.01)


def test_a_shallow_floor_is_deepened_with_its_beams_unless_sections_are_kept():
    shallow = joist_floor((7500,), (8000,), 300.0, beams=Rect(200, 300))
    floor = Floor.of(shallow)
    depth = floor.building.slabs[0].thickness
    assert depth > 300
    assert floor.building.member["V-A1-A2-N1"].section == Rect(250, depth)
    assert {"floors.thickened", "floors.beams_enlarged"} < {finding.id for finding in floor.findings}
    assert not floor.faults()
    assert "joist.long_term_deflection" in Floor.of(shallow, KEEP).failing()


@pytest.mark.parametrize(
    ("changes", "check"),
    [
        ({"ribs": Ribs(width=80.0)}, "joist.width"),
        ({"ribs": Ribs(spacing=1400.0)}, "joist.spacing"),
        ({"ribs": Ribs(topping=40.0)}, "joist.topping"),
        ({"beams": Rect(350, 350)}, "joist.bearing_depth"),
    ],
)
def test_proportions_outside_the_code_fail(changes, check):
    assert check in Floor.of(one_bay(**changes), KEEP).failing()


def without_hooks(bar):
    level = [point for point in bar.points if point[2] == min(z for _, _, z in bar.points)]
    return replace(bar, points=tuple(level), radii=()) if bar.role == "bottom" else bar


def cut_at_the_middle_beam(bar):
    return replace(bar, points=tuple((min(x, 6200.0), y, z) for x, y, z in bar.points)) if bar.points[0][0] < 0 else bar


SABOTAGE = {
    "no top bars": (lambda bar: None if bar.role == "top" else bar, "joist.negative_moment"),
    "thin bottom bars": (
        lambda b: replace(b, size=BAR_SIZES["#3"]) if b.role == "bottom" else b,
        "joist.positive_moment",
    ),
    "no hooks": (without_hooks, "joist.integrity"),
    "no lap": (cut_at_the_middle_beam, "joist.integrity"),
    "bare cross ribs": (lambda bar: None if "-R" in bar.host else bar, "joist.positive_moment"),
}


@pytest.mark.parametrize("name", SABOTAGE)
def test_sabotage_of_ribs_is_caught(floor, name):
    change, check = SABOTAGE[name]
    assert check in floor.with_bars(change).failing()


def test_heavily_loaded_ribs_fail_without_their_stirrups_or_with_half_of_them():
    floor = Floor.of(joist_floor((5000, 5000), (6000,), use=FloorUse(live=10e-3)))

    def halved(bar):
        return replace(bar, count=(bar.count + 1) // 2, step=tuple(2 * value for value in bar.step))

    assert not floor.failing()
    assert floor.with_bars(lambda bar: None if bar.role == "crosstie" else bar).failing() == {"joist.shear"}
    assert floor.with_bars(halved).failing() == {"joist.shear"}


def test_a_waffle_without_half_its_steel_fails():
    waffle = Floor.of(FLOORS["waffle"]())
    along_y = {joist.id for joist in waffle.building.joists if math.isclose(joist.start[0], joist.end[0])}
    assert "joist.positive_moment" in waffle.with_bars(lambda bar: None if bar.host in along_y else bar).failing()


def test_missing_mesh_ribs_or_cross_ribs_are_caught(floor):
    def failing(**changes):
        return replace(floor, building=replace(floor.building, **changes)).failing()

    joists = floor.building.joists
    assert failing(meshes=()) == {"joist.mesh_extent"}
    assert "joist.spacing" in failing(joists=joists[1:])
    assert failing(joists=tuple(joist for joist in joists if joist.kind == "rib")) == {"joist.cross_ribs"}


def test_a_simple_rib_agrees_with_a_hand_calculation():
    use = FloorUse(live=2e-3, finishes=1e-3, partitions=2e-3)
    floor = Floor.of(joist_floor((6000,), (7000,), 400.0, span_angle=0.0, use=use, self_weight=3e-3), KEEP)
    rib = floor.building.joists[3]
    checks = {check.id: check for check in floor.checks if check.member == rib.id}
    bottom = [bar for bar in floor.bars if bar.host == rib.id and bar.role == "bottom" and bar.length > 3000]
    area = sum(bar.size.area for bar in bottom)
    d = sum(bar.size.area * (3000 - bar.points[len(bar.points) // 2][2]) for bar in bottom) / area
    b, dead, live = 846, 6e-3 * 846, 2e-3 * 846
    assert checks["joist.positive_moment"].demand == approx((1.2 * dead + 1.6 * live) * 6000**2 / 8, rel=0.01)
    assert checks["joist.positive_moment"].capacity == approx(
        0.9 * area * 420 * (d - area * 420 / (1.7 * 28 * b)), rel=0.01
    )

    # The T of 846 × 50 and 120 × 400 has its centroid 124.6 mm under the top, and Ig = 1.281e9 mm⁴.
    ec, n = 4700 * math.sqrt(28), 200_000 / (4700 * math.sqrt(28))
    c = (math.sqrt((n * area) ** 2 + 2 * b * n * area * d) - n * area) / b
    uncracked = (0.62 * math.sqrt(28) * 1.281e9 / 275.4 / ((dead + live) * 6000**2 / 8)) ** 3
    inertia = uncracked * 1.281e9 + (1 - uncracked) * (b * c**3 / 3 + n * area * (d - c) ** 2)
    expected = 5 * (2 * (dead + 0.25 * live) + live) * 6000**4 / (384 * ec * inertia)
    assert checks["joist.long_term_deflection"].demand == approx(expected, rel=0.02)


@pytest.mark.parametrize("x", [60, 380, 480])
def test_a_wall_beside_an_edge_rib_is_carried_whole(x):
    def root_moments(loads):
        building = with_balcony(one_bay(), 0, -1500, 5000, 0, span_angle=math.pi / 2)
        floor = Floor.of(replace(building, loads=loads), KEEP)
        own = {joist.id for joist in floor.building.joists if joist.slabs == ("balcony",)}
        return sum(c.demand for c in floor.checks if c.id == "joist.negative_moment" and c.member in own)

    # 8.4 kN, 0.725 m from the face of the beam, at a factor of at least 1.2.
    wall = LineLoad("D", (x, -1500, 3000), (x, -300, 3000), 7.0)
    assert root_moments((wall,)) - root_moments(()) > 0.99 * 1.2 * 8400 * 725


def test_a_stress_block_deeper_than_the_topping_goes_into_the_web():
    # 1530 mm² at 420 MPa need 36,000 mm² at 0.85·21 MPa. The flange has 450 × 50, and the web gives 120 × 112.5.
    areas = np.array([400.0, 1530.0])
    widths = block_width(np.full(2, 450.0), 50.0, 120.0, 21.0, 420 * areas)
    assert strength(widths, 21.0, 420.0, areas, areas, np.full(2, 400.0)).block == approx([20.9, 162.5], abs=0.1)
