import pytest

import bimnsr
from bimnsr import ifc_file, text_files
from bimnsr.design.sizing.hopeless import kept_if_hopeless
from bimnsr.importers.dxf import blocks, files
from bimnsr.importers.ifc import reader
from bimnsr.project import limits, open_project, schema
from bimnsr.project.flags import Flags
from bimnsr.resources import shipped
from tests.mutations import ESTATE, HOUSE


@pytest.mark.parametrize("source", ["la-cruzada.ifc", "la-cruzada.dxf"])
def test_a_model_with_too_many_members_is_refused_before_it_is_framed(tmp_path, monkeypatch, source):
    monkeypatch.setattr(limits, "MOST_MEMBERS", 10)
    monkeypatch.setattr("bimnsr.pipeline.importing.frame", None)
    with pytest.raises(bimnsr.InputError, match=rf"{source}: there are \d+ columns and beams, and the limit is 10\."):
        bimnsr.import_building(shipped("samples") / "la-cruzada" / source, tmp_path / "out")


@pytest.mark.parametrize(("limit", "kind"), [("MOST_WALLS", "walls"), ("MOST_STRUCTURAL_WALLS", "structural walls")])
def test_walls_are_counted_too(tmp_path, monkeypatch, limit, kind):
    monkeypatch.setattr(limits, limit, 1)
    (path := tmp_path / "estate.toml").write_text(ESTATE.replace('"A-2"]', '"A-2", "B-2"]'), encoding="utf-8")
    with pytest.raises(bimnsr.InputError, match=f"estate.toml: there are 2 {kind}"):
        open_project(path, Flags()).building()


@pytest.mark.parametrize(("span", "deepest", "mode"), [(35, 90, "keep"), (35, 250, "grow"), (15, 90, "grow")])
def test_sizing_is_not_spent_on_a_span_that_no_allowed_beam_could_carry(tmp_path, span, deepest, mode):
    text = HOUSE.replace("B = 3.5", f"B = {span}").replace('mode = "keep"', f"max_beam_depth = {deepest}")
    (path := tmp_path / "house.toml").write_text(text, encoding="utf-8")
    project = open_project(path, Flags())
    settings, findings = kept_if_hopeless(project.building()[0], project.tables)
    assert settings.sizing.mode == mode
    assert ["spans 34.7 m" in finding.message.text() for finding in findings] == [True] * (mode == "keep")


def test_the_manual_states_the_limits():
    page = (shipped("samples").parent / "docs" / "limits.md").read_text(encoding="utf-8")
    counts = [limits.MOST_MEMBERS, limits.MOST_WALLS, limits.MOST_STRUCTURAL_WALLS, schema.MOST_CROSSINGS]
    counts += [reader.MAX_ELEMENTS, ifc_file.MAX_NESTING, ifc_file.MAX_EXPANSION, blocks.MAX_NESTING]
    sizes = [ifc_file.MAX_IFC_BYTES, files.MAX_FILE_BYTES, text_files.MAX_TEXT_BYTES]
    lengths = [limits.TALLEST_STOREY, limits.LONGEST_BEAM, limits.FARTHEST_OVERHANG, reader.LONGEST_MEMBER]
    stated = [f"{n:,}" for n in counts] + [f"{n / 1e6:g} MB" for n in sizes] + [f"{n / 1e3:g} m" for n in lengths]
    assert [figure for figure in stated if f"| {figure}" not in page] == []
