"""What the analysis makes of buildings that are not one regular grid."""

import math
from dataclasses import replace

import numpy as np
import pytest

from bimnsr.analysis import analyse, model
from bimnsr.analysis.frame import frame_of
from bimnsr.catalogue import entries, steps
from bimnsr.mechanics import modes
from bimnsr.model.findings import InputError
from bimnsr.model.forces import MY, VZ, P
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Outline
from bimnsr.model.members import Modifiers
from bimnsr.model.sections import Rect
from bimnsr.settings.seismic import Seismic
from tests.analysis.seismic.layouts import changed, check, findings, loaded, mapped, structure, together, without
from tests.buildings import beam, column, grid_building, settings
from tests.random_buildings import irregular_building

PINS = {"start_releases": ("my", "mz"), "end_releases": ("my", "mz")}


def on_tie_beams(building, depth=1500.0):
    """Pedestals down to supports at `depth`, and a tie beam at the ground under each beam of the first floor."""
    pedestals = [column(f"P{i}", *support.at[:2], -depth, 0.0) for i, support in enumerate(building.supports)]
    firsts = [m for m in building.beams if m.level == "N1"]
    ties = [beam(f"T-{m.id}", (*m.start[:2], 0.0), (*m.end[:2], 0.0), kind="tie_beam") for m in firsts]
    supports = tuple(Support(pedestal.start) for pedestal in pedestals)
    return replace(building, members=(*building.members, *pedestals, *ties), supports=supports)


def two_blocks(joint):
    other = mapped(grid_building(storeys=(3000,) * 3), lambda x, y: (x + 10_450 + joint, y), "B")
    return together(grid_building(), other)


def test_the_base_is_at_the_tie_beams_and_what_is_below_has_no_seismic_weight():
    analysis = analyse(on_tie_beams(grid_building()), settings())
    found, fixed = analysis.structures[0], structure(grid_building())
    assert (found.base, found.height, len(found.storeys)) == (0, 6000, 2)
    assert found.weight == pytest.approx(fixed.weight)
    assert found.periods[0] > 1.1 * fixed.periods[0]
    assert set(analysis.structure_of) == set(analysis.forces.members)
    assert analysis.forces.members["T-V-A1-B1-N1"].effects.spread[analysis.forces.cases.index("EX"), 0, MY] > 1e6


def test_a_stated_base():
    assert structure(on_tie_beams(grid_building()), base=-1.5).height == 7500
    with pytest.raises(InputError, match=r"seismic\.base"):
        structure(grid_building(), base=20)


def test_a_floor_that_meets_a_hillside_keeps_its_mass():
    building = without(grid_building(), lambda m: m.id.startswith("C-C") and m.level == "N1")
    supports = tuple(Support((*s.at[:2], 3000.0)) if s.at[0] == 10_000 else s for s in building.supports)
    analysis = analyse(replace(building, supports=supports), settings())
    (found,) = analysis.structures
    assert found.base == 0
    # Less the upper halves of three columns, and what rests on the three new supports.
    assert found.storeys[0].mass == pytest.approx(structure(grid_building()).storeys[0].mass, rel=0.1)
    assert check(analysis, "analysis.equilibrium").demand < 1


def test_blocks_that_share_only_tie_beams_are_independent():
    building = on_tie_beams(two_blocks(2000))
    link = beam("T-link", (10_000.0, 0.0, 0.0), (12_450.0, 0.0, 0.0), kind="tie_beam")
    analysis = analyse(replace(building, members=(*building.members, link)), settings())
    tall, low = analysis.structures
    assert (len(tall.storeys), len(low.storeys)) == (3, 2)
    assert structure(grid_building()).periods[0] < low.periods[0] < structure(on_tie_beams(grid_building())).periods[0]
    assert "T-link" in analysis.structure_of


@pytest.mark.parametrize(("margin", "ok"), [(1.02, True), (0.98, False)])
def test_a_seismic_joint_takes_the_sum_of_both_displacements(margin, ok):
    sways = [structure(grid_building(storeys=(3000,) * count)).storeys[1].displacement[0] for count in (2, 3)]
    analysis = analyse(two_blocks(margin * sum(sways)), settings())
    joint = check(analysis, "seismic.joint", "S2/N2")
    assert (joint.demand, joint.capacity) == pytest.approx((sum(sways), margin * sum(sways)))
    assert joint.ok == ok


