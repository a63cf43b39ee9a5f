import ezdxf
import pytest

from bimnsr.model.findings import InputError
from tests.buildings import grid_building, settings
from tests.drawn_sheets import assert_sound, design_of, drawn

TABLES = settings(project={"name": "Casa " + "muy " * 60 + "larga"}, drawings={"title_block": "rotulo.dxf"})


@pytest.fixture(scope="module")
def design():
    return design_of(grid_building((4000,), (4000,), (3000,)), settings(sizing={"mode": "keep"}))


def office(folder, width=170, height=60, tags=("Plancha", "PROYECTO"), inserted=False):
    document = ezdxf.new()
    space = document.blocks.new("OFICINA") if inserted else document.modelspace()
    space.add_lwpolyline([(0, 0), (width, 0), (width, height), (0, height)], close=True)
    space.add_circle((20, 45), 8)
    space.add_mtext("{\\C1;Ingeniería} Andina", {"insert": (40, 52), "char_height": 4})
    for row, tag in enumerate(tags):
        space.add_attdef(tag, (5, 5 + 10 * row), dxfattribs={"height": 3})
    if inserted:
        document.modelspace().add_blockref("OFICINA", (500, -200)).add_auto_attribs(dict.fromkeys(tags, "antiguo"))
    document.saveas(folder / "rotulo.dxf")
    return document


@pytest.mark.parametrize("shape", [{}, {"inserted": True}, {"width": 600, "height": 58}], ids=str)
def test_the_offices_block_is_filled_on_every_sheet(design, tmp_path, shape):
    office(tmp_path, **shape)
    sheets, findings = drawn(design, TABLES, tmp_path)
    assert not findings
    assert_sound(design, sheets)
    for sheet in sheets:
        assert sheet.title["PLANCHA"] == sheet.layout.name
        assert sheet.title["PROYECTO"].startswith("Casa muy")
        assert "Ingeniería Andina" in sheet.text and "CURADURÍA" not in sheet.text


def test_a_block_with_no_place_for_the_sheets_number_is_reported(design, tmp_path):
    document = office(tmp_path, tags=())
    document.modelspace().add_point((1, 1))
    document.save()
    ids = [finding.id for finding in drawn(design, TABLES, tmp_path)[1]]
    assert ids == ["sheets.title_block_skipped", "sheets.title_block_untagged"]


def self_referring(folder):
    document = office(folder)
    document.blocks.new("A").add_blockref("A", (0, 0))
    document.modelspace().add_blockref("A", (0, 0))
    document.save()


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda folder: None, "missing"),
        (lambda folder: (folder / "rotulo.dxf").write_bytes(b"\x00\x01 no es un DXF"), "unreadable"),
        (lambda folder: ezdxf.new().saveas(folder / "rotulo.dxf"), "empty"),
        (lambda folder: office(folder, 980, 680), "size"),
        (self_referring, "too_complex"),
    ],
)
def test_a_file_that_cannot_serve_is_refused(design, tmp_path, make, reason):
    make(tmp_path)
    with pytest.raises(InputError) as refusal:
        drawn(design, TABLES, tmp_path)
    assert refusal.value.message.id == f"sheets.title_block_{reason}"
    assert not (tmp_path / "planos").exists()
