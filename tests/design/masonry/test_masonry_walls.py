from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bimnsr.analysis import analyse
from bimnsr.design import masonry
from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.design.masonry.bracing import effective_heights
from bimnsr.model.forces import MZ, VY, VZ, Effects, MemberForces, P
from bimnsr.model.masonry import Grouting
from bimnsr.model.masonry_walls import laid_walls, on_module
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import grid_building
from tests.masonry_jobs import block, founded
from tests.wall_buildings import on_walls, stack, wall_box, with_walls

BLOCK = block(2)
FRONT, SIDE, UPPER = "M-A1-C1-N1", "M-A1-A3-N1", "M-A1-A3-N2"


@cache
def designed(text=BLOCK):
    building, analysis, settings = founded(text)
    building, bars, _ = masonry.reinforce(building, analysis, settings, ())
    return building, bars, analysis, settings


def failing(building, bars, analysis, settings):
    return {check.id.partition(".")[2]: check for check in masonry.verify(building, bars, analysis, settings).failing}


def assert_sound(building, bars, analysis, settings):
    verdict = masonry.verify(building, bars, analysis, settings)
    assert not verdict.failing
    assert {check.member for check in verdict.checks} == {wall.id for wall in building.walls}
    assert not clashes(bars)
    assert not verify_cover(building, bars, settings).failing


def scaled(analysis, prefix, components, factor):
    """With some components of the forces of the legs or lintels whose ids start so multiplied."""
    walls, factors = dict(analysis.forces.walls), np.where(np.isin(range(6), components), factor, 1.0)
    for name, forces in analysis.forces.walls.items():
        if name.startswith(prefix):
            effects = Effects(forces.effects.centre * factors, forces.effects.spread * factors)
            walls[name] = MemberForces(forces.x, effects)
    return replace(analysis, forces=replace(analysis.forces, walls=walls))


DOORS_AT_THE_CORNERS = block(1).replace("start = 1.4", "start = 0.1").replace("start = 4.9", "start = 6.3")


@pytest.mark.parametrize(
    "text",
    [
        BLOCK,
        DOORS_AT_THE_CORNERS,
        block(1, 19, 'system = "fully_grouted"'),
        block(1, 11.5, 'system = "partially_reinforced", unit = "clay", unit_length = 33, unit_height = 23'),
    ],
    ids=["block", "doors at the corners", "fully grouted", "thin clay"],
)
def test_a_design_passes_and_its_bars_fit(text):
    assert_sound(*designed(text))


def test_one_wall_runs_through_each_corner_and_the_other_stops_at_its_face():
    walls = laid_walls(designed()[0])
    assert (walls[FRONT].near, walls[FRONT].far) == (-70, 7270)
    assert (walls[SIDE].near, walls[SIDE].far) == (70, 6330)


@pytest.mark.parametrize(("spacing", "module"), [(1200, 200), (1200, 165), (400, 150)])
def test_cells_keep_their_spacing_and_their_ends(spacing, module):
    for length in range(150, 5000, 37):
        places = on_module([100, 100 + length], spacing, module)
        assert (places[0], places[-1]) == (100, 100 + length)
        assert module / 2.5 < np.diff(places).min() <= np.diff(places).max() <= spacing


def is_wire(bar):
    return bar.size.diameter == 4


def shortened(bar, end, by):
    points = list(bar.points)
    x, y, z = points[end]
    points[end] = (x, y, z - by)
    return replace(bar, points=tuple(points))


def raised_hook(bar):
    return replace(bar, points=(*((x, y, z + 180) for x, y, z in bar.points[:2]), bar.points[2]))


def moved(bar, dx):
    return replace(bar, points=tuple((x + dx, y, z) for x, y, z in bar.points))


def resized(name):
    return lambda bar: replace(bar, size=BAR_SIZES[name])


def gone(_):
    return None