def test_two_storeys_are_told_that_they_need_no_setback():
    assert "seismic.no_setback" in {finding.id for finding in analyse(grid_building(), settings()).verdict.findings}


def test_setback_from_the_lot_line():
    building = replace(grid_building(storeys=(3000,) * 4), lot=Outline.box(-425, -225, 12_000, 12_000))

    def setback(**seismic):
        return check(analyse(building, settings(seismic=seismic)), "seismic.setback", "S1/N4")

    assert not setback(neighbours="apart").ok
    assert setback(neighbours="apart", street_sides=[1]).ratio == pytest.approx(120 / 200)
    assert setback(neighbours="unaligned", street_sides=[1]).ratio == pytest.approx(360 / 200)
    assert findings(analyse(building, settings()))["seismic.neighbours_unknown"].severity == "warning"
    with pytest.raises(InputError, match="no side 5"):
        setback(street_sides=[5])


def test_a_turned_building_gives_the_same_results():
    cos, sin, building = math.cos(0.5), math.sin(0.5), grid_building((4000, 6000), (5000,), columns=Rect(400, 600))
    turned = changed(
        mapped(building, lambda x, y: (cos * x - sin * y, sin * x + cos * y)), lambda m: True, rotation=0.5
    )
    found, plain = structure(turned), structure(building)
    assert found.angle == pytest.approx(0.5)
    assert (found.r, found.periods) == (plain.r, pytest.approx(plain.periods, rel=1e-4))
    assert found.storeys[1].drift_ratio == pytest.approx(plain.storeys[1].drift_ratio, rel=1e-4)


def test_slabs_that_do_not_share_an_edge_are_separate_diaphragms():
    parted = without(grid_building((5000,) * 3), slabs=lambda slab: "L-B" in slab.id)
    assert [d.elevation for d in structure(parted).diaphragms] == [3000, 3000, 6000, 6000]
    corner = without(grid_building(storeys=(3000,)), slabs=lambda slab: slab.id[2:4] in ("A2", "B1"))
    assert len(structure(corner).diaphragms) == 2


def test_floors_without_diaphragms_keep_their_mass_on_the_nodes(monkeypatch):
    building = grid_building(storeys=(3000,) * 3)
    loose = replace(building, slabs=tuple(replace(slab, diaphragm=False) for slab in building.slabs))
    found, rigid = structure(loose), structure(building)
    assert found.diaphragms == ()
    assert found.weight == pytest.approx(rigid.weight)
    assert rigid.periods[0] < found.periods[0] < 1.05 * rigid.periods[0]
    assert found.max_drift_ratio > rigid.max_drift_ratio
    monkeypatch.setattr(modes, "DENSE_LIMIT", 0)
    assert structure(loose).periods == pytest.approx(found.periods)


def test_a_column_through_two_storeys_is_measured_over_its_own_height():
    void = without(
        grid_building(), lambda m: "C3" in m.id and (m.level == "N1" or m.kind == "column"), lambda s: s.id == "L-B2-N1"
    )
    found = structure(
        replace(void, members=(*void.members, column("C-tall", 10_000.0, 9000.0, 0.0, 6000.0))), drift_at="columns"
    )
    assert len(found.storeys) == 2
    assert found.max_drift_ratio < 1.4 * structure(grid_building(), drift_at="columns").max_drift_ratio


def test_a_stair_landing_is_no_floor():
    building = without(grid_building(), lambda m: m.id in ("C-A1-N1", "C-B1-N1"))
    halves = [column(f"C-{x}-{z}", x, 0.0, z, z + 1500) for x in (0.0, 5000.0) for z in (0.0, 1500.0)]
    landing = beam("V-landing", (0.0, 0.0, 1500.0), (5000.0, 0.0, 1500.0))
    assert [s.top for s in structure(replace(building, members=(*building.members, *halves, landing))).storeys] == [
        3000,
        6000,
    ]


def test_rigid_zones_reach_the_faces():
    frame = frame_of(grid_building(columns=Rect(400, 600)), Seismic(rigid_zones=0.5))
    rigid = dict(zip((member.id for member in frame.members), frame.elements.rigid.tolist(), strict=True))
    assert rigid["V-A1-B1-N1"] == pytest.approx([100, 100])
    assert rigid["V-A1-A2-N1"] == pytest.approx([150, 150])
    assert rigid["C-A1-N2"] == [0, 225]


