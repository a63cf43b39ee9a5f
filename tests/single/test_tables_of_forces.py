import datetime

import numpy as np
import openpyxl
import pytest

from bimnsr.model.findings import InputError
from bimnsr.model.forces import MY, MZ, VY, VZ, P
from bimnsr.single.forces import Wanted, read_forces
from bimnsr.single.forces.keys import ForcesTable
from bimnsr.single.forces.ranges import Extent

TONNE = 9806.65
COLUMN = Wanted((Extent(3000, 0, 1800, 2600),), 4.0, False)
BEAM = Wanted((Extent(4000, 200, 3800, 4000, uniform=False),), 4.0, False)
USUAL = {"rows_are": "factored", "compression": "positive", "sagging": "positive", "units": "kN, m"}


@pytest.fixture
def read(tmp_path):
    def reading(content, wanted=COLUMN, **keys):
        if content is not None:
            (tmp_path / "f.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        stated = {key: value for key, value in (USUAL | {"file": "f.csv"} | keys).items() if value is not None}
        return read_forces(ForcesTable.model_validate(stated), tmp_path / "element.toml", wanted)

    return reading


def combined(given, member=0):
    rows = [[each.factors.get(case, 0.0) for case in given.loading.cases] for each in given.loading.strength]
    return given.members[member].effects.combined(np.array(rows))


def refusal(read, *arguments, **keys):
    with pytest.raises(InputError) as refused:
        read(*arguments, **keys)
    return refused.value


SAME_TABLE = {
    "commas": "Case,P,Vh,Mh\nU1,1234.5,-20.25,80\n",
    "semicolons and decimal commas": "Caso;P;Vh;Mh\r\nU1;1234,5;-20,25;80\r\n",
    "thousands": "Caso;P;Vh;Mh\nU1;1.234,5;−20,25;80,000\n",
    "quoted": '"Case","P","Vh","Mh"\n"U1","1,234.5","(20.25)","8.0E+01"\n',
    "tabs under a title": "Fuerzas, N2\n\n\tCombinación\tPu\tVh\tMh\n\n\tU1\t1 234,5\t-20,25\t80\n\nFin de tabla\n",
    "a row of units": "Case,P,Vh,Mh\n,kN,kN,kN-m\nU1,1234.5,-20.25,80\n",
    "units in the headings": "Case,P [kN],Vh kN,Mh (kN·m)\nU1,1234.5,-20.25,80\n",
    "spaces": "Case   P   Vh   Mh\n----  ----  ----  ----\nU1  1234.5  -20.25  80\n",
    "windows": "Combinación;P;Vh;Mh\nU1;1234,5;-20,25;80\n".encode("cp1252"),
    "unicode text": "Combinación\tP\tVh\tMh\r\nU1\t1234,5\t-20,25\t80\r\n".encode("utf-16"),
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_a_table_reads_the_same_however_it_was_saved(read, content):
    assert np.abs(combined(read(content)).centre[0, 0]) == pytest.approx([1234.5e3, 0, 20.25e3, 0, 80e6, 0])


def test_a_workbook_is_read_from_its_one_sheet_of_forces(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Program Control", datetime.date(2025, 1, 2)])
    sheet = book.create_sheet("Columnas")
    for row in (["TABLE: Element Forces"], ["Column", "Output Case", "P"], [None, None, "tonf"], [7, "U1", -1.234]):
        sheet.append(row)
    book.save(tmp_path / "f.xlsx")
    keys = {"file": "f.xlsx", "program": "etabs", "compression": None, "units": None, "member": 7}
    assert combined(read(None, **keys)).centre[0, 0, P] == pytest.approx(1.234 * TONNE)
    book.copy_worksheet(sheet)
    book.save(tmp_path / "f.xlsx")
    assert refusal(read, None, **keys).message.id == "forces.which_sheet"
    assert read(None, sheet="columnas", **keys).rows
    (tmp_path / "f.xlsx").write_bytes((tmp_path / "f.xlsx").read_bytes()[:900])
    assert refusal(read, None, **keys).message.id == "forces.not_a_workbook"


@pytest.mark.parametrize("rows", ["U1;1.234;0;0", "U1;1,234;0;0", "U1;1.234;2,5;0", "U1;1,234;2,5;3.5"])
def test_an_ambiguous_number_is_refused_with_its_cell(read, rows):
    assert "f.csv B2" in str(refusal(read, f"Case;P;Vh;Mh\n{rows}\n"))


@pytest.mark.parametrize(("decimal", "load"), [(".", 1.234e3), (",", 1234e3)])
def test_a_stated_decimal_mark_settles_it(read, decimal, load):
    assert combined(read("Case;P\nU1;1.234\n", decimal=decimal)).centre[0, 0, P] == pytest.approx(load)


def test_the_programs_axes_go_to_the_stated_sides(read):
    etabs = "Output Case,P,V2,V3,T,M2,M3\nU1,-100,2,3,0,20,30\n"
    midas = "Elem,Load,Axial (kN),Shear-y (kN),Shear-z (kN),Moment-y (kN*m),Moment-z (kN*m)\n1,U1,-100,3,2,30,20\n"
    for table, program, strong, weak in ((etabs, "etabs", "M3", "M2"), (midas, "midas", "Moment-y", "Moment-z")):
        keys = {"program": program, "compression": None}
        forces = combined(read(table, bends_h=strong, **keys)).centre[0, 0]
        assert forces[[P, VZ, MY, VY, MZ]] == pytest.approx([100e3, 2e3, 30e6, 3e3, 20e6])
        assert combined(read(table, bends_h=weak, **keys)).centre[0, 0, [VZ, MY]] == pytest.approx([3e3, 20e6])
        assert refusal(read, table, **keys).message.id == "forces.which_side"


def test_cases_are_combined_by_b2_with_the_earthquake_over_r(read):
    table = "Case,P\nDead,100\nAcabados,50\nLive,40\nSX+,200\nSX-,-240\nEY,80\nComb1,999\n"
    given = read(table, rows_are="cases", cases={"acabados": "D", "SX*": "EX", "Comb*": "ignore"})
    effects = combined(given)
    # 1.2·150 + 40 + (240 + 0.3·80) / 4, and 0.9·150 less the same earthquake
    assert (effects.high[..., P].max(), effects.low[..., P].min()) == pytest.approx((286e3, 69e3))


def test_max_and_min_rows_are_one_range(read):
    for table in ("Case,Step Type,P\nENV,Max,90\nENV,Min,-10\n", "Load,P\nENV(max),90\nENV(min),-10\n"):
        effects = combined(read(table))
        assert (effects.low[0, 0, P], effects.high[0, 0, P]) == pytest.approx((-10e3, 90e3))


def test_a_beams_shear_is_the_slope_of_its_moment_whatever_its_sign_in_the_table(read):
    """20 kN/m on 4 m: 30 kN·m at the quarter points."""
    for table, sagging in (("i,40,0\n2/4,0,40\nj,-40,0", "positive"), ("0,-40,0\n2,0,-40\n4,40,0", "negative")):
        given = read(f"Station,V,M\n{table}\n", BEAM, sagging=sagging)
        assert given.members[0].at(1000).centre[-1, 0, MY] == pytest.approx(30e6)


def test_shears_that_do_not_balance_the_moments_act_either_way(read):
    given = read("Station,V,M\n0,90,-60\n2,90,40\n4,90,-60\n", BEAM)
    assert combined(given).low[0, :, VZ] == pytest.approx(-90e3)
    assert "forces.unbalanced" in {finding.id for finding in given.findings}


STOREYS = "Story,Column,Unique Name,Case,P\nN2,C1,11,U,10\nN2,C2,12,U,20\nN1,C1,21,U,30\n"


def test_one_member_is_taken_from_several(read):
    for keys in ({"member": "c1", "storey": "N1"}, {"member": "21"}):
        assert combined(read(STOREYS, **keys)).centre[0, 0, P] == pytest.approx(30e3)


REFUSED = [
    ("", {}, "no_headings"),
    ("U1,100,2,3\n", {}, "no_headings"),
    ("Case,P\n", {}, "no_rows"),
    ("Case,P,Mom. YY\nU,1,2\n", {}, "unknown_heading"),
    ("Case,P,P\nU,1,2\n", {}, "heading_twice"),
    ("Case,P,Mh,V2\nU,1,2,3\n", {}, "mixed_headings"),
    ("Case,P,Mh\nU,1,2\n", {}, "component_missing"),
    ("Case,P\nU,100,5\n", {}, "stray_cell"),
    ("Case,P,Vh,Mh\nU,100,,5\n", {}, "empty_cell"),
    ("Case,P\nU,#REF!\n", {}, "not_a_number"),
    ("Case,P\nU,nan\n", {}, "not_a_number"),
    ("Case,P\nU,1.2.3\n", {}, "not_a_number"),
    ("Case,P\nU,5 m\n", {}, "not_a_number"),
    ("Case,P\nU,1e300\n", {}, "too_large"),
    ("Case,P\nU,1\n", {"units": None}, "no_unit"),
    ("Case,P (tonf)\nU,1\n", {}, "units_differ"),
    ("Case,P (tonf)\n,kN\nU,1\n", {"units": None}, "two_units"),
    ("Case,P\nU,1\n", {"compression": None}, "which_compression"),
    ("Case,P\nU,-100\n", {}, "weight_pulls"),
    ("Case,P\nU,1\nU,2\n", {}, "row_twice"),
    ("Case,Step,P\nU,Max,1\n", {}, "one_bound"),
    ("Case,P\nDead,1\nLive,2\n", {}, "not_factored"),
    ("Case,P\nD,1\nEmpuje,2\n", {"rows_are": "cases"}, "unknown_case"),
    ("Case,P\nL,1\n", {"rows_are": "cases"}, "no_dead_load"),
    ("Case,P\nD,1\nEX,1\n", {"rows_are": "cases", "wanted": Wanted(COLUMN.extents, None, False)}, "no_r"),
    ("Case,Station,P\nU,0,1\nU,26,1\n", {}, "station_outside"),
    ("Case,Station,P\nU,0,1\nU,1,1\n", {}, "stations_short"),
    ("Case,Station,P\nU,0,1\nU,2.6,1\nW1,0,1\n", {}, "station_missing"),
    ("Station,V,M\n0,40,0\n4,-40,0\n", {"wanted": BEAM}, "stations_short"),
    ("Station,V,M\n0,40,0\n2,0,-40\n4,-40,0\n", {"wanted": BEAM}, "upward_weight"),
    ("Station,V,M\n0,40,0\n2,0,40\n4,-40,0\n", {"wanted": BEAM, "sagging": None}, "which_sagging"),
    (STOREYS, {"member": "C1"}, "which_storey"),
    (STOREYS, {"storey": "N2"}, "which_member"),
    (STOREYS, {"member": "C9"}, "not_in_table"),
    (STOREYS, {"member": "21", "only": "X*"}, "not_in_table"),
]


@pytest.mark.parametrize(("content", "keys", "reason"), REFUSED, ids=[case[2] for case in REFUSED])
def test_what_is_in_doubt_is_refused(read, content, keys, reason):
    assert refusal(read, content, **keys).message.id == f"forces.{reason}"
