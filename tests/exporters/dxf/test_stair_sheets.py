import re
from itertools import combinations

import pytest
import shapely

from bimnsr.design.marks import marked
from bimnsr.exporters.drawing.shapes import Text
from bimnsr.exporters.dxf.details.stairs import details
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.design import Design
from tests.stair_jobs import KINDS, SETTINGS, designed

ROOM = (650.0, 540.0)


def drawn(kind, storeys):
    building, bars, analysis = designed(kind, storeys)
    design = Design(building, analysis, marked(bars), (), (), ())
    return design, list(details(Job(design, SETTINGS, ROOM)))


@pytest.mark.parametrize("kind", KINDS)
def test_every_bar_is_labelled_and_no_words_overlap(kind):
    design, found = drawn(kind, (1500,) if kind == "ramp" else (3000,))
    labelled = set()
    for detail in found:
        assert detail.figure.fits(ROOM)
        texts = [(at, shape) for at, shape in detail.figure.plain() if isinstance(shape, Text)]
        labelled |= {mark for _, text in texts for mark in re.findall(r"\((B\d+)\)", text.value)}
        boxes = [shapely.Polygon([(x + at[0], y + at[1]) for x, y in text.corners]) for at, text in texts]
        assert not [pair for pair in combinations(boxes, 2) if shapely.intersection(*pair).area > 0.5]
    assert labelled == {bar.mark for bar in design.bars}
    assert [bar for detail in found for bar in detail.bars] == list(design.bars)


def test_equal_stairs_are_drawn_once():
    _, found = drawn("one flight", (3000, 3000, 3000))
    assert [sorted({bar.host for bar in detail.bars}) for detail in found] == [["E.1"], ["E.2", "E.3"]]
