import math
from itertools import pairwise

import pytest

from bimnsr.model.sections import Rect
from tests.importers.dxf.drafting import GRID, SPANS, XS, YS, Sheet, box, of_kind, said


def spans(parts):
    """Each beam by the grid points nearest to its ends, once it is known to lie on their line."""
    found = {}
    for beam in of_kind(parts, "beam"):
        ends = tuple(min(GRID, key=lambda node: math.dist(node, end[:2])) for end in (beam.start, beam.end))
        across = 1 if ends[0][1] == ends[1][1] else 0
        assert beam.start[across] == beam.end[across] == ends[0][across]
        assert max(math.dist(ends[0], beam.start[:2]), math.dist(ends[1], beam.end[:2])) <= 250
        assert beam.hangs
        assert ends not in found
        found[ends] = beam
    return found


def faces(sheet):
    sheet.beams(label="")


def centre_lines(sheet):
    sheet.beams(label="", width=0)


def faces_and_centre_line(sheet):
    sheet.beams(label="").beams(label="", width=0)


def faces_drawn_twice(sheet):
    sheet.beams(label="").beams(label="")


def long_faces(sheet):
    for start, end in [((0, y), (15000, y)) for y in YS] + [((x, 0), (x, 10000)) for x in XS]:
        sheet.faces("VIGAS", start, end, 300, (-150, -150))


def closed_rectangles(sheet):
    for (x0, y0), (x1, y1) in SPANS:
        along_x = y0 == y1
        sheet.outline(
            "VIGAS",
            box(x0 + 200, y0 - 150, x1 - 200, y1 + 150) if along_x else box(x0 - 150, y0 + 250, x1 + 150, y1 - 250),
        )


def outlines_of_the_bays(sheet):
    sheet.outline("VIGAS", box(-150, -150, 15150, 10150))
    for x0, x1 in pairwise(XS):
        for y0, y1 in pairwise(YS):
            sheet.outline("VIGAS", box(x0 + 150, y0 + 150, x1 - 150, y1 - 150))


def wide_polylines(sheet):
    for ends in SPANS:
        sheet.space.add_lwpolyline(ends, dxfattribs={"layer": "VIGAS", "const_width": 300})


STYLES = [
    faces,
    centre_lines,
    faces_and_centre_line,
    faces_drawn_twice,
    long_faces,
    closed_rectangles,
    outlines_of_the_bays,
    wide_polylines,
]


@pytest.mark.parametrize("draw", STYLES)
def test_every_way_to_draw_beams_gives_one_to_a_span_with_its_label(read, draw):
    sheet = Sheet().axes().columns()
    draw(sheet)
    for n, span in enumerate(SPANS):
        sheet.label(f"V-{101 + n} (30x{40 + n})", *span)
    parts = read(sheet)
    found = {ends: (beam.name, beam.section) for ends, beam in spans(parts).items()}
    assert found == {span: (f"V-{101 + n}", Rect(300, 400 + 10 * n)) for n, span in enumerate(SPANS)}
    assert said(parts) == {"storeys_assumed"}


def test_a_label_holds_along_its_line_and_a_note_for_the_rest(read):
    sheet = Sheet().columns().beams(label="", width=0)
    sheet.label("V-1 (.35x.50)", *SPANS[1])
    sheet.label("V-2", *SPANS[3])
    sheet.text("V-2: 25x60", (19000, 9000))
    sheet.text("TODAS LAS VIGAS 30x40", (19000, 8000))
    sizes = [spans_[1].section for spans_ in sorted(spans(read(sheet)).items(), key=lambda item: SPANS.index(item[0]))]
    assert sizes == [Rect(350, 500)] * 3 + [Rect(250, 600)] * 3 + [Rect(300, 400)] * 11


def test_the_layer_may_give_the_size(read):
    parts = read(Sheet().columns().beams(label="", width=0, layer="VIGAS 35X45"))
    assert {beam.section for beam in of_kind(parts, "beam")} == {Rect(350, 450)}


@pytest.mark.parametrize("words", ["P-1 (90x210)", "ALCOBA 3.00x2.40", "VIGUETA 10x45", "C-1 (40x50)", "V-1 1.20x1.00"])
def test_the_sizes_of_other_things_are_not_a_beams(read, words):
    parts = read(Sheet().columns().beams(label=words, width=0))
    assert {beam.section for beam in of_kind(parts, "beam")} == {None}


def test_a_depth_that_no_label_gives_is_a_stated_guess(read):
    parts = read(Sheet().columns().beams(label=""))
    # The longest clear spans are 5.4 and 5.5 m: a twelfth, up to the next 50 mm.
    assert {beam.section for beam in of_kind(parts, "beam")} == {Rect(300, 450), Rect(300, 500)}
    assert "beam_depth_assumed" in said(parts)


def test_a_label_that_contradicts_the_drawn_width_is_reported(read):
    assert "beam_label_disputed" in said(read(Sheet().columns().beams("V-{n} (40x45)")))


@pytest.mark.parametrize("width", [0, 300])
def test_beams_on_the_two_sides_of_a_joint_stay_apart(read, width):
    sheet = Sheet().columns().beams(width=width).at(15520, 0).columns().beams(width=width)
    beams = of_kind(read(sheet), "beam")
    assert len(beams) == 2 * len(SPANS)
    assert not any(beam.start[0] < 15260 < beam.end[0] for beam in beams)
    assert {beam.start[0] for beam in beams if beam.start[0] == beam.end[0]} == {*XS, *(x + 15520 for x in XS)}


def test_a_skew_beam_and_one_that_ends_on_beams(read):
    sheet = Sheet().columns().beams()
    sheet.faces("VIGAS", (0, 4000), (5000, 10000), 250, (400, 400))
    sheet.label("V-9 (25x50)", (0, 4000), (5000, 10000))
    sheet.faces("VIGAS", (12000, 4000), (12000, 10000), 200, (150, 150))
    sheet.label("VT-1 (20x45)", (12000, 4000), (12000, 10000))
    by_name = {beam.name: beam for beam in of_kind(read(sheet), "beam")}
    assert len(by_name) == len(SPANS) + 2
    assert (by_name["VT-1"].start[:2], by_name["VT-1"].end[:2]) == ((12000, 4150), (12000, 9850))
    skew = by_name["V-9"]
    assert skew.section == Rect(250, 500)
    assert math.dist(skew.start, skew.end) == pytest.approx(math.hypot(5000, 6000) - 800, abs=0.5)
