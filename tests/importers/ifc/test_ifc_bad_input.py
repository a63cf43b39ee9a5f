import io
import random
import re
import zipfile

import pytest

from bimnsr.model.findings import InputError
from tests.importers.ifc.ifc_models import Model, noted, read_text, small_building

TEXT = small_building(Model()).text
RAW = re.sub(r"\\X2\\(\w{4})\\X0\\", lambda match: chr(int(match[1], 16)), TEXT)


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def refusal(folder, text):
    with pytest.raises(InputError, match=r"model\.ifc") as refused:
        read_text(folder, text)
    assert refused.value.message.text("es")
    return refused.value.message.id


SAVED_AS = {
    "raw utf-8": RAW.encode(),
    "byte-order mark": RAW.encode("utf-8-sig"),
    "utf-16": RAW.encode("utf-16"),
    "windows": RAW.replace("\n", "\r\n").encode("cp1252"),
    "comments and blank lines": f"\n/* año */\n{TEXT}\n/* fin */\n\n".encode(),
    "zipped": zipped({"modelo/Edificio.IFC": RAW, "__MACOSX/._Edificio.IFC": "x", "texture.png": "x"}),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it(tmp_path, form):
    parts = read_text(tmp_path, SAVED_AS[form])
    assert parts.pads[0].name == "Cimentación"
    assert parts == read_text(tmp_path, TEXT)


REFUSED = {
    "empty": (b"", "ifc_file.not_ifc"),
    "noise": (random.Random(1).randbytes(5000), "ifc_file.not_ifc"),
    "dxf": ("  0\nSECTION\n  2\nHEADER\n", "ifc_file.other_type"),
    "dwg": (b"AC1032" + bytes(5) + b"\x01\x02" * 200, "ifc_file.other_type"),
    "xml": ('<?xml version="1.0"?><ifcXML/>', "ifc_file.other_type"),
    "cut at a line end": (TEXT[: TEXT.index("#90=")], "ifc_file.truncated"),
    "cut in a line": (TEXT[: len(TEXT) // 2], "ifc_file.truncated"),
    "other schema": (TEXT.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "ifc_file.schema"),
    "open quote": (TEXT.replace("'Columna'", "'Columna", 1), "ifc_file.unread"),
    "number used twice": (TEXT.replace("#90=", "#91="), "ifc_file.unread"),
    "lost placement": (re.sub(r"#\d+=IFCLOCALPLACEMENT\(\$.*\n", "", TEXT), "ifc_file.dangling"),
    "lost point": (re.sub(r"#\d+=IFCCARTESIANPOINT\(\(150.,200.\)\);\n", "", TEXT), "ifc_file.dangling"),
    "no unit": (TEXT.replace(".LENGTHUNIT.", ".TIMEUNIT."), "ifc.no_unit"),
    "millimetres called metres": (TEXT.replace(".MILLI.", "$"), "ifc.absurd_size"),
    "metres called millimetres": (TEXT.replace(".MILLI.", ".MICRO."), "ifc.absurd_size"),
    "zip bomb": (zipped({"a.ifc": b" " * 5_000_000}), "ifc_file.zip_too_large"),
    "zip of two": (zipped({"a.ifc": TEXT, "b.ifc": TEXT}), "ifc_file.zip_contents"),
    "zip cut short": (zipped({"a.ifc": TEXT})[:900], "ifc_file.zip_broken"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusals(tmp_path, case):
    text, expected = REFUSED[case]
    assert refusal(tmp_path, text) == expected


def test_a_loose_end_outside_the_structure_is_no_reason_to_refuse(tmp_path):
    model = small_building(Model())
    model.add("IfcFurniture", model.box((0, 0, 0), (777, 777, 777)))
    text, removed = re.subn(r"#\d+=IFCCARTESIANPOINT\(\(777.,777.\)\);\n", "", model.text)
    assert (removed, len(read_text(tmp_path, text).sticks)) == (1, 8)


def placement_on_itself(model):
    model.origin.PlacementRelTo = model.placement()
    return model.box((0, 0, 0), (300, 300, 3000))


def map_inside_itself(model):
    item = model.mapped([model.box((0, 0, 0), (300, 300, 3000))])
    item.MappingSource.MappedRepresentation.Items = [model.mapped([item])]
    return item


def clipping_of_itself(model):
    item = model.clipped(model.box((0, 0, 0), (300, 300, 3000)), (0, 0, 2000), (0, 0, 1))
    item.FirstOperand = item
    return item


def doubled_maps(model):
    item = model.box((0, 0, 0), (300, 300, 3000))
    for _ in range(40):
        item = model.mapped([item, model.mapped([item])])
    return item


def long_chain(model):
    for _ in range(2000):
        model.origin = model.placement()
    return model.box((0, 0, 0), (300, 300, 3000))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (placement_on_itself, "ifc_file.cycle"),
        (map_inside_itself, "ifc_file.cycle"),
        (clipping_of_itself, "ifc_file.cycle"),
        (doubled_maps, "ifc_file.nesting"),
        (long_chain, "ifc_file.nesting"),
    ],
)
def test_what_would_crash_or_never_end_is_refused(tmp_path, body, expected):
    model = Model()
    model.add("IfcColumn", body(model))
    assert refusal(tmp_path, model.text) == expected


@pytest.mark.parametrize("ifc_class", ["IfcColumn", "IfcBeam", "IfcSlab", "IfcFooting"])
@pytest.mark.parametrize(("width", "depth"), [(0, 3000), (300, 0)])
def test_a_size_of_zero_is_refused_unless_set_aside(tmp_path, ifc_class, width, depth):
    model = small_building(Model())
    flat = model.add(ifc_class, model.extrusion(model.rectangle(width, 300), depth))
    assert refusal(tmp_path, model.text) == "ifc.zero_size"
    parts = model.read(tmp_path, f'[[ifc.roles]]\nrole = "ignored"\nids = ["{flat.GlobalId}"]')
    assert (noted(parts, "ifc.ignored"), len(parts.sticks)) == ({flat.GlobalId}, 8)


def test_a_column_of_300_metres_is_refused(tmp_path):
    model = small_building(Model(unit="m"))
    model.add("IfcColumn", model.extrusion(model.rectangle(300_000, 300_000), 3000))
    assert refusal(tmp_path, model.text) == "ifc.absurd_size"


def test_an_element_without_a_body_is_reported(tmp_path):
    model = small_building(Model())
    empty = model.add("IfcBeam")
    assert noted(model.read(tmp_path), "ifc.no_body") == {empty.GlobalId}


def mutated(text, seed):
    generator = random.Random(seed)
    for _ in range(3):
        token = generator.choice(list(re.finditer(r"(?<=[(,])(#\d+|-?\d+\.\d*|'\w*'|\$)", text[text.index("DATA;") :])))
        start, end = (text.index("DATA;") + at for at in token.span())
        other = f"#{generator.randint(1, text.count('='))}"
        text = text[:start] + generator.choice(["$", "0.", "-1.", "1.E300", "'x'", "()", other, other]) + text[end:]
    return text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_file_gives_parts_or_a_refusal(tmp_path, seed):
    try:
        parts = read_text(tmp_path, mutated(TEXT, seed))
    except InputError as refused:
        assert "model.ifc" in str(refused)
    else:
        assert not re.search(r"\b(nan|inf)\b", repr(parts))
