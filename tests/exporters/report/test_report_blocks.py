"""What the chapters say, before it is typeset."""

import math
from dataclasses import replace

import pytest

from bimnsr.analysis.site import hazard
from bimnsr.catalogue import Message, entries
from bimnsr.exporters.report import annexes
from bimnsr.exporters.report.contents import memoria
from bimnsr.exporters.report.document import Document
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.formulas import add_check
from bimnsr.exporters.report.numbers import Units, brief, ratio
from bimnsr.exporters.report.phrasing import counted, phrased
from bimnsr.model.checks import Check
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import error, warning
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE
from bimnsr.settings.seismic import Seismic
from bimnsr.settings.site import Site


def flexure(demand):
    """The beam of 400 × 450 mm of La Cruzada's published report: 778 mm² at d = 390 mm give φMn = 108 kN·m."""
    inputs = {"As": (778, MM2), "fy": (420, MPA), "fc": (21, MPA), "b": (400, MM), "a": (45.76, MM)}
    return Check(
        "footing.flexure", "Z-A1", "C.15.4.2", demand, 108e6, KN_M, inputs | {"phi": (0.9, NONE), "d": (390, MM)}
    )


def lines_of(check):
    add_check(document := Document(""), check, Units(), "")
    (block,) = document.blocks
    forms = ("".join(text for _, text in form) for line in block["lines"] for form in line)
    return ["".join(form.split()) for form in forms], " ".join(block["result"].split())


def tables(document, caption):
    found = [block for block in document.blocks if block["kind"] == "table" and block["caption"].startswith(caption)]
    return [list(zip(*[iter(table["cells"])] * len(table["head"]), strict=True)) for table in found]


def test_a_step_is_printed_with_symbols_and_then_with_numbers():
    lines, result = lines_of(flexure(100e6))
    assert lines[:2] == ["a=As·fy/(0.85·f′c·b)", "a=778mm²×420MPa/(0.85×21MPa×400mm)=45.76mm"]
    assert result == "100 kN·m ≤ 108 kN·m · índice 0.93 · Cumple"


def test_a_failing_check_claims_no_inequality_that_is_false():
    lines, result = lines_of(Check("beam.width", "V", "C.21.3.4.1", 200, 150, MM))
    assert lines == ["bw=150mm<200mm"]
    assert result == "200 mm > 150 mm · índice 1.34 · NO CUMPLE"


def test_figures_round_to_the_safe_side_and_never_print_nan():
    assert [ratio(1.0), ratio(1.0001), ratio(0.93)] == ["1.00", "1.01", "0.93"]
    assert [brief(math.nan), brief(math.inf), brief(-1e-9), brief(1.6e9)] == ["—", "∞", "0", "1.600×10⁹"]


def test_tonnes_stand_beside_the_si_figures():
    assert " ".join(Units(mks=True).quantity(98_066.5, KN).split()) == "98.07 kN [10 tf]"
    assert " ".join(Units(mks=True).quantity(21, MPA).split()) == "21 MPa [214.1 kgf/cm²]"
    assert Units(mks=True).number(400, MM) == "400"


def test_a_finding_loses_its_advice_on_the_project_file_and_keeps_its_facts():
    text = phrased(warning("gravity.altitude_unknown"))
    assert "B.4.8.3" in text and "site" not in text and text.endswith(".")
    assert counted("1 panel(es) y 12 viga(s) de 0.30 m") == "1 panel y 12 vigas de 0.30 m"


@pytest.fixture(scope="module")
def spoiled(cruzada, cruzada_project):
    """The sample with one failure, one error, and a family of checks that the report has never heard of."""
    checks = tuple(
        check for check in cruzada.checks if check.ok and (check.member, check.id) != ("Z-A1", "footing.flexure")
    )
    strange = Check("corbel.shear", "M-1", "C.11.8", 50e3, 100e3, KN, combination="1.4D")
    findings = (error("schedule.beyond_stock", count=1, stock=12), warning("not_designed.stairs", count=2))
    entries()["corbel.shear"] = {"en": "Shear of a corbel", "es": "Cortante de la ménsula"}
    yield Dossier(
        replace(cruzada, checks=(*checks, flexure(216e6), strange), findings=findings),
        cruzada_project.tables,
        Exhibits(),
    )
    del entries()["corbel.shear"]


