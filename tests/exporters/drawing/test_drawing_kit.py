import random
from itertools import combinations
from xml.etree import ElementTree

import pytest
import shapely

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, Canvas
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.fonts import CAP_HEIGHT, text_width, wrapped
from bimnsr.exporters.drawing.numbers import level, metres
from bimnsr.exporters.drawing.packing import Packing
from bimnsr.exporters.drawing.shapes import Line, Text
from bimnsr.exporters.drawing.svg import svg
from bimnsr.exporters.drawing.tables import Column, Row, Table


def shapes(figure, kind):
    return [shape for _, shape in figure.plain() if isinstance(shape, kind)]


def test_letters_are_as_wide_as_those_of_arial():
    # Adobe's metrics of Helvetica, which Arial shares, in thousandths of the em: 0 is 556, A 667 and bold A 722.
    assert text_width("0A", CAP_HEIGHT) == pytest.approx(0.556 + 0.667, abs=0.002)
    assert text_width("A", CAP_HEIGHT, bold=True) == pytest.approx(0.722, abs=0.002)


def test_wrapping_loses_no_letter():
    lines = wrapped("una palabra " + "x" * 90, 30, 2)
    assert "".join(lines).replace(" ", "") == "unapalabra" + "x" * 90
    assert max(text_width(line, 2) for line in lines) <= 30


def test_numbers_keep_half_centimetres_only():
    assert [metres(value) for value in (450, 225, 3077, -0.2)] == ["0.45", "0.225", "3.08", "0.00"]
    assert [level(value) for value in (3075, 0, -1500)] == ["N+3.075", "N±0.00", "N-1.50"]


def test_labels_that_want_one_place_never_overlap():
    dice, canvas = random.Random(3), Canvas(50)
    for number in range(60):
        pen = canvas.pen.turned(dice.uniform(0, 360), (dice.uniform(0, 900), dice.uniform(0, 900)))
        pen.label([f"V-{number}", "40x45"], [((0, 0), ABOVE)])
        pen.dimension(0, dice.uniform(20, 900), 100)
    texts = shapes(canvas.figure(), Text)
    assert len(texts) == 180
    assert all(-80 < text.angle < 101 for text in texts)
    assert not any(a.intersects(b) for a, b in combinations((shapely.Polygon(text.corners) for text in texts), 2))


def test_a_label_prefers_a_place_off_the_lines_and_breaks_an_axis_that_it_cannot_avoid():
    pen = Canvas().pen
    pen.line([(-20, 2), (20, 2)], layers.BEAMS)
    pen.line([(0, -20), (0, 20)], layers.AXES)
    pen.label("V-201", [((0, 0), ABOVE), ((0, 0), BELOW)])
    figure = pen.canvas.figure()
    (text,) = shapes(figure, Text)
    assert text.at[1] < 0
    assert not any(
        shapely.LineString(line.points).intersects(shapely.Polygon(text.corners)) for line in shapes(figure, Line)
    )


def test_packed_figures_stay_apart_and_on_the_paper():
    dice, packing, sizes = random.Random(5), Packing((500, 400)), []
    for _ in range(80):
        figure = Figure(dice.uniform(20, 200), dice.uniform(20, 150), ())
        if fuller := packing.adding(figure):
            packing, sizes = fuller, [*sizes, (figure.width, figure.height)]
    boxes = [shapely.box(x, y, x + w, y + h) for (x, y), (w, h) in zip(packing.corners(), sizes, strict=True)]
    assert packing.fullness > 0.55
    assert all(shapely.box(-0.01, -0.01, 500.01, 400.01).contains(box) for box in boxes)
    assert min(a.distance(b) for a, b in combinations(boxes, 2)) >= 10


def test_a_long_table_splits_into_parts_that_fit():
    table = Table("T", [Column("Nota", 30)], [Row(["palabra " * (n % 7)]) for n in range(60)])
    parts = table.split(100)
    assert [row for part in parts for row in part.rows] == table.rows
    assert max(part.figure().height for part in parts) <= 100


def test_markup_in_a_text_stays_text_in_svg():
    root = ElementTree.fromstring(svg(Figure.of([Text("</text><script>&\x01", (0, 0))])))
    assert [each.text for each in root.iter("{http://www.w3.org/2000/svg}text")] == ["</text><script>& "]
