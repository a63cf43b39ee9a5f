"""Against hand calculations on a square bay with rigid beams. Medellín on soil D has a plateau of 0.5625 g."""

import math
from dataclasses import replace

import numpy as np
import pytest

from bimnsr.analysis import analyse, drift_demands
from bimnsr.model.floors import Slab
from bimnsr.model.forces import MY, MZ, VY, VZ
from bimnsr.model.geometry import Outline
from bimnsr.model.members import Modifiers
from bimnsr.model.sections import Rect
from bimnsr.model.units import GRAVITY
from tests.analysis.seismic.layouts import (
    changed,
    check,
    column_stiffness,
    findings,
    loaded,
    shear_building,
    structure,
    without,
)
from tests.buildings import CONCRETE, beam, grid_building, settings
from tests.random_buildings import irregular_building
from tests.validation.cases.seismic_practice import tank_tower

PLATEAU = 0.5625
CLOSE = {"rel": 2e-4}


def spread(analysis, member, case):
    return analysis.forces.members[member].effects.spread[analysis.forces.cases.index(case)]


def test_one_storey_by_the_static_method():
    analysis = analyse(shear_building(), settings(seismic={"method": "static", "redundant": True}))
    (found,) = analysis.structures
    vs, k = PLATEAU * found.weight, column_stiffness()
    assert found.vs == pytest.approx((vs, vs))
    assert found.periods[0] == pytest.approx(2 * math.pi * math.sqrt(found.diaphragms[0].mass / (4 * k)), **CLOSE)
    assert found.max_drift_ratio == pytest.approx(vs / (4 * k) / 3000, **CLOSE)
    # The torque 0.05·B·Vs adds a twentieth to each column's Vs/4 along the force, and puts as much across it.
    forces = spread(analysis, "C-A1-N1", "EX")
    assert forces[0, [VY, VZ]] == pytest.approx(np.array([1.05, 0.05]) * vs / 4 / 5, **CLOSE)
    assert forces[:, MZ] == pytest.approx(forces[0, VY] * np.abs(np.linspace(-1500, 1500, 5)), abs=1e4)
    assert found.storeys[0].column_drift_ratio[0] == pytest.approx(
        math.hypot(1.05, 0.05) * found.max_drift_ratio, **CLOSE
    )


def test_the_frame_s_own_weight_is_in_the_mass():
    analysis = analyse(grid_building(), settings())
    (found,) = analysis.structures
    dead = -sum(support.centre[0, 2] for support in analysis.forces.supports.values())
    lower_halves = 9 * 450**2 * 1500 * 2400e-12
    assert found.weight == pytest.approx(dead)
    assert sum(d.mass for d in found.diaphragms) == pytest.approx(dead / GRAVITY - lower_halves, rel=5e-3)
    assert sum(mode.mass_shares[0] for mode in found.modes) == pytest.approx(1)


def test_rotational_masses_are_each_floor_s_own():
    first, second, third, _ = structure(grid_building(storeys=(3000,) * 4)).diaphragms
    assert first.polar_inertia == pytest.approx(third.polar_inertia)
    assert second.polar_inertia / second.mass == pytest.approx((10_000**2 + 9000**2) / 12, rel=0.25)


@pytest.mark.parametrize(("assumed", "share"), [([], 0.8), (["2P"], 0.9)])
def test_each_direction_is_scaled_on_its_own_and_its_drift_with_it(assumed, share):
    building = grid_building(storeys=(3000,) * 8, columns=Rect(300, 600), beams=Rect(300, 350))
    found, plain = structure(building, assume_irregularities=assumed), structure(building)
    for direction, shear in enumerate(found.base_shears):
        assert shear.period == pytest.approx(1.27 * 0.047 * 24**0.9)
        assert shear.computed_period > shear.period
        assert shear.vs == pytest.approx(0.48 / shear.period * found.weight)
        assert found.storeys[0].shear[direction] == pytest.approx(share * shear.vs)
    assert found.base_shears[0].scale != pytest.approx(found.base_shears[1].scale, rel=0.05)
    assert found.max_drift_ratio == pytest.approx(plain.max_drift_ratio * share / 0.8)


