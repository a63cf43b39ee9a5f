import math
import unicodedata

import pytest

from bimnsr.model.findings import InputError
from bimnsr.model.sections import Circle, Rect
from bimnsr.project import open_project
from bimnsr.project.flags import Flags

HOUSE = """\
format = 1

[site]
municipality = "Medellín"
soil = "D"
use_group = "I"

[loads]
occupancy = "housing"

[soil]
bearing = "20 t/m²"

[axes]
x = { A = 0, B = "4,5 m", C = 9 }
y = { 1 = 0, 2 = 4 }

[levels]
Base = 0
"Piso 2" = 2.8
Cubierta = 5.6

[[columns]]
section = "35x40"

[[beams]]
along = ["A", "B", "C", "1", "2"]
section = "30x40"

[[slabs]]
area = ["A-1", "C2"]
thickness = "12 cm"
system = "solid"
"""


@pytest.fixture
def read(tmp_path):
    def read(text=HOUSE, encoding="utf-8", **flags):
        path = tmp_path / "project.toml"
        path.write_bytes(text.encode(encoding))
        return open_project(path, Flags(**flags))

    return read


def at(building, x, y, z):
    return next(column for column in building.columns if math.dist(column.end, (x, y, z)) < 1)


def test_a_frame_by_axes(read):
    building, findings = read().building()
    assert (len(building.columns), len(building.beams), len(building.slabs)) == (12, 14, 4)
    assert at(building, 4500, 4000, 5600).section == Rect(350, 400)
    assert [level.name for level in building.levels] == ["Base", "Piso 2", "Cubierta"]
    assert not [finding for finding in findings if finding.severity != "info"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_as_windows_saves_them(read, encoding):
    assert read(HOUSE.replace("\n", "\r\n"), encoding).tables == read().tables


def test_text_pasted_from_elsewhere(read, tmp_path):
    pasted = unicodedata.normalize("NFD", HOUSE).replace("format = 1", "format\u00a0= 1")
    (tmp_path / "pasted.toml").write_bytes(pasted.encode() + "# Año".encode("cp1252"))
    assert open_project(tmp_path / "pasted.toml", Flags()).tables == read().tables


def test_case_and_stray_spaces_are_forgiven(read):
    typed = HOUSE.replace('soil = "D"', 'Soil = " d "').replace('"housing"', '"Housing"').replace("[site]", "[SITE]")
    assert read(typed).tables == read().tables


def test_a_later_column_replaces_an_earlier_one(read):
    building, _ = read(HOUSE + '[[columns]]\nat = "B-2"\nlevels = "Piso 2"\nsection = "D50"').building()
    assert [at(building, 4500, 4000, z).section for z in (2800, 5600)] == [Circle(500), Rect(350, 400)]


def test_overrides_by_id_and_by_pattern(read):
    text = HOUSE + '[[overrides]]\nmembers = "c-a1-*"\nsection = "50x50"\nlocked = true\nfc = "280 kg/cm2"\n'
    building, _ = read(text + '[[overrides]]\nmembers = "V-B1-B2-CUB"\nend_releases = ["my"]').building()
    changed = [column for column in building.columns if column.locked]
    assert [(c.start[:2], c.section, c.concrete.fc) for c in changed] == [((0, 0), Rect(500, 500), 28)] * 2
    assert building.member["V-B1-B2-CUB"].end_releases == ("my",)


def test_an_override_that_picks_nothing_is_a_finding(read):
    _, findings = read(HOUSE + '[[overrides]]\nmembers = ["C-Z9-N2"]\nlocked = true').building()
    assert [f.message.values["name"] for f in findings if f.id == "project.override_unmatched"] == ["C-Z9-N2"]


def test_loads_take_the_unit_of_their_shape(read):
    load = '[[extra_loads]]\ncase = "D"\nlevels = "Cubierta"\n'
    text = f'{HOUSE}{load}at = [["A+1", "2 m"]]\nvalue = "2 t"\n{load}line = ["A1", "B1"]\nvalue = 5\n'
    point, line = read(text).building()[0].loads
    assert (point.at, point.force) == ((1000, 2000, 5600), pytest.approx(19613.3))
    assert line.intensity == 5


def test_springs_and_the_lot(read):
    text = (
        HOUSE
        + '[[supports]]\nat = "A1"\nkz = "50000 kN/m"\npinned = true\n[lot]\nboundary = [[-1.0, -0.2], [12.0, 9.0]]'
    )
    building, _ = read(text).building()
    assert [s.springs for s in building.supports if any(s.springs)] == [(None, None, 50000, 0, 0, None)]
    assert building.lot.polygon.bounds == (-1000, -200, 12000, 9000)


def test_a_flag_prevails_and_is_named_when_it_is_wrong(read):
    assert read(soil="e").tables.site.soil == "E"
    with pytest.raises(InputError, match=r'^--use-group: "V" is not one of'):
        read(use_group="V")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("bearing", "bering", r':12: soil\.bering: .*Did you mean "bearing"'),
        ('use_group = "I"', "", r":3: site\.use_group: This is required"),
        ('"12 cm"', '"12 m"', r":32: slabs\[1\]\.thickness: .*1200 cm"),
        ('"30x40"', '"30x0"', r":28: beams\[1\]\.section"),
        ('"C2"', '"F2"', r':30: slabs\[1\]: "F2" is not one crossing'),
        ('"C2"', '["C", 2]', r'Write "2" for the axis'),
        ('"C2"', '"C1"', "encloses no area"),
        ('"1", "2"]', '"1", "7"]', 'There is no axis "7"'),
        ("Cubierta = 5.6", "Cubierta = 2.8", "not the height of its storey"),
        ('section = "35x40"', 'levels = "Piso 3"', r':23: columns\[1\]: There is no level "Piso 3"'),
        ("format = 1", "format = 2", "Update bimnsr"),
        ("format = 1", "", "format: This is required"),
        ('"20 t/m²"', "20,4", "line 12"),
    ],
)
def test_a_refusal_gives_the_place_and_the_remedy(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(HOUSE.replace(old, new)).building()


@pytest.mark.parametrize(
    ("typed", "heights"), [("3.0,2.8", ["3.0", "2.8"]), ("3,0; 2,8", ["3,0", "2,8"]), ("3,3,3", ["3"] * 3)]
)
def test_storey_heights(typed, heights):
    assert Flags(storeys=typed).given()["storeys"] == heights


def test_a_decimal_comma_is_not_taken_for_two_storeys():
    with pytest.raises(InputError, match="may part storeys or mark decimals"):
        Flags(storeys="2,8").given()
