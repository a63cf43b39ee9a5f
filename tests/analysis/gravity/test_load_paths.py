import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from bimnsr.model.geometry import Outline
from bimnsr.model.loads import FloorUse, LineLoad, PatchLoad, PointLoad, Zone
from tests.analysis.gravity.floors import (
    Z,
    along,
    around,
    first_moment,
    floor,
    forces,
    loads_of,
    panel,
    rectangle,
    said,
    slab,
)
from tests.buildings import beam


def test_two_way_panel_gives_trapezoids_and_triangles():
    building = panel(6000, 4000)
    gravity = loads_of(building)
    # Triangles of 4 × 2 / 2 = 4 m² and trapezoids of (6 + 2) × 2 / 2 = 8 m², at 2 kPa.
    assert forces(building, gravity) == approx({"south": 16, "north": 16, "east": 8, "west": 8})
    assert [along(building, gravity, "south", x)[0] for x in (1000, 3000, 5500)] == approx([2, 4, 1])


@pytest.mark.parametrize(
    ("system", "angle", "loaded"),
    [("joist", None, ("south", "north")), ("joist", 0.0, ("east", "west")), ("solid", math.pi / 2, ("south", "north"))],
)
def test_one_way_panel_spans_the_short_way_unless_told(system, angle, loaded):
    building = panel(system=system, span_angle=angle)
    assert forces(building, loads_of(building)) == approx(dict.fromkeys(loaded, 24))


def test_joists_span_the_long_way_where_only_that_is_supported():
    beams = {name: ends for name, ends in rectangle(6000, 4000).items() if name != "north"}
    building = floor(beams, [slab("S", Outline.box(0, 0, 6000, 4000), "joist")])
    assert forces(building, loads_of(building)) == approx({"east": 24, "west": 24})


def test_triangle_is_shared_from_its_incentre():
    corners = [(0, 0), (4000, 0), (0, 3000)]
    building = floor(around(*corners), [slab("S", corners)])
    # The inradius of a 3-4-5 triangle is 1 m, so a side of length a takes a / 2 m².
    assert forces(building, loads_of(building)) == approx({"side0": 4, "side1": 5, "side2": 3})


def test_l_shaped_panel_against_counting_a_fine_grid():
    corners = [(0, 0), (8000, 0), (8000, 3000), (4000, 3000), (4000, 7000), (0, 7000)]
    beams = around(*corners)
    building = floor(beams, [slab("S", corners)])
    cells = shapely.points(np.mgrid[20:8000:40, 25:7000:50].reshape(2, -1).T)
    cells = cells[shapely.contains(shapely.Polygon(corners), cells)]
    distances = np.array([shapely.distance(shapely.LineString(ends), cells) for ends in beams.values()])
    counted = np.bincount(distances.argmin(axis=0)) * 0.04 * 0.05 * 2
    found = list(forces(building, loads_of(building)).values())
    # The two beams at the re-entrant corner are equally near to the fan around it.
    assert [*found[:2], found[2] + found[3], *found[4:]] == approx(
        [*counted[:2], sum(counted[2:4]), *counted[4:]], rel=0.01
    )
    assert sum(found) == approx(80)


def test_opening_takes_load_off_by_the_lever_rule():
    hole = Outline.box(1000, 500, 2000, 1500).outer
    building = panel(system="joist", outline=Outline(Outline.box(0, 0, 6000, 4000).outer, (hole,)))
    # The missing 2 kN stood 1 m from the south beam on a span of 4 m.
    assert forces(building, loads_of(building)) == approx({"south": 24 - 1.5, "north": 24 - 0.5})


def test_beam_across_a_panel_carries_it():
    beams = rectangle(6000, 4000) | {"middle": ((3000, 0), (3000, 4000))}
    building = floor(beams, [slab("S", Outline.box(0, 0, 6000, 4000), "joist")])
    assert forces(building, loads_of(building)) == approx({"west": 12, "middle": 24, "east": 12})


def with_balcony(back, system="solid"):
    return floor(rectangle(6000, 4000), [slab("balcony", Outline.box(0, -1500, 6000, 0), system), *back])