def test_drift_is_combined_mode_by_mode():
    # In a shear building the drift of each mode is its storey shear over the stiffness, and so is their combination.
    found = structure(shear_building((3000,) * 4))
    for storey in found.storeys:
        assert storey.drift_ratio[0] * 3000 == pytest.approx(storey.shear[0] / (4 * column_stiffness()), rel=1e-3)


def test_the_three_rules_on_a_symmetric_building():
    cqc, srss, added = (
        structure(shear_building((3000,) * 3), modal_combination=r) for r in ("cqc", "srss", "absolute")
    )
    shears = (
        np.array([mode.mass_shares[0] for mode in cqc.modes]) * PLATEAU * GRAVITY * sum(s.mass for s in cqc.storeys)
    )
    assert srss.base_shears[0].modal_shear == pytest.approx(np.linalg.norm(shears))
    assert added.base_shears[0].modal_shear == pytest.approx(shears.sum())
    assert cqc.base_shears[0].modal_shear == pytest.approx(np.linalg.norm(shears), rel=2e-3)
    assert cqc.modes[0].mass_shares[1] == pytest.approx(0, abs=1e-12)


def test_every_sign_of_both_directions_is_covered():
    analysis = analyse(irregular_building(0), settings())
    forces = analysis.forces.members["C-A1-N1"].effects
    dead, x, y = (analysis.forces.cases.index(case) for case in ("D", "EX", "EY"))
    combined = forces.combined(analysis.forces.factors(analysis.strength))
    for a, b in [(sx * p, sy * q) for p, q in ((1, 0.3), (0.3, 1)) for sx in (1, -1) for sy in (1, -1)]:
        effect = 0.9 * forces.centre[dead] + a * forces.spread[x] + b * forces.spread[y]
        assert ((combined.low <= effect + 1e-3) & (effect - 1e-3 <= combined.high)).all(axis=(1, 2)).any()


@pytest.mark.parametrize(
    ("index", "factor", "on_forces", "stable"),
    [(0.02, 1, 1, True), (0.09, 1, 1 / 0.784, True), (0.2, 1.25, 1.4, True), (0.31, 1 / 0.69, 1 / 0.69, False)],
)
def test_stability_index_and_p_delta(index, factor, on_forces, stable):
    # Q = P·Δ/(V·h) = P/(K·h). The forces take δs = 1/(1 − 2.4·Q), up to 1.4, where that is more.
    stiffness, building = 4 * column_stiffness(side=250), shear_building(columns=Rect(250, 250))
    extra = index * stiffness * 3000 - structure(building).storeys[0].load
    analysis = analyse(loaded(building, ((3000, 3000, 3000), extra)), settings(seismic={"method": "static"}))
    (found,) = analysis.structures
    assert found.storeys[0].stability == pytest.approx((index, index), **CLOSE)
    assert check(analysis, "seismic.stability").ok == stable
    assert found.max_drift_ratio == pytest.approx(factor * found.vs[0] / stiffness / 3000, **CLOSE)
    assert spread(analysis, "C-A1-N1", "EX")[0, VY] == pytest.approx(
        on_forces * 1.05 * found.vs[0] / 4 / found.r[0], **CLOSE
    )


def test_cracked_sections():
    found = structure(shear_building(), method="static", stiffness="cracked")
    assert found.max_drift_ratio == pytest.approx(
        0.7 * found.vs[0] / (4 * column_stiffness(cracking=0.7)) / 3000, **CLOSE
    )


def test_importance_may_leave_the_drift_but_never_the_forces():
    whole, eased = (
        analyse(grid_building(), settings(site={"use_group": "IV"}, seismic={"importance_in_drift": flag}))
        for flag in (True, False)
    )
    assert eased.structures[0].max_drift_ratio == pytest.approx(whole.structures[0].max_drift_ratio / 1.5)
    assert spread(eased, "C-A1-N1", "EX") == pytest.approx(spread(whole, "C-A1-N1", "EX"))


