import math
from dataclasses import replace

import pytest

from bimnsr.catalogue import entries
from bimnsr.design import walls
from bimnsr.model.geometry import Outline
from bimnsr.model.wall_shapes import wall_components
from tests.buildings import settings
from tests.loaded_walls import STOREY, Designed, analysed, designed, on_raft, stack, turned

LINE = [(0, 0), (4000, 0)]
BOX = [(0, 0), (4000, 0), (4000, 2500), (0, 2500), (0, 0)]
DOOR = (1500, 2400, 0, 2100)
TWO = range(2)
MESH = {"web_steel": "mesh"}
PLANS = {
    "confined": (stack("A", LINE, 250, range(4)), {"grade": "DES", "axial": 1.1, "shear": 0.25}),
    "turned box with a door": (turned(stack("A", BOX, storeys=TWO, openings=[DOOR]), 117), {}),
    "holes": (stack("A", LINE, storeys=TWO, openings=[(1200, 1600, 1000, 1400), (2600, 2750, 2200, 2350)]), {}),
    "row of windows": (
        stack("A", [(0, 0), (6000, 0)], 150, TWO, [(x, x + 1200, 900, 2100) for x in (600, 2400, 4200)]),
        {"grade": "DMI", "shear": 0.05, "coupling": 0.1},
    ),
    "door at the end": (stack("A", LINE, 250, [0], [(0, 800, 0, 2100)]), {}),
    "skew corner": (stack("A", [(0, 0), (3000, 0), (4500, 1500)], storeys=TWO), {}),
    "skew branch": (stack("A", LINE, storeys=TWO) + stack("B", [(2000, 0), (3000, 1800)], storeys=TWO), {}),
    "thinner above": (stack("A", LINE, 250, [0]) + stack("A", LINE, 150, [1]), {}),
    "shorter above": (stack("A", LINE, 200, [0]) + stack("A", [(0, 0), (2700, 0)], 200, [1]), {}),
    "step in line": (stack("A", LINE, 250, TWO) + stack("B", [(4000, 0), (6000, 0)], 150, TWO), {}),
    "one door": (stack("A", LINE, 200, [0, 2]) + stack("A", LINE, 200, [1], [DOOR]), {}),
    "wall piers": (
        stack("A", [(0, 0), (5000, 0)], 250, TWO, [(500, 1500, 0, 2200), (2400, 3400, 0, 2200)]),
        {"shear": 0.03},
    ),
    "thin cross": (stack("A", LINE, 150, [0]) + stack("B", [(2000, -1500), (2000, 1500)], 100, [0]), {"grade": "DMI"}),
    "thick corner": (stack("A", [(0, 0), (3000, 0), (3000, 3000)], 400, TWO), {"grade": "DES", "axial": 2.5}),
    "very thick": (
        stack("A", LINE, 300, TWO) + stack("B", [(2000, 0), (2000, 3000)], 550, TWO),
        {"grade": "DES", "axial": 2.5, "shear": 0.3},
    ),
    "mesh": (stack("A", LINE, 120) + stack("B", [(2000, 0), (2000, 3000)], 120), {"walling": MESH, "shear": 0.05}),
    "mesh by a door": (stack("A", LINE, 150, [0], [DOOR]), {"grade": "DMI", "walling": MESH}),
    "one mesh on two": (stack("A", LINE, 150, [0]) + stack("A", LINE, 120, [1]), {"walling": MESH}),
    "longer than a bar": (stack("A", [(0, 0), (15000, 0)], 150, [0]), {"shear": 0.8}),
}


@pytest.mark.parametrize("name", PLANS)
def test_walls_pass_and_their_bars_fit(name):
    standing, options = PLANS[name]
    design = designed(standing, **options)
    assert not design.failing
    assert not design.placing.failing
    assert not design.placing.findings
    assert all(finding.severity != "error" for finding in design.verdict.findings)
    assert {bar.host for bar in design.bars} == {wall.id for wall in standing}
    assert all(min(bar.straights) >= 0 and bar.length <= 12_000 for bar in design.bars)
    assert {check.id for check in design.verdict.checks} <= entries().keys()


def test_steel_does_not_grow_upward():
    design = designed(stack("A", LINE, storeys=range(6)), shear=0.2)
    areas = [design.check("wall.compression", f"A0-{storey}").inputs["Ast"][0] for storey in range(1, 7)]
    assert areas == sorted(areas, reverse=True)
    assert areas[0] > 1.5 * areas[-1]


def test_a_storey_takes_the_moment_of_the_wall_under_it():
    # 0.8·lw = 3.2 m under the second floor is below the base, so its bars take the base moment.
    design = designed(stack("A", LINE), shear=0.3)
    base = 0.3 * 200 * 4000 * STOREY * (1 + 2 + 3)
    assert design.check("wall.bending", "A0-2").demand == pytest.approx(base)


