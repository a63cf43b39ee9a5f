import random
from dataclasses import replace
from functools import cache

import pytest
from pytest import approx

from bimnsr.design import non_structural
from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.design.shapes import repeated
from bimnsr.exporters.report.figures.building import perspective
from bimnsr.model.bars import Bar
from bimnsr.model.bodies import components
from bimnsr.model.findings import InputError
from bimnsr.model.masonry_shapes import designed_panels, panels
from bimnsr.model.walls import WallOpening
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import settings
from tests.masonry_jobs import WALLS, frame_with, partition


def design(walls=WALLS, placed=(), grade="DMO", **tables):
    (building, analysis), given = frame_with(walls, grade), settings(grade, **tables)
    building, bars, findings = non_structural.reinforce(building, analysis, given, placed)
    return building, bars, analysis, given, {finding.id: finding for finding in findings}


usual = cache(design)


def of(building, name):
    return [panel for panel in panels(building) if panel.wall.id == name]


def assert_sound(building, bars, analysis, given, placed=()):
    assert not non_structural.verify(building, bars, analysis, given).failing
    assert not clashes([*placed, *bars])
    assert not verify_cover(building, bars, given).failing


def test_usual_walls_are_all_designed_and_told_apart():
    building, bars, analysis, given, findings = usual()
    assert_sound(building, bars, analysis, given)
    assert list(findings) == ["non_structural.basis"]
    kinds = {name: [(p.role, p.support) for p in of(building, name)] for name in ("FRONT", "ROOM", "ROOF")}
    assert kinds == {
        "FRONT": [("facade", support) for support in ("held", "free", "spanning", "held")],
        "ROOM": [("partition", support) for support in ("held", "spanning", "held")],
        "ROOF": [("parapet", "free")],
    }
    assert {bar.host for bar in bars} == {part.id for part in components(building) if part.kind == "partition"}


def test_the_masonry_stops_a_gap_short_of_the_columns_and_at_the_soffit():
    first, _, last = of(usual()[0], "ROOM")
    assert (first.near, last.far, first.top) == (225 + first.gap, 5000 - 225 - first.gap, 6000 - 450)


def test_the_force_on_the_roof_parapet_by_hand():
    # Medellín on soil D: Sa = 2.5·0.15·1.5, and at the top ax = Sa / 0.75.
    building, bars, analysis, given, _ = usual()
    action = of(building, "ROOF")[0].action
    assert (action.ax, action.ap, action.rp, action.coefficient) == approx((0.75, 2.5, 1.5, 1.25))
    checks = non_structural.verify(building, bars, analysis, given).checks
    (check,) = (c for c in checks if c.id == "partition.cantilever" and c.member == "ROOF/1")
    assert check.demand == approx(check.inputs["q"][0] * 1100**2 / 2)


def test_a_hurricane_governs_the_facade_and_not_the_partition():
    building, bars, analysis, given, _ = design(WALLS[:2], wind={"region": 6})
    checks = non_structural.verify(building, bars, analysis, given).checks
    cases = {c.member.partition("/")[0]: c.combination for c in checks if c.id == "partition.flexure"}
    assert cases == {"FRONT": "Viento", "ROOM": "Fp"}


def test_anchors_are_drilled_between_the_bars_that_are_there():
    size = BAR_SIZES["#4"]
    across = repeated(Bar("V", "hoop", size, 420, ((90, 4000, 2950), (90, 5000, 2950))), 50, (100, 0, 0))
    placed = (across, Bar("V", "top", size, 420, ((0, 4500, 2935), (5000, 4500, 2935))))
    assert clashes([*placed, *usual()[1]])
    building, bars, analysis, given, _ = design(WALLS[1:2], placed)
    assert len(designed_panels(building)) == 3
    assert_sound(building, bars, analysis, given, placed)


@pytest.mark.parametrize(
    ("wall", "reason"),
    [
        (partition("W", (500, 2000), (4000, 2000), thickness=70.0), "thin"),
        (partition("W", (500, 2000), (4000, 2000), thickness=90.0), "slender"),
        (partition("W", (500, 2000), (600, 2000)), "narrow"),
        (partition("W", (500, -3000), (4000, -3000), top=4000.0), "unfounded"),
        (partition("W", (500, 2000), (4000, 2000), material="concrete"), "concrete"),
    ],
)
def test_what_cannot_be_designed_is_named_in_one_warning(wall, reason):
    building, bars, _, _, findings = design([wall])
    assert not bars
    assert [panel.omitted for panel in panels(building)] == [reason]
    assert (findings["not_designed.panels"].severity, findings["not_designed.panels"].members) == ("warning", ("W",))