def test_damage_threshold():
    analysis = analyse(shear_building(), settings(site={"use_group": "III"}, seismic={"method": "static"}))
    (found,) = analysis.structures
    shear = analysis.hazard.ad * (1 + 8 * found.periods[0]) * found.weight
    ratio = math.hypot(1.05, 0.05) * shear / (4 * column_stiffness()) / 3000
    assert check(analysis, "seismic.threshold_drift").ratio == pytest.approx(ratio / 0.004, **CLOSE)
    assert all(c.id != "seismic.threshold_drift" for c in analyse(shear_building(), settings()).verdict.checks)


def test_a_torsional_irregularity_moves_the_drift_to_the_columns():
    found = structure(loaded(shear_building(), ((5000, 3000, 3000), 1e6)))
    assert found.storeys[0].drift_ratio == found.storeys[0].column_drift_ratio
    regular = structure(shear_building()).storeys[0]
    assert regular.drift_ratio < regular.column_drift_ratio
    assert structure(shear_building(), drift_at="columns").storeys[0].drift_ratio == regular.column_drift_ratio


def test_each_curve_of_a_site_is_checked():
    site = {"municipality": "Cali", "soil": None, "microzone": "5"}
    analysis = analyse(grid_building(storeys=(3000,) * 7), settings(site=site))
    (found,) = analysis.structures
    assert len({shear.curve for shear in found.base_shears}) == 2
    along_x = [shear.modal_shear * shear.scale for shear in found.base_shears if shear.direction == 0]
    assert min(along_x) < found.storeys[0].shear[0] == pytest.approx(max(along_x))


def test_diaphragm_forces():
    # As = 0.15·1.5 and heq = 9 m.
    found = structure(grid_building(storeys=(3000,) * 4))
    expected = [0.225 + (PLATEAU - 0.225) / 3, 0.225 + (PLATEAU - 0.225) * 2 / 3, PLATEAU, PLATEAU * 12 / 9]
    assert [d.acceleration[0] for d in found.diaphragms] == pytest.approx(expected)
    assert found.diaphragms[0].force[1] == pytest.approx(expected[0] * found.diaphragms[0].mass * GRAVITY)
    assert structure(grid_building(), "DES", assume_irregularities=["3P"]).diaphragms[0].connection_factor == 1.25


@pytest.mark.parametrize(("grade", "share"), [("DMO", 0.15), ("DES", 0.30)])
def test_vertical_action_at_the_tip_of_a_cantilever(grade, share):
    building, nodes = grid_building(), [(x, 4500.0, 3000.0) for x in (10_000.0, 11_000.0, 12_000.0)]
    building = replace(building, members=(*building.members, beam("K1", *nodes[:2]), beam("K2", *nodes[1:])))
    analysis = analyse(loaded(building, (nodes[1], 5e4)), settings(grade))
    dead = analysis.forces.members["K1"].effects.centre[0, 0, VZ]
    assert dead == pytest.approx(5e4 + 350 * 450 * 2000 * 2400e-12 * GRAVITY, rel=0.02)
    assert spread(analysis, "K1", "EV")[0, [VZ, MY]] == pytest.approx(share * dead * np.array([1, 2000]))
    assert all(c.factors.get("EV") == (1 if c.seismic else None) for c in analysis.strength)


def test_vertical_action_on_a_cantilever_slab():
    building = grid_building()
    slab = Slab("L-K", "N1", Outline.box(10_000, 0, 11_200, 9000), 3000.0, 120.0, "solid", CONCRETE)
    analysis = analyse(replace(building, slabs=(*building.slabs, slab)), settings())
    assert spread(analysis, "V-C1-C2-N1", "EV")[:, MY].max() > 0


def test_a_beam_between_two_others_is_no_cantilever_and_the_low_zone_has_no_vertical_action():
    secondary = without(grid_building(), lambda m: m.id.startswith(("C-B1", "C-B2", "C-B3")))
    assert "EV" not in analyse(secondary, settings()).forces.cases
    assert "EV" not in analyse(irregular_building(0), settings("DMI")).forces.cases


def test_minimum_wind_reaches_the_ground():
    # 0.4 kN/m² on 6 m by the upper half of the storey and a parapet of 1 m.
    analysis = analyse(shear_building(), settings())
    assert spread(analysis, "C-A1-N1", "W")[0, VY] == pytest.approx(0.4e-3 * 6000 * 2500 / 4, **CLOSE)


