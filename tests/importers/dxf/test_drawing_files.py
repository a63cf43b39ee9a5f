import random
import tomllib

import pytest

from bimnsr.importers.dxf import read_drawing, suggested_mapping
from bimnsr.model.findings import InputError
from bimnsr.model.sections import Rect
from tests.importers.dxf.drafting import GRID, SPANS, Sheet, box, centres, elevations, of_kind, said


def small(version="R2010"):
    sheet = Sheet(version).columns().title("PLANTA SÓTANO")
    sheet.outline("VACÍOS", box(1000, 1000, 2000, 2000))
    return sheet


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2018"])
def test_every_version_in_text_and_binary(read, version, fmt):
    parts = read(small(version), fmt=fmt)
    assert (centres(parts), len(parts.voids), parts.levels[0].name) == (GRID, 1, "Sótano")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("version", ["R2000", "R2018"])
def test_a_file_saved_again_by_an_editor(tmp_path, version, encoding):
    path = small(version).save(tmp_path / "planta año 1.DXF")
    clean = read_drawing([path])
    text = path.read_text(encoding="cp1252" if version == "R2000" else "utf-8")
    path.write_bytes(text.replace("\n", " \r\n").encode(encoding))
    assert read_drawing([path]) == clean


def test_the_code_page_of_the_header_is_obeyed(read):
    sheet = Sheet("R2000").columns(layer="Колонны")
    sheet.document.encoding = "cp1251"
    assert "layers_guessed" not in said(read(sheet, mapping='[drawing.layers]\ncolumn = ["колонны"]'))


@pytest.mark.parametrize("header", [0, 1, 4, 5, 6])
@pytest.mark.parametrize(("unit", "code"), [(1.0, 4), (10.0, 5), (1000.0, 6)])
def test_the_geometry_decides_the_unit(read, unit, code, header):
    parts = read(Sheet().columns(), storeys=[3000], unit=unit, header=header)
    assert centres(parts) == GRID
    assert said(parts) == (set() if header == code else {"unit_corrected" if header else "unit_guessed"})


def test_a_stated_unit_is_taken_unless_it_is_absurd(tmp_path):
    path = Sheet().columns().save(tmp_path / "a.dxf", unit=50.0, header=0)
    assert centres(read_drawing([path], unit=50.0)) == GRID
    for unit in (1000.0, 0.0, float("nan")):
        with pytest.raises(InputError, match="drawing unit"):
            read_drawing([path], unit=unit)


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        read_drawing([path], **options)
    assert caught.value.message.text("es")
    return caught.value.message.id.removeprefix("drawing.")


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "not_a_drawing"),
        (b"%PDF-1.7\n\xff\xfe", "not_a_drawing"),
        (b"ISO-10303-21;\nHEADER;", "not_a_drawing"),
        (b"AC1032" + bytes(200), "dwg_unreadable"),
        (b"0\nSECTION\n2\nENTITIES\n0\nLINE\nten\n1\n0\nENDSEC\n0\nEOF\n", "damaged"),
        (b"0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n", "nothing_found"),
    ],
)
def test_foreign_and_empty_files_are_refused(tmp_path, content, reason):
    path = tmp_path / "plano.dxf"
    path.write_bytes(content)
    assert refusal(path) == reason


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_a_truncated_file_is_refused(tmp_path, fmt):
    path = small().save(tmp_path / "a.dxf", fmt=fmt)
    path.write_bytes(path.read_bytes()[:-300])
    assert refusal(path) == "truncated"


@pytest.mark.parametrize(
    ("depth", "copies", "loop", "reason"),
    [(2, 1, True, "block_in_itself"), (40, 1, False, "nested_too_deep"), (12, 10, False, "too_many_entities")],
)
def test_blocks_are_held_to_limits(tmp_path, depth, copies, loop, reason):
    sheet = small()
    blocks = [sheet.document.blocks.new(f"B{index}") for index in range(depth)]
    for block, inner in zip(blocks, blocks[1:] + blocks[:loop], strict=False):
        for _ in range(copies):
            block.add_blockref(inner.name, (0, 0))
    sheet.space.add_blockref("B0", (0, 0))
    assert refusal(sheet.save(tmp_path / "a.dxf")) == reason


@pytest.mark.parametrize("storeys", [[], [3.0], [3000, 0], [float("nan")], [300_000]])
def test_absurd_storeys_are_refused(tmp_path, storeys):
    assert refusal(tmp_path / "unread.dxf", storeys=storeys) == "storeys_absurd"


def test_what_cannot_be_read_is_named(read):
    sheet = small()
    sheet.space.add_3dsolid(dxfattribs={"layer": "COLUMNAS"})
    sheet.space.add_mesh(dxfattribs={"layer": "COLUMNAS"})
    sheet.line("VIGAS", (0, 0), (1e300, 0))
    sheet.document.add_xref_def("estructura.dwg", "ESTRUCTURA")
    sheet.space.add_blockref("ESTRUCTURA", (0, 0))
    parts = read(sheet)
    text = " ".join(finding.message.text() for finding in parts.findings)
    assert centres(parts) == GRID
    assert "1 LINE (VIGAS)" in text
    assert "not in the file: ESTRUCTURA" in text