def test_a_slender_wall_is_told_the_thickness_that_it_needs():
    findings = design([partition("W", (500, 2000), (4000, 2000), thickness=90.0)])[-1]
    assert "10 cm" in findings["not_designed.panels"].message.text()  # 2,880 / 30


def test_a_light_wall_gets_its_force_and_its_gap_and_no_bars():
    _, bars, _, _, findings = design([partition("W", (500, 4000), (4000, 4000), material="light")])
    assert not bars
    assert findings["not_designed.light_walls"].message.values["pressure"] == approx(0.75 / 1.5 * 0.5)


def test_a_wall_on_the_ground_gets_a_plinth():
    building, bars, analysis, given, findings = design([partition("W", (500, 2000), (4000, 2000), 0.0, 3000.0)])
    assert "non_structural.plinths" in findings
    assert perspective(building, (70, 50)) == perspective(replace(building, masonry=()), (70, 50))
    assert_sound(building, bars, analysis, given)


def test_another_designer_may_take_them():
    building, bars, _, _, findings = design(non_structural={"design": False})
    assert (building.masonry, bars, list(findings)) == ((), (), ["non_structural.by_others"])


def test_typical_elements_are_checked_at_each_level_and_add_no_bars():
    typical = [{"kind": "partition"}, {"kind": "parapet", "thickness": 15}]
    building, bars, analysis, given, _ = design((), non_structural={"typical": typical})
    verdict = non_structural.verify(building, bars, analysis, given)
    assert not bars
    assert not verdict.failing
    assert {check.member for check in verdict.checks} == {"DIV1-N0", "DIV1-N1", "ANT2-N2"}


def test_a_typical_element_that_cannot_work_is_an_error():
    findings = design((), non_structural={"typical": [{"kind": "parapet", "height": 2.5}]})[-1]
    assert findings["non_structural.typical_fails"].severity == "error"


@pytest.mark.parametrize(("level", "said"), [("Azotea", "Azotea"), ("N2", "height")])
def test_a_typical_element_with_no_storey_is_refused(level, said):
    with pytest.raises(InputError, match=said):
        design((), non_structural={"typical": [{"kind": "partition", "levels": [level]}]})


def with_end(bar, end, dz):
    points = list(bar.points)
    points[end] = (*points[end][:2], points[end][2] + dz)
    return replace(bar, points=tuple(points))


def is_dowel(bar):
    return bar.role == "anchor" and bar.points[0][2] > 5000


def is_starter(bar):
    return bar.role == "anchor" and not is_dowel(bar)


def gone(_):
    return None


def wire_sized(bar):
    return replace(bar, size=replace(bar.size, diameter=5.1, area=20.0))


SABOTAGE = {
    "no bars": ("ROOM/3", lambda bar: True, gone, "spacing", "D.7.3.2"),
    "thin verticals": ("ROOM/3", lambda bar: bar.role == "vertical", wire_sized, "flexure", "A.9.5.7"),
    "short verticals": ("ROOM/3", lambda b: b.role == "vertical", lambda b: with_end(b, 1, -500), "spacing", "D.7.3.2"),
    "no starters": ("ROOM/3", is_starter, gone, "foot_anchor", "A.9.4.5"),
    "short laps": ("ROOM/3", is_starter, lambda bar: with_end(bar, 1, -200), "lap", "D.4.2.5.3"),
    "no dowels": ("FRONT/1", is_dowel, gone, "top_anchor", "A.9.4.10"),
    "thin dowels": ("FRONT/1", is_dowel, wire_sized, "dowel", "A.9.4.10"),
    "shallow dowels": ("FRONT/1", is_dowel, lambda bar: with_end(bar, 1, -85), "top_anchor", "A.9.4.10"),
    "short dowels": ("FRONT/1", is_dowel, lambda bar: with_end(bar, 0, 80), "dowel_reach", "A.9.4.5"),
    "no wires": ("ROOM/3", lambda bar: bar.role == "horizontal", gone, "between_cells", "A.9.5.7"),
    "shallow parapet": (
        "ROOF/1",
        lambda b: b.role == "anchor",
        lambda b: with_end(b, 0, 230),
        "anchor_tension",
        "C-D.5",
    ),
    "no lintel bar": ("ROOM/2", lambda bar: bar.size.diameter > 4, gone, "lintel", "D.5.6.2"),
}