@pytest.mark.parametrize(("town", "grade", "r0"), [("DMI", "DMI", 2.5), ("DMO", "DMO", 5), ("DES", "DES", 7)])
def test_the_least_grade_of_the_zone_is_the_default(town, grade, r0):
    found = structure(grid_building(), town)
    assert (found.dissipation, found.r[0], found.overstrength) == (grade, r0, 3)


def test_detailing_may_be_higher_than_r0_asks_but_not_lower_than_the_zone_does():
    found = structure(grid_building(), "DMI", dissipation="DMO", r0=2.5)
    assert (found.dissipation, found.r) == ("DMO", (2.5, 2.5))
    assert not check(
        analyse(grid_building(), settings("DES", seismic={"dissipation": "DMO"})), "seismic.system_allowed"
    ).ok
    capped = analyse(grid_building(), settings(seismic={"r0": 7}))
    assert capped.structures[0].r == (5, 5)
    assert "seismic.r0_too_high" in findings(capped)


def test_an_elevated_tank_on_a_slender_frame_fails_its_drift_and_is_not_taken_for_a_building_in_silence():
    tower, site = (
        loaded(tank_tower(), ((1500, 1500, 10_130), 3.3e5)),
        {"municipality": "Villavicencio", "use_group": "IV"},
    )
    tower = without(tower, slabs=lambda slab: not slab.roof)
    analysis = analyse(tower, settings(site=site))
    assert not check(analysis, "seismic.drift", "S1/N2").ok
    assert "seismic.top_heavy" in findings(analysis)
    assert "seismic.top_heavy" not in findings(analyse(tower, settings(site=site, seismic={"r0": 2})))


def test_columns_without_beams_do_not_get_the_r0_of_a_frame():
    building = without(grid_building(storeys=(3000,)), lambda m: m.kind == "beam" and m.start[0] == m.end[0])
    analysis = analyse(building, settings())
    (found,) = analysis.structures
    assert [one.kind for one in found.resistance] == ["frame", "inverted_pendulum"]
    assert found.r == pytest.approx((1.25 * 0.75 * 2.5, 0.75 * 2.5))  # φr = 0.75 across, and A.3.2.5 along
    assert found.dissipation == "DES"
    assert "seismic.no_bays" in findings(analysis)
    moments = spread(analysis, "C-B2-N1", "EY")[:, MY]
    assert moments[-1] == pytest.approx(moments[0] / 2)


@pytest.mark.parametrize(("storeys", "allowed"), [(6, True), (7, False)])
def test_the_static_method_where_it_is_not_allowed_is_an_error(storeys, allowed):
    options = settings("DES", seismic={"method": "static", "assume_irregularities": ["2P"]})
    errors = [
        f.id
        for f in analyse(grid_building(storeys=(3000,) * storeys), options).verdict.findings
        if f.severity == "error"
    ]
    assert errors == ([] if allowed else ["seismic.static_not_allowed"])


def test_drift_demands_repeat_the_checks_and_tell_what_a_stiffer_member_would_give():
    building, options = irregular_building(2), settings(site={"use_group": "III"}, seismic={"method": "static"})
    demands, analysis = drift_demands(building, options), analyse(building, options)
    for storey in analysis.structures[0].storeys:
        worst = max(c.ratio for c in analysis.verdict.checks if c.member == storey.id)
        assert max(d.ratio for d in demands if d.storey == storey.id) == pytest.approx(worst)

    building = grid_building()
    options = settings(seismic={"method": "static"})
    before = drift_demands(building, options)[0]
    assert before.shares.sum() == pytest.approx(1, abs=1e-3)
    stiffer = changed(building, lambda m: m.kind == "beam", concrete=replace(CONCRETE, ec=1.01 * CONCRETE.ec))
    of_beams = before.shares[[m.kind == "beam" for m in building.members]].sum()
    assert 1 - drift_demands(stiffer, options)[0].ratio / before.ratio == pytest.approx(0.01 * of_beams, rel=0.02)
    rigid = changed(building, lambda m: True, modifiers=Modifiers(axial=1e6))
    assert np.abs(drift_demands(rigid, settings())[0].shares[:, 0]).max() < 1e-6