def test_stations_follow_statics_and_show_both_sides_of_a_point_load():
    analysis = analyse(irregular_building(1), settings())
    for member in irregular_building(1).members:
        forces = analysis.forces.members[member.id]
        dead = forces.effects.centre[0]
        assert forces.x[[0, -1]] == pytest.approx([0, member.length])
        slopes = np.concatenate([[0], np.cumsum(np.diff(forces.x) * (dead[1:, VZ] + dead[:-1, VZ]) / 2)])
        assert dead[:, MY] - dead[0, MY] == pytest.approx(slopes, abs=0.01 * np.abs(dead[:, MY]).max())
    forces = analyse(loaded(grid_building(), ((1250.0, 0.0, 3000.0), 4e4)), settings()).forces
    before, after = forces.members["V-A1-B1-N1"].effects.centre[0, forces.members["V-A1-B1-N1"].x == 1250, VZ]
    assert before - after == pytest.approx(4e4)
    assert (forces.members["C-A1-N1"].effects.centre[0, :, P] > 0).all()


def test_live_load_ranges_include_every_pattern_and_none():
    forces = analyse(grid_building((5000,) * 3), settings()).forces
    live = forces.cases.index("L")
    middle = forces.members["V-B2-C2-N1"].effects
    assert middle.low[live, 8, MY] < 0 < middle.high[live, 8, MY]
    total = sum(support.centre[live, 2] for support in forces.supports.values())
    assert 2 * total == pytest.approx(-1.8e-3 * 15_000 * 9000)


@pytest.mark.parametrize(
    ("spoil", "message", "named"),
    [
        (lambda b: replace(b, supports=()), "analysis.no_supports", "support"),
        (
            lambda b: replace(b, members=(*b.members, beam("V-air", (0.0, -3e3, 3e3), (4e3, -3e3, 3e3)))),
            "analysis.mechanism",
            "V-air",
        ),
        (
            lambda b: replace(b, members=(*b.members, beam("V-pin", (0.0, -2e3, 3e3), (0.0, 0.0, 3e3), **PINS))),
            "analysis.mechanism",
            "0.00, -2.00, 3.00",
        ),
        (lambda b: changed(b, lambda m: m.kind == "column" and m.level == "N2", **PINS), "analysis.mechanism", "N2"),
        (
            lambda b: changed(b, lambda m: m.id == "C-A1-N1", modifiers=Modifiers(iy=0)),
            "analysis.no_stiffness",
            "C-A1-N1",
        ),
        (lambda b: changed(b, lambda m: m.id == "C-A1-N1", kind="beam"), "analysis.no_axes", "C-A1-N1"),
        (lambda b: changed(b, lambda m: m.id == "C-A1-N1", end=(0.0, 0.0, 0.0)), "analysis.no_axes", "C-A1-N1"),
    ],
)
def test_a_frame_that_cannot_stand_is_refused_with_the_place(spoil, message, named):
    with pytest.raises(InputError, match=named) as refusal:
        analyse(spoil(grid_building()), settings())
    assert refusal.value.message.id == message


def test_a_joint_where_only_pins_meet_is_no_mechanism():
    pinned = changed(
        grid_building(),
        lambda m: (5000, 4500, 6000) in (m.start, m.end),
        start_releases=("my", "mz", "torsion"),
        end_releases=("my", "mz"),
    )
    assert analyse(pinned, settings()).verdict.failing == ()


def test_a_load_that_does_not_reach_the_ground_fails(monkeypatch):
    whole = model.gravity_loads(grid_building(), settings())
    monkeypatch.setattr(model, "gravity_loads", lambda *_: replace(whole, sets=whole.sets[:1]))
    assert {c.combination for c in analyse(grid_building(), settings()).verdict.failing} == {"L", "Lr"}


@pytest.mark.parametrize("building", [irregular_building(3), two_blocks(50)], ids=["irregular", "two blocks"])
def test_every_check_and_finding_has_its_words(building):
    analysis = analyse(building, settings("DES", site={"use_group": "IV"}))
    assert analysis.structures == analyse(building, settings("DES", site={"use_group": "IV"})).structures
    for finding in analysis.verdict.findings:
        assert finding.message.text("es") != finding.message.text("en")
    for one in analysis.verdict.checks:
        assert entries()[one.id]["es"]
        for step in steps(one.id):
            assert step.format(demand=one.demand, capacity=one.capacity, **one.inputs)
