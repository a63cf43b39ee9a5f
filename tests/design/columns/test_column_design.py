import math
from dataclasses import replace
from string import Formatter

import numpy as np
import pytest

from bimnsr.catalogue import entries, steps
from bimnsr.design import columns
from bimnsr.design.marks import element_types, marked
from bimnsr.model.findings import InputError
from bimnsr.model.forces import MY, Effects, EndStrength, P
from bimnsr.model.members import Modifiers
from bimnsr.model.sections import Circle, Ell, Rect, Tee
from bimnsr.model.walls import Wall
from tests.buildings import beam, grid_building
from tests.design.columns.column_frames import designed, frame, plain, singles, with_columns

SQUARE = Rect(450, 450)


def verticals_at(design, host, elevation):
    own = singles(bar for bar in design.bars if bar.host[:4] == host and bar.role in ("starter", "vertical"))
    return [bar for bar in own if bar.points[0][2] < elevation < bar.points[-1][2]]


def with_tie_beams(building):
    first = [b for b in building.beams if b.level == "N1"]
    ties = [beam(f"T{b.id}", (*b.start[:2], 0.0), (*b.end[:2], 0.0), Rect(300, 300), "tie_beam") for b in first]
    return replace(building, members=(*building.members, *ties))


def leaning(building):
    def lean(point):
        return point[0] + 0.15 * point[2] * (point[0] == 0), point[1], point[2]

    members = tuple(replace(m, start=lean(m.start), end=lean(m.end)) for m in building.members)
    return replace(building, members=members, slabs=())


def planted():
    grid = grid_building((3000, 3000), (4500,), beams=Rect(500, 600))
    members = tuple(member for member in grid.members if member.id != "C-B1-N1")
    return replace(grid, members=members, supports=tuple(s for s in grid.supports if s.at != (3000, 0, 0)))


FRAMES = {
    "oblong": ("DES", lambda: frame(Rect(350, 600), Rect(350, 600))),
    "circle": ("DES", lambda: frame(Circle(500), Circle(500))),
    "ell": ("DES", lambda: frame(Ell(700, 700, 300, 300))),
    "tee": ("DMO", lambda: frame(Tee(800, 600, 300, 300))),
    "turned": ("DMO", lambda: with_columns(frame(SQUARE, SQUARE), lambda m: replace(m, rotation=0.4))),
    "cranked": ("DES", lambda: frame(Rect(500, 500), SQUARE)),
    "cranked to a corner": ("DMO", lambda: frame(Rect(500, 500), SQUARE, flush=(-1, 1))),
    "dowelled": ("DMO", lambda: frame(Rect(650, 650), SQUARE)),
    "round on square": ("DMI", lambda: frame(Rect(500, 500), Circle(500))),
    "short storeys": ("DMO", lambda: frame(SQUARE, SQUARE, SQUARE, storeys=(1200, 3000, 600))),
    "tie beams": ("DES", lambda: with_tie_beams(frame(SQUARE))),
    "planted": ("DMO", planted),
}


@pytest.mark.parametrize("name", FRAMES)
def test_columns_pass_without_a_clash_and_within_their_cover(name):
    grade, build = FRAMES[name]
    assert designed(build(), grade).faults() == set()


def test_an_inclined_column_has_its_bars_along_it():
    design = designed(leaning(frame(SQUARE, SQUARE)))
    assert design.faults() <= {"bars.cover"}
    for bar in verticals_at(design, "C-A1", 3000):
        (x0, _, z0), (x1, _, z1) = bar.points[:2]
        assert (x1 - x0) / (z1 - z0) == pytest.approx(0.15)


def test_a_narrowing_of_25_mm_is_cranked_and_one_of_100_mm_takes_dowels():
    def dowels(lower):
        return len([bar for bar in verticals_at(designed(frame(lower, SQUARE)), "C-A1", 3000) if bar.role == "starter"])

    assert dowels(Rect(500, 500)) == 0
    assert dowels(Rect(650, 650)) >= 8


def test_a_column_wider_than_the_one_below_asks_that_one_to_grow():
    check = designed(frame(Rect(400, 400), Rect(600, 600))).check("column.seat", "C-A1-N1")
    assert (check.ok, check.grow) == (False, "both")


@pytest.mark.parametrize(("grade", "side", "clause"), [("DMO", 200, "C.21.3.5.1"), ("DES", 250, "C.21.6.1.1")])
def test_a_column_under_the_least_size_gets_bars_and_fails(grade, side, clause):
    design = designed(frame(Rect(side, 400)), grade)
    check = design.check("column.least_side", "C-A1-N1")
    assert (check.ok, check.clause, check.grow) == (False, clause, "b")
    assert len(verticals_at(design, "C-A1", 100)) >= 4


def test_a_column_with_no_room_for_a_cage_fails():
    assert "column.bars" in designed(frame(Rect(140, 300)), "DMI").faults()


