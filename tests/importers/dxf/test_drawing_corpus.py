from pathlib import Path

from bimnsr.importers.dxf import read_drawing
from bimnsr.model.sections import Circle, Rect
from scripts.drawing_scores import drawings, score
from tests.importers.dxf.drafting import centres, of_kind, said

SAMPLE = Path(__file__).parents[3] / "samples" / "la-cruzada" / "la-cruzada.dxf"


def test_the_columns_of_the_corpus_are_found_without_a_mapping(corpus):
    for entry in drawings(corpus):
        result = score(corpus, entry)
        assert min(result.found, result.right_size) >= 0.98 * result.expected, entry["file"]
        assert result.false <= 0.02 * result.expected, entry["file"]


def test_the_sample_plan_is_read_exactly():
    parts = read_drawing([SAMPLE])
    assert [(level.name, level.elevation) for level in parts.levels] == [
        ("Piso 1", 0),
        ("Piso 2", 3075),
        ("Cubierta", 6300),
    ]
    assert centres(parts, 3075) == centres(parts, 6300) == [(x, y) for x in (0, 7990, 16000, 19030) for y in (0, 5850)]
    assert [stick.section for stick in of_kind(parts, "column", 3075)] == [Rect(450, 450)] * 7 + [Circle(400)]
    assert {beam.section for beam in of_kind(parts, "beam", 3075)} == {Rect(400, 450), Rect(200, 450)}
    assert [plate.system for plate in parts.plates] == ["joist", "light_roof"]
    assert (len(parts.voids), said(parts)) == (1, set())