@pytest.fixture(scope="module")
def document(spoiled):
    return memoria(spoiled)


def test_a_failure_is_on_the_first_page_in_its_chapter_and_in_the_review(document):
    front, review = document.blocks[0], document.blocks[-1]
    assert front["verdict"] == "EL DISEÑO NO CUMPLE"
    assert "fallan: 1 de" in front["reason"] and "sin resolver: 1" in front["reason"]
    assert any("2 escaleras" in text for text in front["omitted"])
    assert tables(document, "Verificaciones que fallan") == [
        [("Z-A1", Message("footing.flexure").text("es"), "C.15.4.2", "216", "108", "kN·m", "2.00")]
    ]
    assert [row[3] for row in review["rows"] if row[2].startswith("NO CUMPLE")] == ["family-footing"]


def test_a_new_family_of_checks_gets_its_section(document):
    worst, listed = tables(document, "Otras verificaciones")
    assert worst[0][:3] == ("Cortante de la ménsula", "C.11.8", "M-1")
    assert listed[0][-2:] == ("50 / 100", "0.50")


def test_every_kind_of_check_of_the_members_is_in_a_table(document, spoiled):
    cells = {cell for block in document.blocks if block["kind"] == "table" for cell in block["cells"]}
    ids = {check.id for check in spoiled.design.checks if not check.id.startswith(("seismic.", "analysis."))}
    assert not [name for name in ids if Message(name).text("es") not in cells]


def test_the_sums_of_the_modes_add_up_their_own_columns(document):
    ((*_, last),) = (rows,) = tables(document, "Períodos y masa")
    for axis in (2, 3, 4):
        assert float(rows[1][axis + 3]) == pytest.approx(float(rows[0][axis]) + float(rows[1][axis]), abs=0.11)
    assert min(float(last[5]), float(last[6])) >= 90


def test_the_spectrum_is_the_published_one(document):
    """Patiño Ruiz (2025): Fa = 2.1, Fv = 3.2 and a plateau of 0.984 g."""
    lines = ["".join(text for _, text in block["line"][-1]) for block in document.blocks if block["kind"] == "formula"]
    assert "Sa=2.5×0.15×2.1×1.25=0.984" in "".join("".join(lines).split())


def test_a_long_annex_is_cut_into_volumes_that_lose_no_row(spoiled, monkeypatch):
    def listed():
        volumes = dict(annexes.volumes(spoiled))
        blocks = (block for volume in volumes.values() for block in volume.blocks if block["kind"] == "listing")
        return list(volumes), [line.split() for block in blocks for group in block["groups"] for line, _ in group]

    names, whole = listed()
    monkeypatch.setattr(annexes, "VOLUME_ROWS", 300)
    more_names, parts = listed()
    assert names == ["A-datos", "B-fuerzas", "C-verificaciones"]
    assert "C-verificaciones-2" in more_names
    assert parts == whole
    assert [line[0] for line in whole if line[-1] == "FALLA"] == ["Z-A1"]


def test_a_microzone_with_two_curves_and_the_static_method_are_explained(spoiled):
    site = hazard(Site(municipality="Cali", microzone="4C", use_group="I"))
    design = replace(spoiled.design, analysis=replace(spoiled.design.analysis, hazard=site))
    settings = spoiled.settings.model_copy(update={"seismic": Seismic(method="static", stiffness="cracked")})
    document = memoria(Dossier(design, settings, Exhibits()))
    text = " ".join(block["text"] for block in document.blocks if block["kind"] == "text")
    assert len(tables(document, "Curvas de diseño")[0]) == 2
    assert "método de la fuerza horizontal equivalente" in text and "se multiplica por 0.7" in text
    assert "Factor de ajuste" not in [row[0] for row in tables(document, "Cortante basal")[0]]