def test_equal_columns_share_one_type_and_have_round_lengths_and_spacings():
    design = designed(grid_building())
    assert len([kind for kind in element_types(design.building, marked(design.bars)) if kind.kind == "column"]) == 1
    assert {bar.length % 50 for bar in design.bars if bar.role in ("starter", "vertical")} == {0}
    between_joints = [bar for bar in design.bars if bar.role == "hoop" and 0 < bar.points[0][2] < 2500]
    assert {round(bar.spacing, 3) % 10 for bar in between_joints if bar.count > 2} == {0}


def test_confinement_of_a_400_mm_column_by_hand():
    # bc = 320, Ag/Ach = 1.5625: Ash = 0.2 × 0.5625 × 100 × 320 × 28/420 = 240 mm², against four #3 legs.
    fixed = {"members": ["columns"], "size": "#6", "count": 12, "hoop_size": "#3", "end_spacing": "10 cm"}
    design = designed(frame(Rect(400, 400)), column_bars=[fixed])
    check = design.check("column.confinement.DMO", "C-A1-N1")
    assert (check.demand, check.capacity) == pytest.approx((240, 284), rel=1e-3)
    # so = min(8 × 19.1, 16 × 9.5, 400/3, 150)
    assert design.check("column.hoop_spacing.DMO", "C-A1-N1").capacity == pytest.approx(400 / 3)
    # Po = 0.85 × 28 × (160 000 − 3408) + 420 × 3408 = 5158.2 kN, times 0.75 × 0.65
    assert design.check("column.compression", "C-A1-N1").capacity == pytest.approx(2514.6e3, rel=0.03)


def test_circular_hoops_by_hand():
    # Dc = 420: ρs,min = 0.45 × (500²/420² − 1) × 28/420 = 1.2517 %, and ρs = 4 × 129/(420 × 100) = 1.2286 %.
    fixed = {"members": ["columns"], "hoop_size": "#4", "end_spacing": 100}
    check = designed(frame(Circle(500)), column_bars=[fixed]).check("column.circular_hoops.DMO", "C-A1-N1")
    assert (check.demand, check.capacity) == pytest.approx((0.012517, 0.012286), rel=3e-3)
    assert (check.ok, check.clause) == (False, "C.21.3.5.5")


def test_fixed_bars_are_placed_as_given_and_verified():
    fixed = [
        {"members": ["columns"], "size": "#7", "along_b": 3, "along_h": 4},
        {"members": ["C-A1-N1"], "size": "#4", "middle_spacing": 300},
    ]
    design = designed(frame(SQUARE), column_bars=fixed)
    assert [bar.size.name for bar in verticals_at(design, "C-B2", 100)] == ["#7"] * 10
    assert [bar.size.name for bar in verticals_at(design, "C-A1", 100)] == ["#4"] * 10
    failing = design.verdict().failing
    assert {check.member for check in failing} == {"C-A1-N1"}
    assert {"C.21.3.5.2", "C.21.3.5.11"} <= {check.clause for check in failing}


@pytest.mark.parametrize(
    ("section", "entry", "message"),
    [
        (SQUARE, {"members": ["V-A1-B1-N1"]}, "column_bars.unknown"),
        (SQUARE, {"members": ["columns"], "count": 7}, "column_bars.count"),
        (SQUARE, {"members": ["columns"], "count": 8, "along_b": 4, "along_h": 4}, "column_bars.count"),
        (Circle(500), {"members": ["columns"], "along_b": 3}, "column_bars.faces"),
    ],
)
def test_fixed_bars_that_make_no_sense_are_refused(section, entry, message):
    with pytest.raises(InputError) as refusal:
        designed(frame(section), column_bars=[entry])
    assert refusal.value.message.id == message


def test_unbraced_length_runs_through_a_level_with_beams_only_the_other_way():
    building = frame(Rect(300, 300), Rect(300, 300))
    kept = tuple(m for m in building.members if m.kind == "column" or m.level == "N2" or m.start[0] == m.end[0])
    check = designed(replace(building, members=kept, slabs=building.slabs[1:]), "DMI").check(
        "column.slenderness", "C-A1-N1"
    )
    assert (check.inputs["klu"][0], check.grow) == (5500, "b")
    # EI = 0.4 × 24 870 × 300⁴/12 / (1 + βdns), with βdns between 0 and 1: Pc = π² EI / 5500²
    assert 1095e3 <= check.inputs["Pc"][0] <= 2191e3
    pu, pc, cm = (check.inputs[name][0] for name in ("Pu", "Pc", "Cm"))
    assert check.inputs["delta"][0] == pytest.approx(cm / (1 - pu / (0.75 * pc)))


def test_a_storey_between_the_two_stability_limits_counts_its_sway_magnifier():
    design = plain("DMI")
    structure = design.analysis.structures[0]
    storeys = tuple(replace(storey, stability=(0.08, 0.0)) for storey in structure.storeys)
    swaying = replace(design, analysis=replace(design.analysis, structures=(replace(structure, storeys=storeys),)))
    # With factored loads and cracked sections Q = 0.08 × 1.2 / 0.5 = 0.192.
    assert swaying.check("column.slenderness", "C-A1-N1").inputs["delta_s"][0] == pytest.approx(1 / 0.808)


