import math

import pytest

from bimnsr.importers.parts import Pad, Stick, Void
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from tests.importers.framing.drawn import bays, beam, column, columns, framed, plate, wall

AS_DRAWN = {"propose": False}


def areas(building):
    return sorted(round(slab.outline.polygon.area / 1e6, 2) for slab in building.slabs)


def pad(x, y, top, half=800):
    return Pad(Outline.box(x - half, y - half, x + half, y + half), top, 400)


@pytest.mark.parametrize(
    "plates",
    [
        [plate(-150, -150, 10_150, 4150)],
        [plate(0, 0, 10_000, 4000)],
        [plate(150, 150, 4850, 3850), plate(5150, 150, 9850, 3850)],
    ],
)
def test_panels_follow_centre_lines_however_the_slab_is_drawn(plates):
    building, _ = framed(bays(), plates)
    assert [slab.outline for slab in building.slabs] == [
        Outline.box(0, 0, 5000, 4000),
        Outline.box(5000, 0, 10_000, 4000),
    ]


def test_openings_and_empty_bays():
    voids = [Void(Outline.box(1000, 1000, 2000, 2000), 3000), Void(Outline.box(5150, 150, 9850, 3850), 3000)]
    building, _ = framed(bays(), [plate(-150, -150, 10_150, 4150)], voids=voids)
    assert areas(building) == [19]


def test_an_overhang_is_a_panel_per_beam():
    building, _ = framed(bays(), [plate(0, 0, 10_000, 5200)])
    assert areas(building) == [6, 6, 20, 20]


def test_a_slab_far_past_its_beams_is_an_error():
    _, findings = framed(bays(), [plate(0, 0, 10_000, 9000)])
    assert findings["slab_overhang"][0].severity == "error"


def test_only_uncovered_panels_are_roofs():
    sticks = bays() + [s for s in bays(xs=(0, 5000), floors=(6000,)) if s.kind == "beam"]
    sticks += [column(x, y, 3000, 6000) for x in (0, 5000) for y in (0, 4000)]
    building, _ = framed(sticks, [plate(0, 0, 10_000, 4000), plate(0, 0, 5000, 4000, 6000)])
    assert {slab.id: slab.roof for slab in building.slabs} == {"L-A1-N1": False, "L-B1-N1": True, "L-A1-N2": True}


def test_a_flat_slab_is_one_panel_when_nothing_is_proposed():
    building, findings = framed(columns((0, 5000, 10_000), (0, 4000)), [plate(-500, -500, 10_500, 4500)], AS_DRAWN)
    assert (areas(building), building.beams) == ([55], ())
    assert "flat_slab" in findings


def test_ribs_become_a_joist_floor():
    ribs = [beam((x, 150), (x, 3850), section=Rect(100, 450)) for x in range(1000, 5000, 1000)]
    building, _ = framed(bays(xs=(0, 5000)) + ribs, [plate(0, 0, 5000, 4000, thickness=50)])
    (slab,) = building.slabs
    assert (slab.system, slab.thickness, slab.span_angle, len(building.beams)) == ("joist", 450, math.pi / 2, 4)
    # 50 mm of topping, and four ribs of 100 × 400 over 4.7 m, at 23.52 kN/m³
    assert slab.self_weight == pytest.approx((50 + 4 * 100 * 400 / 4700) * 23.52e-6)


def test_supports_stand_on_their_pads_at_several_depths():
    tops = {(0, 0): -1500, (0, 4000): -1500, (5000, 0): -3500, (5000, 4000): -1000}
    sticks = [s for s in bays(xs=(0, 5000)) if s.kind == "beam"] + [column(*p, z - 100) for p, z in tops.items()]
    building, _ = framed(sticks, pads=[pad(*p, z) for p, z in tops.items()])
    assert {node: footing.top for node, footing in building.footing_under.items()} == {
        (*p, z): z for p, z in tops.items()
    }


def test_beams_at_the_ground_are_ties_unless_they_carry_a_suspended_slab():
    sticks = [s for s in bays(floors=(0, 3000)) if s.kind == "beam"]
    sticks += [column(x, y, -1500) for x in (0, 5000, 10_000) for y in (0, 4000)]
    plates = [plate(0, 0, 5000, 4000, 0, system="solid"), plate(5000, 0, 10_000, 4000, 0, system="on_grade")]
    building, _ = framed(sticks, plates)
    kinds = [member.kind for member in building.beams if member.start[2] == 0]
    assert (kinds.count("beam"), kinds.count("tie_beam")) == (4, 3)


