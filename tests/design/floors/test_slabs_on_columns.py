"""Slabs that rest on columns with no beams."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from bimnsr.analysis import analyse
from bimnsr.analysis.floors.plate_field import plate_field
from bimnsr.design import floors
from bimnsr.design.floors.column_strips import column_strips
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.verifying.punching import punching_checks
from bimnsr.model.forces import MY, MZ, Effects, MemberForces, P
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from bimnsr.model.slab_strips import slab_strips, unframed_columns
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import beam, grid_building, settings
from tests.floor_jobs import Floor, flat_slab, one_floor, with_slabs

LOW, HIGH = settings("DMI"), settings("DES")


@pytest.fixture(scope="module")
def job():
    building, _ = floors.laid_out(flat_slab((5000, 5000), (4500,), 220.0), LOW)
    analysis = analyse(building, LOW)
    return *floors.reinforce(building, LOW, (), analysis), analysis


def failing(job, change=lambda bar: bar, analysis=None):
    building, bars, own = job
    verdict = floors.verify(building, tuple(filter(None, map(change, bars))), analysis or own, LOW)
    return {check.id for check in verdict.failing} | {finding.id for finding in verdict.findings}


def test_strips_join_the_columns_with_their_effective_widths():
    strips = {(s.start[:2], s.end[:2]): s for s in slab_strips(flat_slab((6000, 6000), (6000, 6000), 200.0))}
    assert len(strips) == 12
    # Inside, 2·c1 + l1/3. At an edge, c1 + l1/6 and the 225 mm that the slab reaches beyond the columns.
    assert strips[(0, 6000), (6000, 6000)].section.b == 2 * 450 + 2000
    assert strips[(0, 0), (6000, 0)].section.b == 450 + 1000 + 225
    assert slab_strips(one_floor((5000,), (5000,))) == ()


def _with_beams_round(building):
    framed = one_floor((5000, 5000), (5000, 4000))
    return replace(building, members=tuple(m for m in framed.members if m.kind == "column" or "B2" not in m.id))


def _overhanging(building):
    columns = tuple(column.resized(Rect(300, 600)) for column in building.columns)
    return with_slabs(replace(building, members=columns), outline=Outline.box(-1500, -300, 14650, 4800))


def _turned(building, angle=0.5):
    turn = np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0], [0, 0, 1]])

    def at(point):
        return tuple((np.array(point) @ turn).round(3).tolist())

    columns = tuple(replace(c, start=at(c.start), end=at(c.end), rotation=angle) for c in building.columns)
    supports = tuple(replace(support, at=at(support.at)) for support in building.supports)
    outline = Outline.of(shapely.transform(building.slabs[0].outline.polygon, lambda xy: xy @ turn[:2, :2]))
    return with_slabs(replace(building, members=columns, supports=supports), outline=outline)


PLANS = {
    "turned in plan": lambda: _turned(_overhanging(flat_slab((6000, 3000, 5500), (4500,), 220.0))),
    "two bays each way": lambda: flat_slab((5000, 5000), (5000, 4000), 240.0),
    "uneven, with a cantilever": lambda: _overhanging(flat_slab((6000, 3000, 5500), (4500,), 220.0)),
    "beams round its edge": lambda: _with_beams_round(flat_slab((5000, 5000), (5000, 4000), 200.0)),
}


@pytest.mark.parametrize("plan", PLANS)
def test_the_frame_gives_the_columns_what_a_plate_on_them_does(plan):
    building = PLANS[plan]()
    (deck,), analysis = decks(building, LOW), analyse(building, LOW)
    effects = [analysis.forces.members[column.id].effects for column in deck.columns]
    dead = np.array([each.centre[0, -1, [P, MZ, MY]] for each in effects])
    live = np.array([each.high[analysis.forces.cases.index("L"), -1, P] for each in effects])
    plate = plate_field(deck).reactions
    # The frame also sways, and its columns shorten.
    assert dead[:, 0] == approx(plate.dead[:, 0], rel=0.02)
    assert live == approx(plate.live[0, :, 0], rel=0.04)
    assert np.abs(dead[:, 1:] - plate.dead[:, 1:]).max() < 0.1 * np.abs(plate.dead[:, 1:]).max() + 2e6
    assert all(check.ok for check in analysis.verdict.checks if "equilibrium" in check.id)


def test_live_load_is_patterned_by_bay_in_a_slab_drawn_as_one_panel():
    framed = one_floor((6000, 6000), (6000, 6000), depth=220.0)
    panels = replace(framed, members=framed.columns)
    whole = replace(panels, slabs=(replace(panels.slabs[0], outline=Outline.box(0, 0, 12000, 12000)),))
    moments = []
    for (deck,) in (decks(panels, LOW), decks(whole, LOW)):
        middle = next(n for n, column in enumerate(deck.columns) if column.end[:2] == (6000, 6000))
        moments.append(plate_field(deck).reactions.live[0, middle, 1])
    # Their meshes differ.
    assert moments[1] == approx(moments[0], rel=0.08) and moments[0] > 10e6


def test_the_critical_section_runs_out_to_an_edge_that_makes_it_shorter():
    building = with_slabs(flat_slab((5000, 5000), (4500,), 240.0), outline=Outline.box(-375, -375, 10375, 4875))
    (deck,) = decks(building, LOW)
    found = {c.place[:2]: c.inputs["bo"][0] for c in punching_checks(deck, None, lambda *_: 200.0)}
    # 150 mm of slab beyond a column of 450: closed, the section would measure 4·650.
    assert found[5000, 0] == approx(650 + 2 * (150 + 450 + 100), abs=3)
    assert found[0, 0] == approx(2 * (150 + 450 + 100), abs=3)


def test_the_strips_share_out_the_moment_that_the_columns_take_in_a_sway(job):
    building, _, analysis = job
    (deck,), row = decks(building, LOW), next(n for n, c in enumerate(analysis.strength) if c.factors.get("EX") == 1)
    ends = [end for strip in column_strips(deck, analysis) if strip.direction == 0 for end in strip.ends]
    factors = analysis.forces.factors(analysis.strength) * [case in ("EX", "EY") for case in analysis.forces.cases]
    heads = (analysis.forces.members[c.id].effects.combined(factors).spread[row, -1, MZ] for c in building.columns)
    assert sum(end.moment.spread[row] for end in ends) == approx(sum(heads), rel=0.02)


def test_a_small_flat_slab_passes_in_a_low_hazard_town(job):
    building, bars, analysis = job
    assert {resistance.kind for resistance in analysis.structures[0].resistance} == {"slab_column"}
    assert not analysis.verdict.failing and not failing(job)
    assert not Floor(building, bars, LOW).faults()


def _straight(bar):
    """Without its hooks, and 200 mm short of them."""
    if len(bar.points) != 6:
        return bar
    first, last = np.array(bar.points[2:4])
    back = 200 * (last - first) / np.linalg.norm(last - first)
    return replace(bar, points=(tuple(first + back), tuple(last - back)), radii=())


def _on_column_lines(bar):
    lanes = np.array(bar.points[0]) + bar.shifts
    return bar.role == "top" and np.ptp(np.array(bar.points)[:, 0]) > 8000 and np.abs(lanes[:, 1]).min() < 300


SABOTAGE = {
    "slab.clear_spacing": lambda bar: replace(bar, step=tuple(np.multiply(bar.step, 0.1))),
    "slab.edge_anchorage": _straight,
    "slab.transfer_moment_top": lambda bar: replace(bar, size=BAR_SIZES["#2"]) if bar.role == "top" else bar,
    "slab.steel_near_column": lambda bar: None if _on_column_lines(bar) else bar,
    "slab.continuous_top": lambda bar: None if bar.role == "top" and bar.length > 8000 else bar,
    "slab.continuous_bottom": lambda bar: None if bar.role == "bottom" and bar.length > 3000 else bar,
    "slab.bars_through_column": lambda bar: bar if bar.role == "top" else None,
}


@pytest.mark.parametrize("check", SABOTAGE)
def test_spoilt_bars_fail_by_their_clause(job, check):
    assert check in failing(job, SABOTAGE[check])


def test_a_stronger_sway_fails_punching_and_the_column_strips(job):
    building, _, analysis = job
    members = dict(analysis.forces.members)
    for strip in slab_strips(building):
        x, effects = members[strip.id].x, members[strip.id].effects
        members[strip.id] = MemberForces(x, Effects(effects.centre, 8 * effects.spread))
    shaken = replace(analysis, forces=replace(analysis.forces, members=members))
    assert {"slab.punching", "slab.strip_moment_top", "slab.strip_moment_bottom"} <= failing(job, analysis=shaken)


def test_a_connection_fails_under_a_drift_that_its_shear_does_not_allow(job):
    (structure,) = job[2].structures
    storeys = tuple(replace(storey, drift_ratio=(0.035, 0.0)) for storey in structure.storeys)
    drifting = replace(job[2], structures=(replace(structure, storeys=storeys),))
    assert failing(job, analysis=drifting) == {"slab.connection_drift"}


@pytest.mark.parametrize("system", ["solid", "waffle"])
def test_a_slab_column_system_is_not_allowed_in_the_high_zone(system):
    analysis = analyse(with_slabs(flat_slab((5000,), (5000,), 250.0), system=system), HIGH)
    assert "seismic.system_allowed" in {check.id for check in analysis.verdict.failing}


def test_a_special_frame_may_have_no_column_without_beams():
    frame = grid_building((5000,) * 4, (5000,) * 3, (3000,), slab=220.0)
    frame = replace(frame, members=tuple(m for m in frame.members if m.kind == "column" or "B2" not in m.id))
    verdict = floors.verify(frame, (), analyse(frame, HIGH), HIGH)
    assert {(check.id, check.clause) for check in verdict.failing} == {("slab.outside_system", "C.21.13.1")}


def test_a_column_that_faces_the_middle_of_a_beam_is_not_in_the_frame():
    flat = flat_slab((4000, 4000), (3000,), 220.0)
    columns = tuple(column for column in flat.columns if column.id != "C-B2-N1")
    building = replace(flat, members=(*columns, beam("V", (0, 3000, 3000), (8000, 3000, 3000))))
    assert [column.id for column in unframed_columns(building)] == ["C-B1-N1"]


def test_a_slab_that_ends_on_the_axes_is_taken_out_to_the_faces_of_its_columns():
    flat = with_slabs(flat_slab((4000,), (4000,), 250.0), outline=Outline.box(0, 0, 4000, 4000))
    building, findings = floors.laid_out(flat, LOW)
    assert building.slabs[0].outline.polygon.area == approx(4450**2, rel=1e-3)
    assert "floors.edges_extended" in {finding.id for finding in findings}