def test_a_pedestals_forces_are_verified():
    design = plain("DMO")
    centre = np.zeros((len(design.analysis.forces.cases), 6))
    centre[design.analysis.forces.cases.index("D"), [P, MY]] = 100e3, 400e6
    forces = replace(design.analysis.forces, pedestals={(0.0, 0.0, 0.0): Effects(centre, np.zeros_like(centre))})
    check = replace(design, analysis=replace(design.analysis, forces=forces)).check("column.bending", "C-A1-N1")
    assert (check.ok, check.demand) == (False, pytest.approx(1.4 * 400e6))


def test_starters_without_a_footing_are_not_passed():
    design = plain("DMO")
    assert "column.no_footing" in replace(design, building=replace(design.building, footings=())).faults()


@pytest.mark.parametrize(
    ("top", "structural", "outcome"), [(900, False, True), (2100, False, None), (2100, True, False)]
)
def test_a_wall_of_partial_height_makes_a_column_captive(top, structural, outcome):
    wall = Wall("M1", (0, 0), (2000, 0), 0, top, 150, structural=structural)
    verdict = designed(replace(frame(SQUARE), walls=(wall,))).verdict()
    checks = [check for check in verdict.checks if check.id == "column.captive_shear"]
    assert [(c.member, c.inputs["ln"][0], c.ok) for c in checks] == [("C-A1-N1", 2500 - top, outcome)] * (
        outcome is not None
    )
    assert ("column.captive" in {finding.id for finding in verdict.findings}) == (outcome is None)


def test_columns_under_a_discontinuity_take_overstrength_and_full_confinement():
    design = designed(planted(), seismic={"assume_irregularities": ["4A"]})
    verdict = design.verdict()
    carrying = next(finding.members for finding in verdict.findings if finding.id == "column.transfer")
    assert {"C-A1-N1", "C-C1-N1"} <= set(carrying)
    assert all(member.endswith("N1") for member in carrying)
    checks = {check.id for check in verdict.checks if check.member == "C-A1-N1"}
    assert "column.confinement.DES" in checks
    assert not {"column.middle_spacing.DES", "column.middle_spacing.DMO"} & checks
    assert design.faults() == set()


def test_stronger_beams_bring_heavier_columns_until_none_will_do():
    def outcome(moment):
        design = designed(frame(SQUARE, SQUARE), beam_end=EndStrength(moment, moment))
        check = design.check("joint.strong_column", "C-A1-N1")
        assert check.demand == pytest.approx(1.2 * moment)
        return sum(bar.size.area for bar in verticals_at(design, "C-A1", 3000)), check.ok

    (light, _), (heavy, passes), (_, hopeless) = map(outcome, (100e6, 450e6, 1500e6))
    assert (heavy > 1.5 * light, passes, hopeless) == (True, True, False)


@pytest.mark.parametrize(("ignored", "ok"), [(["C-B2-N1"], True), (["C-B2-N1", "C-B3-N1"], False)])
def test_a_tenth_of_a_dmo_storeys_columns_may_be_weak_if_the_analysis_ignores_them(ignored, ok):
    def weakened(member):
        small = member.resized(Rect(250, 250)) if member.id[:4] in {name[:4] for name in ignored} else member
        return replace(small, modifiers=Modifiers(iy=0.01, iz=0.01)) if member.id in ignored else small

    verdict = designed(with_columns(grid_building((4000,) * 2, (4000,) * 3), weakened)).verdict()
    assert [(c.member, c.ok) for c in verdict.checks if c.id == "joint.weak_share"] == [(name, ok) for name in ignored]


def test_the_diagram_agrees_with_the_check():
    design = plain("DES")
    arguments = (design.building, design.bars, design.analysis, design.settings)
    (diagram,) = columns.interaction_diagrams(*arguments, ["C-A1-N1"])
    check = design.check("column.bending", "C-A1-N1")
    assert math.hypot(*diagram.governing[1:]) == pytest.approx(check.demand)
    assert diagram.ratio == pytest.approx(check.ratio)
    assert max(axial for _, axial in diagram.about_y) == design.check("column.compression", "C-A1-N1").capacity
    assert (diagram.steel_required, diagram.steel_supplied) == pytest.approx((0.01 * 450**2, 12 * 284))


def test_strengths_are_equal_both_ways_in_a_square_column():
    design = plain("DMO")
    foot, _ = columns.strengths(design.building, design.bars, design.analysis)["C-A1-N1"]
    assert [foot.my_negative, foot.mz_positive, foot.mz_negative] == pytest.approx([foot.my_positive] * 3, rel=1e-3)
    # With little axial force, Mn is close to 0.5·Ast·fy times a lever arm of 0.8 h.
    assert foot.my_positive == pytest.approx(0.5 * 3408 * 420 * 0.8 * 450, rel=0.15)


@pytest.mark.parametrize("grade", ["DMI", "DMO", "DES"])
def test_every_check_has_its_wording_and_the_inputs_of_its_steps(grade):
    for check in plain(grade).verdict().checks:
        assert check.id in entries()
        named = {name for step in steps(check.id) for _, name, _, _ in Formatter().parse(step) if name}
        assert named <= {*check.inputs, "demand", "capacity"}, check.id