def test_a_stub_under_a_tie_beam_is_a_pedestal():
    sticks = [s for s in bays(xs=(0, 5000), floors=(0, 3000)) if s.kind == "beam"]
    feet = [(x, y) for x in (0, 5000) for y in (0, 4000)]
    building, _ = framed(sticks + [column(*p, -600) for p in feet], pads=[pad(*p, -600) for p in feet])
    assert {support.at[2] for support in building.supports} == {0}
    assert len(building.columns) == 4


def test_a_column_on_a_cantilever_is_planted_and_not_supported():
    sticks = bays(floors=(3000, 6000)) + [beam((10_000, 0), (12_000, 0), z) for z in (3000, 6000)]
    building, findings = framed([*sticks, column(12_000, 0, 3000, 6000, source_id="p")])
    assert {support.at[2] for support in building.supports} == {0}
    assert findings["planted"][0].source_ids == ("p",)


def test_a_column_on_a_slab_alone_is_named_and_keeps_its_weight():
    sticks = [
        *bays(floors=(3000, 6000)),
        beam((2500, 0), (2500, 4000), 6000),
        column(2500, 2000, 3000, 6000, source_id="p"),
    ]
    building, findings = framed(sticks, [plate(0, 0, 10_000, 4000)], AS_DRAWN)
    (finding,) = findings["unsupported_column"]
    assert (finding.severity, finding.source_ids, finding.place) == ("error", ("p",), (2500, 2000, 3000))
    assert all(member.source_id != "p" for member in building.members)
    assert sum(load.force for load in building.loads) == pytest.approx(0.4 * 0.4 * 2.5 * 23_520)


def test_a_floating_beam_is_named():
    building, findings = framed([*bays(), beam((1000, 2000), (4000, 2000), source_id="f")])
    assert (findings["floating"][0].source_ids, findings["floating"][0].place) == (("f",), (2500, 2000, 2750))
    assert sum(load.force for load in building.loads) == pytest.approx(0.3 * 0.5 * 3 * 23_520)


def test_steel_is_a_load_and_never_a_member():
    purlin = beam((2500, 0), (2500, 4000), 3200, material="steel", weight=900.0)
    building, findings = framed([*bays(), purlin])
    assert len(building.beams) == 7
    assert [(load.at, load.force) for load in building.loads] == [((2500, 0, 3000), 450), ((2500, 4000, 3000), 450)]
    assert "not_concrete" in findings


def test_a_light_roof_above_the_beams_is_laid_on_them():
    building, _ = framed(bays(), [plate(0, 0, 10_000, 4000, 3900, material="steel", weight=20_000.0)])
    assert {(s.system, s.elevation, s.self_weight, s.diaphragm) for s in building.slabs} == {
        ("light_roof", 3000, 5e-4, False)
    }


def test_a_slab_on_walls_alone_is_an_error_and_keeps_its_weight():
    building, findings = framed(bays(), [plate(0, 0, 10_000, 4000), plate(1000, 1000, 3000, 3000, 5500)])
    assert findings["loose_slab"][0].severity == "error"
    dead = [load.intensity * math.dist(load.start, load.end) for load in building.loads if load.case == "D"]
    assert sum(dead) == pytest.approx(2 * 2 * 0.15 * 23_520)


def test_walls_are_split_at_floors():
    building, _ = framed(bays(floors=(3000, 6000)), walls=[wall((5000, 0), (0, 0), top=6000)])
    assert [(w.id, w.bottom, w.top) for w in building.walls] == [("M-A1-B1-N1", 0, 3000), ("M-A1-B1-N2", 3000, 6000)]


@pytest.mark.parametrize(
    ("sticks", "reason"),
    [
        ([], "no concrete columns"),
        ([beam((0, 0), (5000, 0))], "no concrete columns"),
        ([column(0, 0)], "carry no beam"),
        ([Stick(s.kind, s.start, s.end, s.section, material="steel") for s in bays()], "steel frame"),
        ([Stick(s.kind, s.start, s.end, s.section, material="precast") for s in bays()], "precast"),
    ],
)
def test_what_is_no_concrete_frame_is_refused(sticks, reason):
    with pytest.raises(InputError, match=reason):
        framed(sticks)


def test_parts_without_a_body_are_ignored():
    empty = [column(0, 0, 0, 0), column(math.nan, 0)]
    building, findings = framed(bays() + empty, [plate(0, 0, 0, 0)])
    assert len(building.members) == 13
    assert "no_body" in findings