def test_shear_by_hand():
    # Vu = 3·0.45·800,000. hw/lw is over 2, so Vn = 800,000·(0.17·√28 + ρt·420).
    design = designed(stack("A", LINE), shear=0.45)
    check = design.check("wall.special_shear", "A0-1")
    steel = sum(
        b.count * b.size.area for b in design.bars if b.host == "A0-1" and b.role == "horizontal" and not b.radii
    )
    assert check.demand == pytest.approx(1080e3)
    assert check.inputs["Vn"][0] == pytest.approx(8e5 * (0.17 * math.sqrt(28) + steel / 200 / STOREY * 420), rel=0.03)


def test_the_stress_test_by_hand():
    # (1.2·3·0.8·A) / A + 0.2·A·6·2700 / (A·4000 / 6) = 2.88 + 4.86 MPa: over 0.2 f'c and under 0.3 f'c.
    for grade, confined in (("DES", True), ("DMO", False)):
        design = designed(stack("A", LINE), grade, {"boundary_test": "stress"}, axial=0.8, shear=0.2)
        _, tests = walls.exhibits(design.building, design.bars, design.analysis, design.settings, [])
        assert (tests[0].method, tests[0].confined) == ("stress", confined)
        assert tests[0].figure == pytest.approx(7.74, rel=1e-3)


def test_the_displacement_test_confines_only_near_the_base():
    design = designed(stack("A", LINE, 250, range(5)), "DES", axial=0.9, drift=0.01)
    _, tests = walls.exhibits(design.building, design.bars, design.analysis, design.settings, [])
    assert tests[0].limit == pytest.approx(4000 / 6)
    assert {test.wall for test in tests if test.confined} == {"A0-1", "A0-2"}


def test_a_wide_flange_counts_only_in_part():
    design = designed(stack("A", [(0, -6000), (0, 6000)], storeys=[0]) + stack("B", LINE, storeys=[0]))
    assert design.check("wall.flange", "B0-1").inputs["bf"][0] == pytest.approx(200 + STOREY / 2)


@pytest.mark.parametrize(
    ("thickness", "options", "failing"),
    [
        (120, {"axial": 3.0}, "wall.bearing"),
        (150, {"shear": 1.5}, "wall.special_shear"),
        (120, {"grade": "DES", "axial": 2.0, "shear": 0.3}, "wall.confined_length"),
    ],
)
def test_what_fails_in_a_thin_wall_asks_for_a_thicker_one(thickness, options, failing):
    check = designed(stack("A", LINE, thickness, TWO), **options).check(failing)
    assert (check.ok, check.grow, check.member) == (False, "b", "A0-1")


def test_mesh_stands_in_the_wall_and_is_not_counted_for_ductile_bending():
    design = designed(stack("A", LINE, 120, TWO), walling=MESH, shear=0.05)
    lower = min(design.building.meshes, key=lambda mesh: mesh.elevation)
    assert lower.outline.polygon.bounds[3] == STOREY + lower.lap
    bars = sum(bar.count * bar.size.area for bar in design.bars if (bar.host, bar.role) == ("A0-1", "vertical"))
    assert design.check("wall.compression", "A0-1").inputs["Ast"][0] == pytest.approx(bars)
    assert "wall.ductile_mesh" in {finding.id for finding in design.verdict.findings}


def test_a_wall_with_no_forces_is_an_error():
    design = designed(stack("A", LINE, storeys=[0]))
    unloaded = replace(design.analysis, forces=replace(design.analysis.forces, walls={}))
    assert [(f.id, f.severity) for f in replace(design, analysis=unloaded).verdict.findings] == [
        ("wall.unchecked", "error")
    ]


def test_a_corner_and_an_opening_are_counted_once():
    parts = wall_components(on_raft(stack("A", [(0, 0), (4000, 0), (4000, 2000)], storeys=[0], openings=[DOOR])))
    assert sum(part.volume for part in parts) == pytest.approx(200 * (6000 * STOREY - 900 * 2100))


def test_a_pier_with_no_forces_is_an_error_though_the_rest_of_its_wall_has_them():
    design = designed(stack("A", LINE, storeys=[0], openings=[DOOR]))
    for part in ("A0-1/2/P", "A0-1/S1"):
        rest = {id: forces for id, forces in design.analysis.forces.walls.items() if id != part}
        unloaded = replace(design.analysis, forces=replace(design.analysis.forces, walls=rest))
        assert "wall.unchecked" in {finding.id for finding in replace(design, analysis=unloaded).verdict.findings}