@pytest.mark.parametrize(
    ("back", "beside_ribs"),
    [([], 0), ([slab("S", Outline.box(0, 0, 6000, 4000), "joist", 450.0, span_angle=0.0)], 3.6)],
)
def test_cantilever_with_nothing_to_hold_it_down_twists_its_beam(back, beside_ribs):
    building = with_balcony(back)
    gravity = loads_of(building)
    # 2 kPa × 1.5 m = 3 kN/m, at 0.75 m on the right of a beam that runs along +X.
    # Beside ribs at 0.9 m it also takes the load of two of them: 2 × 0.9 m × 2 kPa (C.8.13.3.3).
    assert along(building, gravity, "south", 3000) == approx((3 + beside_ribs, 2250))
    assert said(gravity)["cantilever_slabs"].members == ("balcony",)


def test_panel_behind_turns_the_moment_into_a_couple():
    building = with_balcony([slab("S", Outline.box(0, 0, 6000, 4000), "joist")], "joist")
    gravity = loads_of(building)
    # An overhanging strip: the couple is 2.25 kN·m/m over 4 m.
    assert along(building, gravity, "south", 3000) == approx((4 + 3 + 0.5625, 0))
    assert along(building, gravity, "north", 3000) == approx((4 - 0.5625, 0))
    assert min(loads.lines.w.min() for loads in gravity.sets[1:-1]) >= 0


def test_overhangs_hold_the_dead_load_at_the_tip():
    overhangs = loads_of(with_balcony([]), finishes=1).overhangs
    weight = (0.15 * 23.52 + 1) * 1.5
    assert overhangs.total == approx(weight * 6000)
    assert overhangs.lines.torque == approx([weight * 1500])


def test_balcony_round_a_corner_keeps_its_resultant():
    corners = [(0, 0), (0, -1500), (7500, -1500), (7500, 4000), (6000, 4000), (6000, 0)]
    building = floor(rectangle(6000, 4000), [slab("balcony", corners)])
    figure = shapely.Polygon(corners)
    expected = 2e-3 * figure.area * np.array(figure.centroid.coords[0])
    assert first_moment(building, loads_of(building)) == approx(expected, rel=1e-6)


def test_panel_on_columns_alone():
    places = [(0, 0), (6000, 0), (6000, 4000), (0, 4000)]
    building = floor({}, [slab("S", places)], columns=places)
    gravity = loads_of(building)
    assert forces(building, gravity) == approx(dict.fromkeys(("C0", "C1", "C2", "C3"), 12), rel=0.01)  # by a plate


def test_slab_that_touches_nothing_is_not_lost():
    building = floor(rectangle(6000, 4000), [slab("S", Outline.box(8000, 1000, 9000, 3000))])
    gravity = loads_of(building)
    assert forces(building, gravity) == approx({"east": 4})
    assert said(gravity)["unheld_slabs"].members == ("S",)


def test_slab_on_grade_loads_nothing():
    assert list(loads_of(panel(system="on_grade")).totals) == ["D"]


def test_light_roof_on_sloped_beams():
    building = panel(system="light_roof", span_angle=math.pi / 2)
    rafters = [beam(name, (0, y, Z), (6000, y, Z + 2500), level="N1") for name, y in (("south", 0), ("north", 4000))]
    building = replace(building, members=(*(m for m in building.members if m.id not in ("south", "north")), *rafters))
    gravity = loads_of(building)
    # 0.5 kPa × 2 m on plan, along a rafter of 6.5 m.
    assert along(building, gravity, "south", 3000, "Lr")[0] == approx(6 / 6.5)
    assert "light_roof_weight" in said(gravity)


def test_later_zones_lie_over_earlier_ones():
    zones = (
        Zone(Outline.box(0, 0, 6000, 2000), Z, FloorUse("light_storage")),
        Zone(Outline.box(-500, -500, 6500, 1000), Z, FloorUse("balcony")),
    )
    building = panel(system="joist", zones=zones)
    # Per metre: 5 kN at 0.5 m, 6 kN at 1.5 m and 4 kN at 3 m, on a span of 4 m.
    assert forces(building, loads_of(building)) == approx({"north": 6 * 23.5 / 4, "south": 6 * (15 - 23.5 / 4)})


def only(load, **more):
    building = panel(loads=(load,), **more)
    gravity = loads_of(building, live=0)
    return forces(building, gravity), gravity


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        (PointLoad("L", (2000, 1000, Z), 8e3), {"south": 6, "north": 2}),
        (PointLoad("L", (2000, 100, Z), 8e3), {"south": 8}),
        (PointLoad("L", (0, 0, 1500), 8e3), {"C0": 8}),
        (LineLoad("L", (1000, 50, Z), (3000, 50, Z), 4.0), {"south": 8}),
        (LineLoad("L", (1000, 3000, Z), (5000, 3000, Z), 2.0), {"south": 2, "north": 6}),
        (LineLoad("L", (1000, 500, Z), (2500, 2500, Z), 3.2), {"south": 5, "north": 3}),
        (PatchLoad("L", Outline.box(1000, 0, 3000, 2000), Z, 2e-3), {"south": 6, "north": 2}),
    ],
)
def test_placed_loads_follow_the_lever_rule(load, expected):
    assert only(load, system="joist")[0] == approx(expected)