SABOTAGE = {
    "no bars": (SIDE, lambda bar: True, gone, "end_bar", "D.7.3.2"),
    "a middle bar": (
        UPPER,
        lambda b: b.role == "vertical" and 900 < b.points[0][1] < 2000,
        gone,
        "vertical_spacing",
        "D.7.3.2",
    ),
    "thin ends": (SIDE, lambda bar: bar.role == "vertical", resized("#3"), "end_bar", "D.7.3.2"),
    "thin verticals": (UPPER, lambda bar: bar.role == "vertical", resized("#2"), "vertical_ratio", "D.7.3.1"),
    "fat verticals": (SIDE, lambda bar: bar.role == "vertical", resized("#8"), "bar_size", "D.4.2.2.1"),
    "short laps": (
        SIDE,
        lambda b: b.role == "vertical" and not b.radii,
        lambda b: shortened(b, -1, 200),
        "lap",
        "D.4.2.5.3",
    ),
    "no starters": (SIDE, lambda bar: bar.role == "starter", gone, "lap", "D.4.2.5.3"),
    "shallow starters": (SIDE, lambda bar: bar.role == "starter", raised_hook, "starter", "D.4.4.2"),
    "off centre": (SIDE, lambda bar: bar.role == "vertical", lambda bar: moved(bar, 30), "cover", "D.4.2.4.1"),
    "no wires": (UPPER, lambda bar: bar.role == "horizontal" and is_wire(bar), gone, "horizontal_spacing", "D.7.3.3"),
    "no bond beams": (UPPER, lambda bar: bar.role == "horizontal" and not is_wire(bar), gone, "edge_steel", "D.7.3.3"),
    "no lintel bars": (
        FRONT,
        lambda b: b.role == "horizontal" and 2000 < b.points[2][2] + b.shifts[-1, 2] < 2400,
        gone,
        "opening_steel",
        "D.7.3.3",
    ),
    "no shear steel": (SIDE, lambda bar: bar.role == "horizontal", gone, "horizontal_ratio", "D.7.3.1"),
}


@pytest.mark.parametrize("name", SABOTAGE)
def test_spoiled_bars_are_named_by_their_clause(name):
    host, chosen, spoil, check, clause = SABOTAGE[name]
    building, bars, *rest = designed()
    spoiled = [spoil(bar) if bar.host == host and chosen(bar) else bar for bar in bars]
    assert failing(building, [bar for bar in spoiled if bar], *rest)[check].clause == clause


@pytest.mark.parametrize(
    ("part", "components", "factor", "check", "grows"),
    [
        (f"{SIDE}/1", [P], 12, "axial", True),
        (f"{SIDE}/1", [P], -5, "tension", False),
        (f"{SIDE}/1", [MZ], 30, "flexure", True),
        (f"{SIDE}/1", [VY], 8, "shear", True),
        (f"{SIDE}/1", [VY], 12, "shear_limit", True),
        (f"{SIDE}/1", [VY], 8, "sliding", False),
        (f"{UPPER}/1", [VY], 12, "floor_joint", False),
        (f"{SIDE}/J", [VZ], 8, "junction_shear", True),
        (f"{FRONT}/1", [MZ, VY], 2.5, "edge_stress", True),
        (f"{FRONT}/S", [VZ], 8, "lintel_shear_limit", True),
    ],
)
def test_greater_forces_fail_the_same_bars(part, components, factor, check, grows):
    building, bars, analysis, settings = designed()
    found = failing(building, bars, scaled(analysis, part, components, factor), settings)[check]
    assert (found.member, found.grow) == (part.partition("/")[0], "b" if grows else None)


def test_a_wall_too_slender_or_too_weak_for_its_class_fails():
    building, bars, analysis, settings = designed()
    thin = replace(building, walls=tuple(replace(wall, thickness=90.0) for wall in building.walls))
    weak = settings.model_copy(update={"masonry": settings.masonry.model_copy(update={"fm": 8.0})})
    assert {"thickness", "slenderness", "strength"} <= failing(thin, bars, analysis, weak).keys()