@pytest.mark.parametrize("name", SABOTAGE)
def test_spoiled_bars_are_named_by_their_clause(name):
    host, chosen, spoil, check, clause = SABOTAGE[name]
    building, bars, analysis, given, _ = usual()
    spoiled = [spoil(bar) if bar.host == host and chosen(bar) else bar for bar in bars]
    failing = non_structural.verify(building, [bar for bar in spoiled if bar], analysis, given).failing
    assert (host, f"partition.{check}", clause) in {(c.member, c.id, c.clause) for c in failing}


def test_a_frame_that_sways_more_closes_the_gap():
    building, bars, analysis, given, _ = usual()
    (structure,) = analysis.structures
    storeys = tuple(replace(storey, drift_ratio=(0.02, 0.02)) for storey in structure.storeys)
    softer = replace(analysis, structures=(replace(structure, storeys=storeys),))
    failing = {check.id for check in non_structural.verify(building, bars, softer, given).failing}
    assert failing == {"partition.gap", "partition.slide"}


def test_the_best_grade_refuses_shallow_anchors():
    building, bars, analysis, given, _ = design(WALLS[1:2], non_structural={"performance": "superior"})
    assert_sound(building, bars, analysis, given)
    shallow = [with_end(bar, 0, 10) if is_starter(bar) else bar for bar in bars]
    assert {c.clause for c in non_structural.verify(building, shallow, analysis, given).failing} == {"A.9.4.9.2"}


def odd_walls(seed, count):
    """Skew, tiny, doubled, floating, through columns and floors, and with openings anywhere."""
    draw = random.Random(seed)
    for number in range(count):
        x, y = draw.choice([0, 5000, draw.uniform(-500, 10_000)]), draw.choice([0, 4500, draw.uniform(-500, 9000)])
        length = draw.choice([60, 400, draw.uniform(500, 9000), draw.uniform(2000, 5000)])
        dx, dy = draw.choice([(1, 0), (0, 1), (1, 0), (0, 1), (0.6, 0.8), (0.9998, 0.02)])
        bottom = draw.choice([0.0, 3000.0, 3000.0, 3050.0, 4000.0, 6000.0])
        top = bottom + draw.choice([300, 1100, 2700, 3000, 3000, 6000])
        starts = [draw.uniform(0, length) for _ in range(draw.randrange(3))]
        sills = [bottom + draw.choice([0, 300, 900, 1800]) for _ in starts]
        openings = tuple(
            WallOpening(
                start, min(start + draw.choice([200, 900, 2400]), length), sill, sill + draw.choice([400, 1200, 2100])
            )
            for start, sill in zip(starts, sills, strict=True)
        )
        end, thickness = (x + dx * length, y + dy * length), draw.choice([90.0, 100.0, 120.0, 150.0, 250.0])
        yield partition(f"W{number}", (x, y), end, bottom, top, thickness, openings=openings)


@pytest.mark.parametrize("seed", range(2))
def test_odd_walls_get_bars_that_fit_or_are_named(seed):
    walls = list(odd_walls(seed, 25))
    building, bars, analysis, given, findings = design(walls)
    assert_sound(building, bars, analysis, given)
    named = {member for finding in findings.values() for member in finding.members}
    assert len(designed_panels(building)) > 10
    assert {panel.wall.id for panel in designed_panels(building)} | named == {wall.id for wall in walls}


def test_the_gap_is_for_the_column_that_drifts_most():
    building, bars, analysis, given, _ = usual()
    (structure,) = analysis.structures
    storeys = tuple(replace(storey, column_drift_ratio=(0.0, 0.02)) for storey in structure.storeys)
    twisting = replace(analysis, structures=(replace(structure, storeys=storeys),))
    assert {c.demand for c in non_structural.verify(building, bars, twisting, given).failing} == {0.02 * 3000}


def checks_of(name, building, bars, analysis, given, _):
    return {c.id: c for c in non_structural.verify(building, bars, analysis, given).checks if c.member == name}


def test_the_dowel_of_a_facade_bends_under_three_times_fp():
    checks = checks_of("FRONT/1", *usual())
    assert checks["partition.dowel"].demand == approx(3.0 * checks["partition.shear"].demand)