def test_point_load_on_a_two_way_panel_reaches_all_four_beams():
    # Strip stiffness goes as 1/L³: the 4 m strip takes 216 / (216 + 64) of the load.
    found, _ = only(PointLoad("L", (3000, 2000, Z), 28e3))
    assert found == approx({"south": 10.8, "north": 10.8, "east": 3.2, "west": 3.2})


def test_patch_over_an_opening_goes_to_the_beams_around():
    building = floor(rectangle(6000, 4000), [], loads=(PatchLoad("L", Outline.box(0, 0, 6000, 4000), Z, 2e-3),))
    gravity = loads_of(building)
    assert forces(building, gravity) == approx({"south": 16, "north": 16, "east": 8, "west": 8})
    assert "astray" not in said(gravity)


@pytest.mark.parametrize(
    "load",
    [
        PointLoad("L", (9000, 2000, Z), 8e3, "tank"),
        LineLoad("L", (9000, 1000, Z), (9000, 3000, Z), 4.0, "tank"),
        PatchLoad("L", Outline.box(9000, 1000, 10000, 3000), Z, 4e-3, "tank"),
    ],
)
def test_load_in_the_air_goes_to_the_nearest_member_and_is_told(load):
    found, gravity = only(load)
    assert found == approx({"east": 8})
    assert said(gravity)["astray"].message.values == {"force": approx(8), "names": "tank"}


def test_load_on_the_ground_stays_there_and_is_told():
    found, gravity = only(LineLoad("L", (1000, 2000, 0), (3000, 2000, 0), 4.0))
    assert found == {}
    assert said(gravity)["on_ground"].message.values["force"] == approx(8)


def random_panel(seed):
    """A star-shaped panel, perhaps with a hole, on some of its edges, under a zone and loads that overshoot it."""
    random = np.random.default_rng(seed)
    count = random.integers(3, 9)
    angles = (np.arange(count) + random.uniform(0, 0.4, count)) * 2 * math.pi / count
    points = random.uniform(2500, 7000, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    corners = [(float(x), float(y)) for x, y in points.round(int(random.choice([-3, 3])))]
    beams = {name: ends for i, (name, ends) in enumerate(around(*corners).items()) if i == 0 or random.random() < 0.7}
    figure = shapely.Polygon(corners)
    holed = figure.difference(shapely.box(-300, -200, 400, 300)) if random.random() < 0.4 else figure
    system, angle = [("solid", None), ("joist", None), ("joist", random.uniform(0, 3))][seed % 3]
    a, b, c = ((*random.uniform(-6000, 6000, 2).tolist(), Z) for _ in range(3))
    patch = Outline((a[:2], b[:2], c[:2]))
    loads = (PointLoad("L", a, 5e3), LineLoad("L", b, c, 3.0), PatchLoad("L", patch, Z, 1e-3))
    zones = (Zone(patch, Z, FloorUse(live=5e-3)),)
    beams = {name: ends for name, ends in beams.items() if ends[0] != ends[1]}
    building = floor(beams, [slab("S", Outline.of(holed), system, span_angle=angle)], loads=loads, zones=zones)
    placed = 5e3 + 3.0 * math.dist(b, c) + 1e-3 * patch.polygon.area
    return building, placed + 2e-3 * holed.area + 3e-3 * holed.intersection(patch.polygon).area


@pytest.mark.parametrize("seed", [*range(24), 234, 324, 334, 417])
def test_no_load_is_lost_on_any_panel(seed):
    building, live = random_panel(seed)
    gravity = loads_of(building)
    assert gravity.totals["L"] == approx(live, rel=1e-6)
    assert sum(loads.total for loads in gravity.sets[1:]) == approx(live, rel=1e-6)
    assert gravity.sets[0].total == approx(gravity.totals["D"], rel=1e-7)
    assert gravity.masses.mass.sum() * 9800 == approx(gravity.totals["D"], rel=1e-7)
    lengths = np.array([member.length for member in building.members])
    for loads in gravity.sets:
        assert np.all((loads.lines.x >= 0) & (loads.lines.x <= lengths[loads.lines.member, None] + 1e-6))
