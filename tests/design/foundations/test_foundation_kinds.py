"""Each kind of foundation is designed, and then damaged in ways that its verification must notice."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from shapely import affinity

from bimnsr.design import foundations
from bimnsr.design.foundations.plan import Plan
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.project import Flags, open_project
from tests.buildings import column, grid_building, settings
from tests.foundation_jobs import assert_sound, changed, designed, failures, given_loads, pad, standing

SAMPLE = Path(__file__).parents[3] / "samples" / "la-cruzada"
PILES = {"diameter": 0.5, "length": 14, "capacity": 330, "subgrade": 15_000, "uplift": 100, "lateral": 60}


def small(storeys=3):
    return grid_building((5000,), (4500,), (3000,) * storeys)


@cache
def job(name):
    match name:
        case "lot":
            building = replace(small(), lot=Outline.box(-225, -225, 12_000, 12_000))
            return designed(building, settings(soil={"bearing": 200}))
        case "close":
            pair = [column(f"C-{name}-N1", x, 0, 0, 3000) for name, x in (("A1", 0), ("B1", 3400))]
            loads = {"D": [700e3], "L": [200e3], "EX": (150e3, 30e3, 0, 0, 60e6)}
            analysis = given_loads({member.start: loads for member in pair})
            building = standing(pair, lot=Outline.box(-225, -4000, 3625, 4000))
            return designed(building, settings(), analysis)
        case "raft":
            return designed(grid_building((6000, 6000), (5000,), (3000,) * 4), settings(soil={"bearing": 90}))
        case "piles":
            return designed(small(4), settings(foundations={"system": "piles", "piles": PILES}))


KINDS = {
    "isolated": ("lot", "Z-B2"),
    "edge": ("lot", "Z-B1"),
    "corner": ("lot", "Z-A1"),
    "combined": ("close", "Z-A1"),
    "raft": ("raft", "Z-A1"),
    "pile_cap": ("piles", "Z-A1"),
}
each_kind = pytest.mark.parametrize("kind", KINDS)


def of(kind):
    name, id = KINDS[kind]
    return job(name), job(name).footing(id)


@pytest.mark.parametrize("name", ["lot", "close", "raft", "piles"])
def test_what_is_designed_passes_and_can_be_placed(name):
    assert_sound(job(name))


@each_kind
def test_the_footing_is_of_its_kind(kind):
    assert of(kind)[1].kind == kind


@each_kind
def test_a_footing_without_bars_fails(kind):
    work, footing = of(kind)
    bare = changed(work, footing.id, lambda bar: None)
    assert {"footing.mat", "footing.least_steel"} <= failures(work, footing.id, bars=bare)


@each_kind
def test_thinner_bars_fail(kind):
    work, footing = of(kind)
    found = failures(work, footing.id, bars=changed(work, footing.id, lambda bar: replace(bar, size=BAR_SIZES["#2"])))
    assert "footing.least_steel" in found
    assert "footing.flexure" in found


@pytest.mark.parametrize("kind", ["isolated", "edge", "corner", "combined", "raft"])
def test_a_smaller_plan_overloads_the_soil(kind):
    work, footing = of(kind)
    centre = np.mean([node[:2] for node in footing.carries], axis=0)
    smaller = Outline.of(affinity.scale(footing.outline.polygon, 0.8, 0.8, origin=tuple(centre)))
    assert "footing.bearing" in failures(work, footing.id, building=work.with_footing(footing.id, outline=smaller))


@pytest.mark.parametrize("kind", ["isolated", "edge", "corner", "combined", "raft", "pile_cap"])
def test_a_thin_footing_fails_in_shear(kind):
    work, footing = of(kind)
    thin = work.with_footing(footing.id, top=footing.bottom + 210, thickness=210)
    assert {"footing.shear", "footing.punching"} & failures(work, footing.id, building=thin)


@pytest.mark.parametrize("kind", ["combined", "raft"])
def test_hogging_between_columns_needs_top_bars(kind):
    work, footing = of(kind)
    no_top = changed(work, footing.id, lambda bar: None, lambda bar: bar.role == "top")
    assert "footing.top_flexure" in failures(work, footing.id, bars=no_top)


def test_bars_of_an_edge_footing_that_stop_at_the_column_s_face_are_not_developed():
    work, footing = of("edge")

    def stopped(bar):
        return replace(bar, points=tuple((x, max(y, 200.0), z) for x, y, z in bar.points[1:-1]), radii=())

    short = changed(work, footing.id, stopped, lambda bar: bar.points[1][0] == bar.points[-2][0])
    assert "footing.flexure" in failures(work, footing.id, bars=short)


def test_raft_bars_that_meet_end_to_end_instead_of_lapping_fail():
    work, raft = of("raft")
    middle = raft.outline.polygon.centroid.x

    def butted(bar):
        limit = (
            min if bar.points[1][0] < middle and len(bar.points) == 3 and bar.points[0][2] != bar.points[1][2] else max
        )
        return replace(bar, points=tuple((limit(x, middle), y, z) for x, y, z in bar.points))

    lapped = changed(work, raft.id, butted, lambda bar: len(bar.points) == 3)
    assert lapped != list(work.bars)
    assert "footing.flexure" in failures(work, raft.id, bars=lapped)


def test_a_gap_in_the_mat_fails_though_the_area_is_there():
    work, footing = of("isolated")
    crowded = changed(work, footing.id, lambda bar: replace(bar, step=tuple(np.multiply(bar.step, 0.15))))
    assert {"footing.spacing", "footing.clear_spacing"} <= failures(work, footing.id, bars=crowded)


@pytest.mark.parametrize("kind", ["edge", "corner"])
def test_an_eccentric_footing_fails_without_its_straps(kind):
    work, footing = of(kind)
    untied = replace(work.building, members=tuple(m for m in work.building.members if not m.group.startswith("straps")))
    assert {"footing.bearing", "footing.tied"} <= failures(work, footing.id, building=untied)


def test_misplaced_and_missing_footings_fail():
    work, footing = of("edge")
    shifted = {
        name: work.with_footing(footing.id, outline=Outline.of(affinity.translate(footing.outline.polygon, *move)))
        for name, move in {"footing.lot": (0, -50), "footing.carries": (0, 50), "footing.overlap": (-3000, 0)}.items()
    }
    assert all(name in failures(work, footing.id, building=building) for name, building in shifted.items())
    without = replace(work.building, footings=tuple(f for f in work.building.footings if f.id != "Z-B2"))
    assert ("C-B2-N1", "footing.carries") in work.failing(without)


def test_a_column_needs_its_dowels():
    work, footing = of("isolated")
    assert "footing.dowels" in failures(replace(work, starters=()), footing.id)


def test_the_verdict_ignores_roles_and_marks():
    work = job("piles")
    assert work.verdict(bars=[replace(bar, role="skin", mark="x") for bar in work.bars]) == work.verdict()


def _upright(bar):
    return bar.role == "vertical"


def _clipped(low, high):
    return lambda bar: replace(bar, points=tuple((x, y, float(np.clip(z, low, high))) for x, y, z in bar.points))


def test_damaged_cages_fail():
    work, cap = of("pile_cap")
    pile = cap.piles[0]
    damages = {
        "pile.bars": (lambda bar: None, _upright),
        "pile.least_steel": (lambda bar: replace(bar, size=BAR_SIZES["#3"]), _upright),
        "pile.anchorage": (_clipped(-np.inf, pile.top + 200), _upright),
        "pile.cage_length": (_clipped(pile.top - 5000, np.inf), _upright),
        "pile.head_ties": (lambda bar: None, lambda bar: bar.spacing == 75),
        "pile.ties": (lambda bar: None, lambda bar: bar.spacing > 75),
        "pile.tie_size": (lambda bar: replace(bar, size=BAR_SIZES["#2"]), lambda bar: bar.role == "hoop"),
    }
    for check, damage in damages.items():
        assert check in failures(work, pile.id, bars=changed(work, pile.id, *damage))


def test_fewer_thinner_or_closer_piles_fail():
    work, cap = of("pile_cap")
    first, second, *others = cap.piles
    assert "pile.capacity" in failures(work, cap.id, building=work.with_footing(cap.id, piles=(first,)))
    slender = work.with_footing(cap.id, piles=tuple(replace(pile, diameter=200) for pile in cap.piles))
    assert "pile.axial" in failures(work, first.id, building=slender)
    close = (first, replace(second, at=tuple(np.add(first.at, second.at) / 2)), *others)
    assert "pile.spacing" in failures(work, first.id, building=work.with_footing(cap.id, piles=close))


def test_a_pier_is_reinforced_for_the_moment_of_its_column_and_lapped_where_it_is_long():
    node, pier = (0.0, 0.0, 0.0), PILES | {"diameter": 0.9, "length": 30, "capacity": 2000, "lateral": 300}
    analysis = given_loads({node: {"D": [1000e3], "EX": (0, 150e3, 0, 0, 600e6)}})
    tables = settings(foundations={"system": "piles", "piles": pier})
    work = designed(standing([column("C", 0, 0, 0, 3000, Rect(500, 500))]), tables, analysis)
    assert_sound(work)
    (pile,) = work.building.footings[0].piles
    assert min(bar.points[-1][2] for bar in work.bars) <= pile.top - 15_000
    weaker = changed(work, pile.id, lambda bar: replace(bar, size=BAR_SIZES["#4"]), _upright)
    assert "pile.bending" in failures(work, pile.id, bars=weaker)


def test_a_soil_too_weak_for_footings_names_a_raft_and_piles():
    work = designed(small(), settings(soil={"bearing": 32}, foundations={"system": "footings"}))
    (refusal,) = (finding for finding in work.findings if finding.severity == "error")
    assert "raft" in refusal.message.text()
    assert "piles" in refusal.message.text()
    assert "footing.bearing" in {check for _, check in work.failing()}


def test_a_raft_that_would_be_a_block_stops_at_four_tenths_of_its_span_and_fails():
    corners = [column(f"C-{i}{j}-N1", 5000 * i, 5000 * j, 0, 3000) for i in (0, 1) for j in (0, 1)]
    analysis = given_loads({member.start: {"D": [40e6]} for member in corners})
    work = designed(standing(corners), settings(soil={"bearing": 1500}, foundations={"system": "raft"}), analysis)
    assert [footing.thickness for footing in work.building.footings] == [2000]
    assert "footing.punching" in {check for _, check in work.failing()}


def test_a_soil_too_weak_for_a_raft_gets_the_piles_of_the_study():
    work = designed(small(), settings(soil={"bearing": 32}, foundations={"piles": PILES}))
    assert {footing.kind for footing in work.building.footings} == {"pile_cap"}
    assert "foundations.piles_chosen" in {finding.id for finding in work.findings}


def test_drawn_footings_are_kept_thickened_or_enlarged_as_they_need():
    frame = small()
    sizes = [(1300, 600, False), (1300, 250, False), (500, 600, False), (500, 600, True)]
    drawn = tuple(
        pad((x - half, y - half, x + half, y + half), thickness, [(x, y, z)], top=-900, id=f"Z{n}", locked=locked)
        for n, ((x, y, z), (half, thickness, locked)) in enumerate(
            zip((s.at for s in frame.supports), sizes, strict=True)
        )
    )
    work = designed(replace(frame, footings=drawn), settings())
    good, thin, narrow, locked = (work.footing(footing.id) for footing in drawn)
    assert (good, locked) == (drawn[0], drawn[3])
    assert (thin.outline, thin.top) == (drawn[1].outline, -900)
    assert thin.thickness > 250
    assert narrow.outline.polygon.contains(drawn[2].outline.polygon)
    assert {member for member, _ in work.failing()} == {"Z3"}
    assert (
        foundations.size(replace(work.building, footings=drawn), work.analysis, work.settings, {}, True)[0].footings
        == drawn
    )


def test_a_column_across_the_lot_line_is_told_and_still_stands_on_its_footing():
    work = designed(replace(small(2), lot=Outline.box(0, -3000, 9000, 9000)), settings())
    assert "foundations.column_beyond_lot" in {finding.id for finding in work.findings}
    assert work.failing() == {("Z-A1", "footing.lot"), ("Z-A2", "footing.lot")}


def test_footings_follow_a_skew_lot_line():
    lot = Outline(((-400, -240), (9000, -1100), (9000, 9000), (-1700, 9000)))
    assert_sound(designed(replace(small(2), lot=lot), settings("DES")))


def test_the_sharp_tip_of_a_footing_needs_no_bars():
    node, wedge = (0.0, 0.0, 0.0), Outline(((-1000, -1000), (3200, -1000), (-1000, 1800)))
    drawn = replace(pad((0, 0, 1, 1), 600, [node]), outline=wedge)
    building = standing([column("C", 0, 0, 0, 3000)], drawn)
    assert_sound(designed(building, settings(), given_loads({node: {"D": [300e3]}}), keep=True))


def test_ties_that_take_the_column_moments_shrink_the_footings():
    plain, tied = (designed(small(2), settings(foundations={"column_moments": m})) for m in ("footings", "tie_beams"))
    assert_sound(tied)
    assert tied.footing("Z-A1").outline.polygon.area < plain.footing("Z-A1").outline.polygon.area


def test_stated_bars_are_laid_as_stated_however_weak():
    work, cap = of("pile_cap")
    mat, cage = {0: (BAR_SIZES["#3"], 300.0), 1: (BAR_SIZES["#4"], 250.0)}, (BAR_SIZES["#4"], 5)
    bars, _ = foundations.reinforce(work.building, work.analysis, work.settings, work.starters, mat=mat, cage=cage)
    bottom = [bar for bar in bars if bar.host == cap.id and bar.role == "bottom" and bar.count > 1]
    assert {(int(abs(bar.step[0]) > 1), (bar.size, round(bar.spacing))) for bar in bottom} == set(mat.items())
    assert [bar.size for bar in bars if bar.host == cap.piles[0].id and _upright(bar)] == [BAR_SIZES["#4"]] * 5
    assert "footing.least_steel" in failures(work, cap.id, bars=bars)


def test_a_cap_that_would_crowd_its_neighbours_is_laid_out_anew_and_not_joined_to_them():
    places = {"A1": (0, 0, 2000e3), "B1": (4000, 0, 500e3), "A2": (0, 4000, 500e3)}
    members = [column(f"C-{name}-N1", x, y, 0, 3000) for name, (x, y, _) in places.items()]
    analysis = given_loads({(x, y, 0): {"D": [load]} for x, y, load in places.values()})
    piles = PILES | {"diameter": 1.0, "capacity": 1300}
    work = designed(standing(members), settings(foundations={"system": "piles", "piles": piles}), analysis)
    # Two piles 3 m apart along either axis would leave 2.5 m to the next one; askew they leave 3.1 m.
    assert sorted(len(footing.piles) for footing in work.building.footings) == [1, 1, 2]
    assert {check for _, check in work.failing()} == {"footing.tied"}


def test_a_regular_frame_has_few_types_with_equal_bars():
    work = designed(grid_building((5000, 5400, 4700), (4500, 4900)), settings())
    masses = {
        footing.id: sum(bar.mass_kg for bar in work.bars if bar.host == footing.id)
        for footing in work.building.footings
    }
    types = {(*Plan.of(f.outline).sides.round(), f.thickness, round(masses[f.id], 3)) for f in work.building.footings}
    assert len(types) <= 3


def test_sizing_its_own_footings_again_changes_nothing():
    work = job("raft")
    diameters = dict.fromkeys(work.building.footing_under, 19.1)
    assert foundations.size(work.building, work.analysis, work.settings, diameters, False) == (work.building, ())


def test_a_raft_of_any_outline_is_reinforced_to_its_edges():
    frame = grid_building((6000, 6000), (5000,), (3000,) * 2)
    outline = Outline(((-900, -700), (12_600, -1500), (13_400, 5600), (7500, 5900), (7000, 8000), (-400, 7600)))
    raft = replace(pad((0, 0, 1, 1), 300, [support.at for support in frame.supports]), kind="raft", outline=outline)
    work = designed(replace(frame, footings=(raft,)), settings())
    assert_sound(work)
    assert work.building.footings[0].outline == outline


@cache
def la_cruzada(column_moments="footings"):
    project = open_project(SAMPLE, Flags())
    chosen = project.tables.foundations.model_copy(update={"column_moments": column_moments})
    return designed(project.building()[0], project.tables.model_copy(update={"foundations": chosen}))


def test_la_cruzada_has_its_edge_and_corner_footings_inside_the_lot():
    work = la_cruzada()
    assert_sound(work)
    assert [work.footing(id).kind for id in ("Z-A1", "Z-B1", "Z-B2", "Z-D2")] == ["edge", "edge", "isolated", "corner"]


def test_with_the_column_moments_in_its_ties_la_cruzada_has_a_footing_for_each_column():
    work = la_cruzada("tie_beams")
    assert_sound(work)
    kinds = [footing.kind for footing in sorted(work.building.footings, key=lambda f: f.id[::-1])]
    assert kinds == ["edge", "edge", "edge", "corner", "isolated", "isolated", "isolated", "corner"]


def test_the_published_edge_footings_of_la_cruzada_fail_even_with_straps():
    """Patiño Ruiz sized them as P/A: 1.40 m square, with the column at the property line."""
    work = la_cruzada()
    for id in ("Z-A1", "Z-B1"):
        x = work.footing(id).carries[0][0]
        published = work.with_footing(id, outline=Outline.box(x - 700, -225, x + 700, 1175))
        assert "footing.bearing" in failures(work, id, building=published)
        untied = replace(published, members=tuple(m for m in published.members if m.group != "straps-y"))
        gravity = replace(work.analysis, service=work.analysis.service[:1])
        assert "footing.bearing" in failures(replace(work, analysis=gravity), id, building=untied)


@pytest.mark.parametrize(("name", "count"), [("co-frame-revit-ifc4", None), ("br-frame-rebar-revit-ifc4", 1)])
def test_foundations_of_other_people_s_models(corpus, name, count):
    flags = Flags(municipality="Medellín", soil="D", use_group="I", occupancy="housing", bearing="200")
    project = open_project(corpus / "ifc" / f"{name}.ifc", flags)
    work = designed(project.building()[0], project.tables)
    assert_sound(work)
    assert count is None or [footing.kind for footing in work.building.footings] == ["raft"] * count


def test_a_drawn_footing_is_deepened_to_get_its_mat_under_the_ties_that_cross_it():
    frame, _ = foundations.propose_tie_beams(small(1), settings())
    members = tuple(m.resized(Rect(300, 500)) if m.kind == "tie_beam" else m for m in frame.members)
    feet = [support.at for support in frame.supports]
    pads = [pad((x - 900, y - 900, x + 900, y + 900), 500, [(x, y, z)], top=0, id=f"Z{x}{y}") for x, y, z in feet]
    work = designed(replace(frame, members=members, footings=tuple(pads)), settings())
    # The ties' soffits are at −500, and the mat takes 75 mm of cover and two layers of at least 12.7 mm.
    assert all(footing.top == 0 and footing.bottom <= -600 for footing in work.building.footings)


def test_footings_that_are_wide_only_against_overturning_do_not_become_a_raft():
    building = standing([column(f"C-{x}{y}-N1", 4000 * x, 4000 * y, 0, 3000) for x in (0, 1) for y in (0, 1)])
    loads = {"D": [100e3], "EX": (0, 0, 0, 0, 230e6), "EY": (0, 0, 0, 230e6, 0)}
    work = designed(building, settings(), given_loads({member.start: loads for member in building.columns}))
    assert [footing.kind for footing in work.building.footings] == ["isolated"] * 4
    assert sum(footing.outline.polygon.area for footing in work.building.footings) > 0.6 * 6000**2