def test_a_mullion_too_narrow_for_bars_is_an_error():
    design = designed(stack("A", LINE, storeys=[0], openings=[(1000, 1900, 900, 2100), (1980, 2900, 900, 2100)]))
    assert ("wall.slivers", "error") in {(finding.id, finding.severity) for finding in design.verdict.findings}


def test_a_tall_slit_is_a_window():
    design = designed(stack("A", LINE, storeys=[0], openings=[(1800, 2200, 900, 2200)]))
    assert not design.failing
    assert design.check("wall.jamb_bars").demand == 2
    assert any(1800 < bar.points[1][0] < 2200 and bar.points[1][2] < 900 for bar in design.bars)


def test_a_squat_wall_is_squat_in_however_many_pieces_it_is_drawn():
    # hw/lw = 0.9, and 2.7 in each piece. Vu = 2·1.0 MPa and φ = 0.60, so ρt = (2 / 0.6 − 0.17·√28) / 420.
    design = designed(stack("A", [(0, 0), (2000, 0), (4000, 0), (6000, 0)], storeys=TWO), shear=1.0)
    assert not design.failing
    assert design.check("wall.vertical_steel", "A1-1").demand == pytest.approx((2 / 0.6 - 0.17 * math.sqrt(28)) / 420)


def test_a_pier_as_narrow_as_a_column_has_no_shear_from_its_concrete_unless_it_is_pressed():
    # C.21.6.5.2: 0.9·axial against f'c / 20 = 1.4 MPa.
    for axial, concrete in ((1.0, 0.0), (2.0, 0.17 * math.sqrt(28) * 250 * 0.8 * 600)):
        design = designed(stack("A", [(0, 0), (600, 0)], 250, [0]), "DES", axial=axial, shear=0.03)
        assert design.check("wall.column_shear").inputs["Vc"][0] == pytest.approx(concrete)


def test_a_basement_does_not_lessen_the_drift_of_the_displacement_test():
    design = designed(stack("A", LINE, 250, range(5)), "DES", drift=0.01)
    sunk = replace(design.analysis, structures=(replace(design.analysis.structures[0], base=STOREY),))
    _, tests = walls.exhibits(design.building, design.bars, sunk, design.settings, [])
    assert tests[0].limit == pytest.approx(4000 / (600 * 0.01 * 5 / 4))


def test_the_hoops_of_a_boundary_element_go_on_into_the_longer_wall_under_it():
    standing = stack("A", [(-3000, 0), (7000, 0)], 250, [0]) + stack("A", LINE, 250, [1, 2])
    design = designed(standing, "DES", axial=1.0, shear=0.5)
    assert not design.failing
    assert not design.placing.findings
    bare = design.spoiled(lambda bar: (bar.host, bar.role) == ("A0-1", "hoop") and -500 < bar.points[0][0] < 4500)
    assert not bare.check("wall.confined_length", "A0-1").ok


def test_a_boundary_element_does_not_stand_on_a_lintel():
    standing = stack("A", [(0, 0), (6000, 0)], 250, [0], [(3300, 4700, 0, 2100)]) + stack("A", LINE, 250, [1, 2])
    check = designed(standing, "DES", axial=1.0, shear=0.5).check("wall.edge_support")
    assert (check.ok, check.member, check.grow) == (False, "A0-2", "b")


def test_hoops_near_the_side_of_a_footing_go_as_deep_as_the_hooks_need():
    raft = on_raft(stack("A", LINE, 250, TWO), 800.0)
    flush = replace(raft, footings=(replace(raft.footings[0], outline=Outline.box(-2e3, -500, 6e3, 2e3)),))
    tables, analysis = settings("DES", walling={"edge_bars": ["#8"]}), analysed(raft, "DES", axial=2.5, shear=0.4)
    near, central = (
        Designed(flush, walls.reinforce(b, analysis, tables, ())[1], analysis, tables) for b in (flush, raft)
    )
    assert not near.failing
    assert not near.placing.findings
    check = central.check("wall.hoops_in_footing")
    assert (check.ok, check.clause) == (False, "C.21.12.2.3")
    assert check.demand == pytest.approx(1.25 * 0.7 * 0.24 * 420 * 25.4 / math.sqrt(28))


def test_a_boundary_element_is_long_enough_for_the_hooks_of_the_horizontal_bars():
    walling = {"boundary_test": "stress", "web_bars": ["#5"]}
    design = designed(stack("A", [(0, 0), (2000, 0)], 250, TWO), "DES", walling, axial=0.1, shear=0.25)
    check = design.check("wall.confined_length", "A0-1")
    assert check.ok
    assert check.demand == pytest.approx(20 + 0.24 * 420 * 15.9 / math.sqrt(28))
