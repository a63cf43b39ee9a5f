"""Foundations of structural walls: statics by hand, and each kind designed and then damaged."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from shapely import affinity

from bimnsr.design import foundations
from bimnsr.design.foundations.bending import BOTTOM, cuts
from bimnsr.design.foundations.stability import sliding, soil_checks
from bimnsr.design.foundations.wall_shear import wall_shear
from bimnsr.model.foundations import Pile
from bimnsr.model.geometry import Outline
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.walls import Wall
from bimnsr.nsr10.materials import BAR_SIZES
from tests import wall_jobs
from tests.buildings import CONCRETE, settings
from tests.foundation_jobs import assert_sound, changed, designed, failures, given_loads, loaded, pad, standing

SLAB = 23.52e-6 * 600  # the weight of a 600 mm footing whose top is at the wall's foot
PILES = {"diameter": 0.5, "length": 14, "capacity": 500, "subgrade": 15_000, "uplift": 250, "lateral": 120}


def wall(id="M", start=(-1500, 0), end=(1500, 0), material="concrete"):
    return Wall(id, start, end, 0, 3000, 200, material, structural=True, concrete=CONCRETE)


def on_strip(material="concrete", **loads):
    """A 3 m wall on a footing of 5 by 2 m."""
    building = standing([], pad((-2500, -1000, 2500, 1000), 600, []), walls=(wall(material=material),))
    return building, given_loads({"M/1/P": loads})


def test_a_wall_s_moment_lifts_its_strip_and_is_held_against_overturning():
    (strip,) = loaded(*on_strip(D=[600e3], EX=(0, 200e3, 0, 0, 900e6)))
    bearing, overturning, _ = soil_checks(strip)
    force, moment = 0.6 * (600e3 + SLAB * 10e6), 0.7 * (900e6 + 200e3 * 600)
    assert overturning.ratio == pytest.approx(moment / force / 2500)
    assert bearing.demand == pytest.approx(2 * force / (3 * 2000 * (2500 - moment / force)))
    assert sliding([strip]).ratio == pytest.approx(0.7 * 200e3 / (0.35 * force))


def test_the_toe_bends_along_the_wall_and_across_it_under_its_own_pressure():
    (strip,) = loaded(*on_strip(D=(600e3, 0, 0, 0, 300e6)))
    mean, slope = 1.4 * 600e3 / 10e6, 1.4 * 300e6 / (2000 * 5000**3 / 12)
    along, across = cuts(strip, 0), cuts(strip, 1)
    toe = 2000 * ((mean + slope * 1500) * 1000**2 / 2 + slope * 1000**3 / 3)
    assert along.moments[BOTTOM, along.stations == 1500] == pytest.approx(toe)
    last_two_metres = (mean + slope * 1500) * 900**2 / 2
    assert (across.moments[BOTTOM] / across.widths).max() == pytest.approx(last_two_metres)


def test_the_footing_of_masonry_bends_from_a_quarter_of_the_way_into_it():
    (strip,) = loaded(*on_strip("masonry", D=[600e3]))
    across = cuts(strip, 1)
    assert across.moments[BOTTOM, across.widths == 2000].max() == pytest.approx(1.4 * 600e3 / 10e6 * 2000 * 950**2 / 2)


def test_shear_at_a_wall_s_end_takes_the_load_that_plane_sections_put_there():
    (check,) = wall_shear(loaded(*on_strip(D=(600e3, 0, 0, 0, 300e6)))[0], 1000 / 3)
    last_metre = 600e3 / 3 + 300e6 / (3000**3 / 12) * 1000 * 1000
    length, width = 1000 + 1000 / 3, 200 + 2000 / 3
    soil = (600e3 / 10e6 + 300e6 / (2000 * 5000**3 / 12) * (500 + length / 2)) * length * width
    assert check.demand == pytest.approx(1.4 * (last_metre - soil))
    # Behind the sections beside the wall lie 567 mm of concrete, and behind that at its end 667.
    assert check.inputs["b"][0] == pytest.approx(width + 2 * length * 0.85)


def test_a_pier_on_two_footings_gives_each_its_part_of_the_stress():
    halves = pad((-1500, -1000, -100, 1000), 600, []), pad((100, -1000, 1500, 1000), 600, [], id="Z2")
    left, right = loaded(standing([], *halves, walls=(wall(),)), given_loads({"M/1/P": {"D": (600e3, 0, 0, 0, 100e6)}}))
    couple = 100e6 / 2000  # between the two triangles of stress
    assert [half.seat_loads.centre[0, 0, 0] for half in (left, right)] == pytest.approx(
        [300e3 - couple, 300e3 + couple]
    )


def test_coupled_piers_push_and_pull_their_footing_as_the_signed_earthquake_tells():
    walls = wall("A", (-2500, 0), (-500, 0)), wall("B", (500, 0), (2500, 0))
    building = standing([], pad((-3000, -1000, 3000, 1000), 600, []), walls=walls)
    loads = {"D": [500e3], "EX": (400e3, 0, 0, 0, 100e6)}
    signed = {pier: np.zeros((2, 2, 6)) for pier in ("A/1/P", "B/1/P")}
    signed["A/1/P"][0, 0], signed["B/1/P"][0, 0] = (0, 0, 400e3, 0, 100e6, 0), (0, 0, -400e3, 0, 100e6, 0)
    (both,) = loaded(building, given_loads(dict.fromkeys(signed, loads), ground_sway=signed))
    _, overturning, uplift = soil_checks(both)
    assert overturning.ratio == pytest.approx(0.7 * (200e6 + 400e3 * 3000) / (0.6 * (1e6 + SLAB * 12e6)) / 3000)
    assert uplift.demand == 0


def test_piers_that_are_part_of_a_building_slide_under_the_weight_that_sway_leaves_them():
    walls = wall("A", (-2500, 0), (-500, 0)), wall("B", (500, 0), (2500, 0)), wall("C", (-1000, 8000), (1000, 8000))
    pads = pad((-3000, -1000, 3000, 1000), 600, []), pad((-1500, 7000, 1500, 9000), 600, [], id="Z2")
    signed = {f"{each.id}/1/P": np.zeros((2, 2, 6)) for each in walls}
    for pier, lift in zip(signed, (200e3, 200e3, -400e3), strict=True):
        signed[pier][1, 0, 1:3] = 100e3, lift
    loads = {pier: {"D": [500e3], "EY": (sway[1, 0, 2], 0, 100e3)} for pier, sway in signed.items()}
    verdict = foundations.verify(
        standing([], *pads, walls=walls), (), given_loads(loads, ground_sway=signed), settings()
    )
    check = next(check for check in verdict.checks if (check.id, check.member) == ("footing.sliding", "Z1"))
    assert check.ratio == pytest.approx(0.7 * 200e3 / (0.35 * (0.6 * (1e6 + SLAB * 12e6) - 0.7 * 400e3)))


def test_the_signed_earthquake_reaches_every_range_and_the_base_shear():
    work = job("frame")
    footings = loaded(work.building, work.analysis, work.settings)
    factors = work.analysis.forces.factors(work.analysis.strength)
    signed = [each for each in footings if each.sway is not None and not each.straps.runs]
    assert signed
    for footing in signed:
        (states, combination), ranges = footing.states(work.analysis.strength), footing.seat_loads.combined(factors)
        for row in (
            row for row, each in enumerate(work.analysis.strength) if each.name.startswith("0.9D") and each.seismic
        ):
            assert states[combination == row].max(axis=0) == pytest.approx(ranges.high[row], abs=1)
            assert states[combination == row].min(axis=0) == pytest.approx(ranges.low[row], abs=1)
    (structure,) = work.analysis.structures
    shears = [each.modal_shear * each.scale / structure.r[each.direction] for each in structure.base_shears]
    assert sliding(footings, whole=True).demand >= 0.7 * max(shears)


def test_a_stiff_piled_raft_shares_its_load_as_a_rigid_cap_does():
    corners = [(-2500, -2000), (2500, -2000), (2500, 2000), (-2500, 2000)]
    walls = tuple(wall(f"M{n}", corners[n], corners[n - 3]) for n in range(4))
    places = [(x, y) for x in (-2500, 0, 2500) for y in (-2000, 2000)]
    piles = tuple(Pile(f"P{n}", at, 500, -3000, 14_000, CONCRETE) for n, at in enumerate(places))
    building = standing([], pad((-3000, -2500, 3000, 2500), 3000, [], piles=piles), walls=walls)
    analysis = given_loads({"M0/1/P": {"D": (1200e3, 0, 0, 0, 1000e6)}})
    (raft,) = loaded(building, analysis, settings(foundations={"piles": PILES}))
    assert raft.flexible
    each = (1200e3 + 23.52e-6 * 3000 * 30e6) / 6
    rigid = [each + 1000e6 * x / (4 * 2500**2) for x, _ in places]
    assert raft.service.ground.axial[0] == pytest.approx(rigid, rel=0.005)


@cache
def job(name):
    alone = standing([], walls=(wall(),))
    heavy = given_loads({"M/1/P": {"D": [1500e3], "L": [300e3], "EX": (0, 400e3, 0, 0, 2500e6)}})
    match name:
        case "strip":
            return designed(alone, settings(), heavy)
        case "piles":
            return designed(alone, settings(foundations={"system": "piles", "piles": PILES}), heavy)
        case "frame" | "core" | "masonry":
            text = wall_jobs.JOBS[name]
        case "raft":
            text = wall_jobs.WALLS_ONLY.replace("250 kPa", "60 kPa")
        case "piled raft":
            table = ", ".join(f"{key} = {value}" for key, value in PILES.items())
            text = wall_jobs.WALLS_ONLY + f'foundations = {{ system = "piles", piles = {{ {table} }} }}'
    return designed(wall_jobs.building(text), wall_jobs.tables(text))


KINDS = {
    "strip": "strip",
    "frame": "strip",
    "core": "combined",
    "masonry": "strip",
    "raft": "raft",
    "piles": "pile_cap",
    "piled raft": "pile_cap",
}
each_kind = pytest.mark.parametrize("name", KINDS)


def under_walls(name):
    work = job(name)
    return work, next(each.footing for each in loaded(work.building, work.analysis, work.settings) if each.walled)


@each_kind
def test_walls_get_a_foundation_that_passes_and_can_be_placed(name):
    work, footing = under_walls(name)
    assert footing.kind == KINDS[name]
    assert_sound(work)


@each_kind
def test_thinner_bars_fail(name):
    work, footing = under_walls(name)
    thin = changed(work, footing.id, lambda bar: replace(bar, size=BAR_SIZES["#2"]))
    found = failures(work, footing.id, bars=thin)
    assert "footing.least_steel" in found
    assert name == "frame" or "footing.flexure" in found


@pytest.mark.parametrize("name", ["strip", "piles", "piled raft"])
def test_a_wall_that_pulls_or_spans_needs_top_bars(name):
    work, footing = under_walls(name)
    no_top = changed(work, footing.id, lambda bar: None, lambda bar: bar.role == "top")
    assert "footing.top_flexure" in failures(work, footing.id, bars=no_top)


@pytest.mark.parametrize("name", ["strip", "piles"])
def test_a_thin_footing_shears_at_the_wall_s_end(name):
    work, footing = under_walls(name)
    thin = work.with_footing(footing.id, top=footing.bottom + 300, thickness=300)
    assert "footing.wall_shear" in failures(work, footing.id, building=thin)


def test_a_strip_that_stops_at_the_wall_s_ends_overturns():
    work, footing = under_walls("strip")
    _, low, _, high = footing.outline.polygon.bounds
    short = work.with_footing(footing.id, outline=Outline.box(-1500, low, 1500, high))
    assert {"footing.overturning", "footing.bearing"} <= failures(work, footing.id, building=short)


def test_a_smaller_pad_under_a_core_overloads_the_soil():
    work, footing = under_walls("core")
    smaller = work.with_footing(footing.id, outline=Outline.of(affinity.scale(footing.outline.polygon, 0.85, 0.85)))
    assert "footing.bearing" in failures(work, footing.id, building=smaller)


def test_a_wall_needs_its_footing_its_dowels_and_its_ties():
    work, footing = under_walls("core")
    bare = replace(work.building, footings=tuple(other for other in work.building.footings if other.id != footing.id))
    walls = {wall.id for wall in work.building.walls if wall.bottom == 0}
    assert {(wall, "footing.carries_wall") for wall in walls} <= work.failing(bare)
    assert "footing.wall_dowels" in failures(replace(work, starters=()), footing.id)
    untied = replace(work.building, members=tuple(m for m in work.building.members if m.kind != "tie_beam"))
    assert "footing.tied" in failures(work, footing.id, building=untied)


def test_a_tie_to_a_wall_takes_its_force_from_the_wall_s_load():
    work = job("core")
    ties = [m for m in work.building.members if m.kind == "tie_beam" and "-M-" in m.id]
    assert len(ties) >= 2
    forces = foundations.with_tie_actions(work.building, work.analysis, work.settings).forces
    (core,) = work.analysis.forces.wall_feet.values()
    least = 0.25 * 0.15 * 1.4 * -core.centre[0, 2] - 1
    factors = forces.factors(work.analysis.strength)
    assert all(forces.members[tie.id].effects.combined(factors).spread[:, 0, 0].max() >= least for tie in ties)


def test_walls_that_nothing_ties_stand_on_one_footing():
    walls = wall("A"), wall("B", (-1500, 5000), (1500, 5000)), wall("C", (4000, 1000), (4000, 4000))
    work = designed(standing([], walls=walls), settings(), given_loads({f"{w.id}/1/P": {"D": [300e3]} for w in walls}))
    assert_sound(work)
    assert [footing.kind for footing in work.building.footings] == ["strip"]


@pytest.mark.parametrize(("load", "kept"), [(200e3, True), (3000e3, False)])
def test_drawn_footings_that_share_a_pier_are_kept_or_made_one(load, kept):
    halves = pad((-1800, -700, -50, 700), 600, []), pad((50, -700, 1800, 700), 600, [], id="Z2")
    work = designed(standing([], *halves, walls=(wall(),)), settings(), given_loads({"M/1/P": {"D": [load]}}))
    assert not work.failing()
    outlines = [footing.outline for footing in work.building.footings]
    assert outlines == [half.outline for half in halves] if kept else len(outlines) == 1


def test_a_skew_wall_gets_the_footing_of_a_square_one():
    cos, sin = np.cos(0.5), np.sin(0.5)
    skew = standing([], walls=(wall(start=(-1500 * cos, -1500 * sin), end=(1500 * cos, 1500 * sin)),))
    turned = designed(skew, settings(), given_loads({"M/1/P": {"D": (1500e3, 0, 0, -900e6 * sin, 900e6 * cos)}}))
    along_x = given_loads({"M/1/P": {"D": (1500e3, 0, 0, 0, 900e6)}})
    square = designed(standing([], walls=(wall(),)), settings(), along_x)
    assert_sound(turned)
    (first,), (second,) = turned.building.footings, square.building.footings
    assert (first.outline.polygon.area, first.thickness) == pytest.approx(
        (second.outline.polygon.area, second.thickness)
    )


def test_a_strip_along_a_basement_wall_needs_a_top_mat():
    building, analysis = on_strip(D=[300e3])
    earth = RetainingWall("MC", (-9000, -500), (9000, -500), (0, 18_000), 3000, 0, 0, None, CONCRETE, props=(3000,))
    for retaining, topped in (((), False), ((earth,), True)):
        bars, _ = foundations.reinforce(replace(building, retaining_walls=retaining), analysis, settings(), ())
        assert any(bar.role == "top" for bar in bars) == topped