def test_the_moment_of_the_parapet_on_its_beam_by_hand():
    check, action = checks_of("ROOF/1", *usual())["partition.floor_moment"], of(usual()[0], "ROOF")[0].action
    assert check.demand == approx(1.25 * action.weight * 1100**2 / 2)
    (beam,) = (beam for beam in usual()[0].beams if beam.id == "V-A1-B1-N2")
    b, h = beam.section.b, beam.section.h
    torque = 0.6 * 0.33 * beam.concrete.fc**0.5 * (b * h) ** 2 / (2 * (b + h))
    assert check.capacity == approx(2 * torque / 5000, rel=0.1)  # its body may stop at the columns


def test_a_tall_parapet_on_a_thin_slab_is_not_designed():
    # With Rp = 3, m = 0.625 · 3.7 kPa · 2.2² / 2 = 5.6 kN·m/m, and the 12 cm slab takes 0.6 · 0.42 · √28 · 2400 = 3.2.
    building = design([partition("W", (1000, 2000), (4000, 2000), 6000.0, 8200.0, 200.0)])[0]
    assert [panel.omitted for panel in panels(building)] == ["weak_floor"]


COLUMNS = {"reinforcement": "columns"}
confined = cache(lambda: design(non_structural=COLUMNS))


def test_confining_columns_hold_the_usual_walls():
    building, bars, analysis, given, findings = confined()
    assert_sound(building, bars, analysis, given)
    assert list(findings) == ["non_structural.basis", "non_structural.weight_of_units"]
    assert {bar.host for bar in bars if bar.role == "hoop"} == {
        p.id for p in panels(building) if p.support != "spanning"
    }


def test_a_confining_column_by_hand():
    # 12 by 25 cm with two No.3 at each face, 20 + 6.4 + 4.75 + 2.3 mm from it: a = 142 · 420 / (0.85 · 17.5 · 250).
    check = checks_of("ROOM/3", *confined())["partition.column_flexure"]
    assert check.capacity == approx(0.9 * 142 * 420 * (86.5 - 16.04 / 2), rel=0.005)
    assert check.demand == approx(check.inputs["q"][0] * 2550**2 / 8)


def is_vertical(bar):
    return bar.role == "vertical"


@pytest.mark.parametrize(
    ("host", "chosen", "spoil", "check"),
    [
        ("ROOM/3", is_vertical, gone, "spacing"),
        ("ROOM/3", is_vertical, wire_sized, "column_ratio"),
        ("ROOM/3", lambda bar: is_vertical(bar) and bar.points[0][1] > 4500, gone, "column_flexure"),
        ("ROOM/3", lambda bar: is_vertical(bar) and bar.points[0][1] > 4500, gone, "column_bars"),
        ("ROOM/3", lambda bar: bar.role == "hoop", lambda bar: replace(bar, count=5), "column_hoops"),
        ("ROOM/3", is_starter, gone, "foot_anchor"),
        ("ROOM/3", is_starter, lambda bar: with_end(bar, 1, -200), "lap"),
        ("ROOM/3", is_dowel, gone, "top_anchor"),
        ("ROOM/3", lambda bar: bar.role == "horizontal", gone, "between_cells"),
        ("ROOF/1", lambda bar: bar.role == "anchor", wire_sized, "column_flexure"),
    ],
)
def test_spoiled_confining_columns_are_named(host, chosen, spoil, check):
    building, bars, analysis, given, _ = confined()
    spoiled = [spoil(bar) if bar.host == host and chosen(bar) else bar for bar in bars]
    failing = non_structural.verify(building, [bar for bar in spoiled if bar], analysis, given).failing
    assert (host, f"partition.{check}") in {(c.member, c.id) for c in failing}


def test_odd_walls_get_confining_columns_that_fit():
    building, bars, analysis, given, _ = design(list(odd_walls(2, 25)), non_structural=COLUMNS)
    assert_sound(building, bars, analysis, given)
    assert len(designed_panels(building)) > 5


def test_a_dowel_near_the_face_bursts_it():
    building, bars, analysis, given, _ = usual()
    # Vb = 0.6 · 8^0.2 · √(9.5 · 8) · 60^1.5 for a No.3 in the middle of 12 cm.
    check = checks_of("ROOM/3", *usual())["partition.dowel_breakout"]
    assert check.capacity == approx(0.75 * 0.7 * 0.6 * 8**0.2 * (9.5 * 8) ** 0.5 * 60**1.5)
    aside = [replace(b, points=tuple((x, y + 35, z) for x, y, z in b.points)) if is_dowel(b) else b for b in bars]
    assert "partition.dowel_breakout" in {c.id for c in non_structural.verify(building, aside, analysis, given).failing}
