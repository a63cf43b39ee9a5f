"""Waffles that rest on columns, with solid heads and a band along each line of columns."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from bimnsr.analysis import analyse
from bimnsr.analysis.gravity.slab_weight import slab_weight
from bimnsr.design import floors
from bimnsr.design.floors.band_demands import band_demand
from bimnsr.design.floors.column_strips import column_strips
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.rib_demands import Lane, RibDemands
from bimnsr.model.forces import Effects, MemberForces
from bimnsr.model.quantities import concrete_volumes
from bimnsr.model.slab_strips import slab_strips
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import settings
from tests.floor_jobs import Floor, flat_slab, with_hole, with_slabs

LOW = settings("DMI")


def waffle():
    return with_slabs(flat_slab((6000, 6000), (4800,), 350.0), system="waffle")


@pytest.fixture(scope="module")
def job():
    building, _ = floors.laid_out(waffle(), LOW)
    analysis = analyse(building, LOW)
    return *floors.reinforce(building, LOW, (), analysis), analysis


def failing(building, bars, analysis):
    verdict = floors.verify(building, bars, analysis, LOW)
    return {check.id for check in verdict.failing} | {finding.id for finding in verdict.findings}


def of_kind(building, kind):
    return [joist for joist in building.joists if joist.kind == kind]


def test_a_small_waffle_passes_and_can_be_built(job):
    building, bars, analysis = job
    assert {resistance.kind for resistance in analysis.structures[0].resistance} == {"slab_column"}
    assert not analysis.verdict.failing and not failing(*job)
    assert not Floor(building, bars, LOW).faults()


def test_a_head_reaches_a_sixth_of_each_span(job):
    plans = {head.footprint().bounds for head in of_kind(job[0], "head")}
    assert len(plans) == 6 and len(of_kind(job[0], "band")) == 5
    assert any(plan == approx((5000, -225, 7000, 800), abs=1) for plan in plans)


def test_the_solid_parts_are_weighed_and_measured_once(job):
    building, (slab,) = job[0], job[0].slabs
    clear = slab.outline.polygon - shapely.union_all([column.footprint(column.end) for column in building.columns])
    webs = shapely.union_all([joist.footprint() for joist in building.joists]) & clear
    volume = clear.area * slab.solid_depth + webs.area * (slab.thickness - slab.solid_depth)
    assert slab_weight(slab) - slab.ribs.formers == approx(23.52e-6 * volume / clear.area, rel=0.005)
    volumes = concrete_volumes(building)
    assert volumes[slab.id] + sum(volumes[joist.id] for joist in building.joists) == approx(volume, rel=0.005)


def test_the_ribs_and_bands_of_a_span_take_its_static_moment(job):
    building, (deck,) = job[0], decks(job[0], LOW)
    ribs, strips, found = RibDemands(deck, building.joists), column_strips(deck, None), np.zeros(3)
    for joist in building.joists:
        if joist.kind != "head" and (lane := Lane.of(deck, joist)).direction == 0:
            own = ribs.of(joist) if joist.ordinary else band_demand(deck, joist, building.joists, strips, None)
            found += np.interp(np.array([1200, 3000, 4800]) - lane.along, own.x, own.dead)
    # Between two cuts 3.6 m apart, clear of the heads, q·b·l²/8 is shared by the middle and the mean of the ends.
    dead = sum(load.value for load in deck.panels[0].loads if load.case == "D")
    assert found[1] - found[::2].mean() == approx(dead * 5250 * 3600**2 / 8, rel=0.08)


def _in_band(role, change):
    return lambda bar: change(bar) if "-N" in bar.host.split("N1", 1)[1] and bar.role == role else bar


SABOTAGE = {
    "slab.strip_moment_top": _in_band("top", lambda bar: replace(bar, size=BAR_SIZES["#2"])),
    "slab.transfer_moment_top": _in_band("top", lambda bar: None),
    "slab.bars_through_column": _in_band("bottom", lambda bar: None),
    "joist.integrity": _in_band("bottom", lambda bar: replace(bar, points=bar.points[1:3], radii=())),
    "slab.clear_spacing": _in_band("top", lambda bar: replace(bar, step=tuple(np.multiply(bar.step, 0.2)))),
    "joist.negative_moment": lambda bar: None if "-V" in bar.host and bar.role == "top" else bar,
}


@pytest.mark.parametrize("check", SABOTAGE)
def test_spoilt_bars_fail_by_their_clause(job, check):
    building, bars, analysis = job
    assert check in failing(building, tuple(filter(None, map(SABOTAGE[check], bars))), analysis)


def test_a_small_head_fails(job):
    building, bars, analysis = job
    joists = tuple(replace(j, width=0.8 * j.width) if j.kind == "head" else j for j in building.joists)
    assert "slab.head_size" in failing(replace(building, joists=joists), bars, analysis)


def test_narrow_bands_fail_in_shear_where_they_leave_the_heads(job):
    building, bars, analysis = job
    joists = tuple(replace(j, width=100.0) if j.kind == "band" else j for j in building.joists)
    assert {"slab.head_shear", "joist.shear"} <= failing(replace(building, joists=joists), bars, analysis)


def test_a_stronger_sway_fails_the_bands_and_punching(job):
    building, bars, analysis = job
    members = dict(analysis.forces.members)
    for strip in slab_strips(building):
        x, effects = members[strip.id].x, members[strip.id].effects
        members[strip.id] = MemberForces(x, Effects(effects.centre, 15 * effects.spread))
    shaken = replace(analysis, forces=replace(analysis.forces, members=members))
    assert {"slab.punching", "joist.negative_moment", "joist.shear"} <= failing(building, bars, shaken)


@pytest.mark.parametrize(
    "building",
    [with_slabs(waffle(), system="joist"), with_hole(waffle(), 6400, 350, 7200, 1100)],
    ids=["joist", "hole"],
)
def test_ribs_that_cannot_have_whole_heads_are_an_error(building):
    analysis = analyse(building, LOW)
    findings = floors.verify(*floors.reinforce(building, LOW, (), analysis), analysis, LOW).findings
    assert [(finding.id, finding.severity) for finding in findings] == [("floors.ribs_on_columns", "error")]