def test_boundary_elements_are_placed_where_the_ends_are_overstressed_and_missed_when_removed():
    building, analysis, settings = founded(block(1, 19))
    analysis = scaled(analysis, f"{FRONT}/1", [P, MZ], 12)
    building, bars, _ = masonry.reinforce(building, analysis, settings, ())
    assert {bar.host for bar in bars if bar.role == "hoop"} == {FRONT}
    assert_sound(building, bars, analysis, settings)
    assert "edge_stress" in failing(building, [bar for bar in bars if bar.role != "hoop"], analysis, settings)
    sparse = [replace(b, count=b.count // 2, step=(0, 0, 400)) if b.role == "hoop" else b for b in bars]
    assert "boundary_hoops" in failing(building, sparse, analysis, settings)


def test_a_bar_is_no_smaller_than_the_one_that_it_laps_above():
    building, analysis, settings = founded(BLOCK)
    analysis = scaled(analysis, f"{UPPER}/1", [P], -9)
    building, bars, _ = masonry.reinforce(building, analysis, settings, ())
    upper, lower = ([b.size.area for b in bars if b.host == host and b.role == "vertical"] for host in (UPPER, SIDE))
    assert sum(lower) >= sum(upper) > 7 * 129
    assert not failing(building, bars, analysis, settings)


def test_walls_heavier_than_the_analysis_took_them_are_an_error():
    building, bars, analysis, settings = designed()
    solid = replace(building, masonry=tuple(Grouting(wall.id, solid=True) for wall in building.walls))
    found = masonry.verify(solid, bars, analysis, settings).findings
    assert [(finding.id, finding.severity) for finding in found] == [
        ("masonry.wide_flanges", "warning"),
        ("masonry.heavier", "error"),
    ]


def test_the_joint_under_the_roof_by_hand():
    (check,) = (c for c in masonry.verify(*designed()).checks if (c.id, c.member) == ("masonry.floor_joint", UPPER))
    steel, load = (check.inputs[name][0] for name in ("As", "Pu"))
    assert check.capacity == pytest.approx(0.6 * 0.7 * (steel * 420 + load))
    bars = [bar for bar in designed()[1] if (bar.host, bar.role) == (UPPER, "vertical")]
    assert 0 < steel < sum(bar.size.area for bar in bars)  # a hook in a thin slab does not develop its bar


def test_the_seams_of_a_flange_add_up_to_its_load():
    # Statics: the web's ends are all that passes the overturning to the two flanges of an I.
    zs, more = (0.0, 2500.0, 5000.0), {"material": "masonry", "thickness": 140.0}
    flanges = [wall for x in (0.0, 4000.0) for wall in stack(f"F{x:.0f}", (x, -1000.0), (x, 1000.0), zs, **more)]
    building = on_walls([*flanges, *stack("W", (0.0, 0.0), (4000.0, 0.0), zs, **more)], (0, -1000, 4000, 1000))
    forces = analyse(building, designed()[3]).forces
    at_the_foot = {name: one.effects.spread[forces.cases.index("EX"), 0] for name, one in forces.walls.items()}
    seams = at_the_foot["W-N1/J1"][VZ] + at_the_foot["W-N2/J1"][VZ]
    assert seams == pytest.approx(at_the_foot["F0-N1/1"][P], rel=0.15)  # the ground takes the lowest half row itself


def test_a_wall_that_no_floor_holds_buckles_over_more_than_its_storey():
    def heights(building):
        return effective_heights(building, laid_walls(building))

    lone = stack("M", (0.0, 0.0), (6000.0, 0.0), (0.0, 2500.0, 5000.0), material="masonry")
    roofed = on_walls(lone, (0, 0, 6000, 4000))
    assert heights(roofed) == {"M-N1": 2380, "M-N2": 2380}
    assert heights(replace(roofed, slabs=roofed.slabs[1:])) == {"M-N1": 4880, "M-N2": 4880}
    assert heights(replace(roofed, slabs=roofed.slabs[:1])) == {"M-N1": 2380, "M-N2": 5000}
    assert heights(on_walls(lone)) == {"M-N1": 10_000, "M-N2": 10_000}
    open_box = replace(wall_box((2500.0,), x=8000.0, material="masonry"), slabs=())
    assert heights(open_box)["S-N1"] == pytest.approx(5000 / (1 + (5000 / 8000) ** 2))


def errors_of(building):
    settings = designed()[3]
    found = masonry.verify(building, (), analyse(building, settings), settings).findings
    return {finding.id for finding in found if finding.severity == "error"}


def test_a_mullion_too_narrow_for_a_cell_is_an_error():
    box = wall_box((2500.0,), material="masonry")
    windows = [(1000, 2000, 900, 2100), (2080, 3000, 900, 2100)]
    south = stack("S", (0.0, 0.0), (6000.0, 0.0), (0.0, 2500.0), openings=windows, material="masonry")
    assert errors_of(replace(box, walls=(*south, *box.walls[1:]))) == {"masonry.mullions"}


def test_masonry_that_the_analysis_ties_to_a_column_is_an_error():
    frame = grid_building((4000,), (4000,), (3000,))
    assert errors_of(with_walls(frame, ((0.0, 0.0), (4000.0, 0.0)), material="masonry")) == {"masonry.on_concrete"}