def test_a_frozen_layer_gives_way_to_a_visible_one(read):
    sheet = Sheet().columns().columns(places=[(2500, 2000)], layer="COLUMNAS VIEJAS")
    sheet.document.layers.add("COLUMNAS VIEJAS").freeze()
    assert centres(read(sheet)) == GRID


def test_damaged_numbers_give_parts_or_a_refusal(tmp_path):
    path = Sheet("R12").axes().columns().beams().walls().save(tmp_path / "a.dxf")
    lines = path.read_text(encoding="cp1252").split("\n")
    start, chance, outcomes = lines.index("ENTITIES"), random.Random(0), set()
    for _ in range(15):
        changed = list(lines)
        for index in chance.sample(range(start + 2, len(lines) - 6, 2), 2):
            changed[index] = chance.choice(["0", "nan", "1e11", "-7", "", "x", "1e-300", "inf"])
        path.write_text("\n".join(changed), encoding="cp1252")
        try:
            outcomes.add("nan" in repr(read_drawing([path]).sticks))
        except InputError:
            outcomes.add(None)
    assert outcomes == {False, None}


def nameless():
    sheet = Sheet().axes(layer="L1").columns(layer="L2").beams(layer="L3 ñ")
    for index in range(12):
        sheet.outline("L4", box(1000 + 600 * index, 2000, 1450 + 600 * index, 2450))
    return sheet


def test_unknown_layers_are_guessed_and_offered_as_a_mapping(tmp_path):
    path = nameless().save(tmp_path / "a.dxf", unit=1000.0, header=0)
    guessed = read_drawing([path])
    assert (centres(guessed), len(of_kind(guessed, "beam")), len(guessed.axes)) == (GRID, len(SPANS), 7)
    assert "layers_guessed" in said(guessed)
    mapping = tmp_path / "mapping.toml"
    mapping.write_text(suggested_mapping([path], None), encoding="utf-8")
    layers = tomllib.loads(mapping.read_text(encoding="utf-8"))["drawing"]["layers"]
    assert {role: names for role, names in layers.items() if names} == {
        "axis": ["L1"],
        "column": ["L2"],
        "beam": ["L3 ñ"],
    }
    mapped = read_drawing([path], mapping=mapping)
    assert (mapped.sticks, "layers_guessed" in said(mapped)) == (guessed.sticks, False)
    assert suggested_mapping([path], mapping) is None


def test_a_users_mapping_prevails_and_its_mistakes_are_named(read):
    sheet = Sheet().columns(layer="VIGAS").columns(places=[(2500, 2000)])
    assert centres(read(sheet, mapping='[drawing.layers]\ncolumn = ["vig*"]\nignore = ["Columnas"]')) == GRID
    assert "layers_absent" in said(read(sheet, mapping='[drawing.layers]\ncolumn = ["VIGAS", "PILARS"]'))
    with pytest.raises(InputError, match=r"mapping.toml:2.*colum.*column"):
        read(sheet, mapping='[drawing.layers]\ncolum = ["X"]')


def wireframe():
    sheet = Sheet()
    for bottom, top in ((0, 3200), (3200, 6000)):
        for x, y in GRID:
            sheet.space.add_line((x, y, top), (x, y, bottom), dxfattribs={"layer": "C40x50"})
        for start, end in SPANS:
            sheet.space.add_line((*start, top), (*end, top), dxfattribs={"layer": "V_0.30_0.45"})
    sheet.space.add_3dface([(x, y, 3200) for x, y in box(0, 0, 5000, 4000)], dxfattribs={"layer": "LOSA 12"})
    wall = [(0, 0, 0), (5000, 0, 0), (5000, 0, 3200), (0, 0, 3200)]
    sheet.space.add_polyline3d(wall, close=True, dxfattribs={"layer": "M 0.20"})
    return sheet


@pytest.mark.parametrize("saving", [{}, {"unit": 1000.0, "header": 0, "degrees": 20.0, "shift": (9e5, 3e5), "seed": 1}])
def test_a_wireframe_gives_its_members_walls_and_slabs(read, saving):
    parts = read(wireframe(), **saving)
    assert (elevations(parts), centres(parts, 3200), centres(parts, 6000)) == ([0, 3200, 6000], GRID, GRID)
    assert {(stick.kind, stick.section, stick.hangs) for stick in parts.sticks} == {
        ("column", Rect(400, 500), False),
        ("beam", Rect(300, 450), True),
    }
    assert [(plate.top, plate.thickness, plate.outline.polygon.area) for plate in parts.plates] == [(3200, 120, 2e7)]
    assert [(w.start, w.end, w.top, w.thickness) for w in parts.walls] == [((0, 0), (5000, 0), 3200, 200)]
