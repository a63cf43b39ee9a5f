"""What users stored with format 1 still opens, and means the same. The files in `format-1` never change."""

import json
import shutil
from pathlib import Path

import pytest

import bimnsr
from bimnsr.resources import shipped
from scripts.public_surface import surface
from tests.schemas import faults

FROZEN = Path(__file__).with_name("format-1")


@pytest.fixture(scope="module")
def stored():
    return json.loads((FROZEN / "results.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def again(tmp_path_factory):
    """The stored project, designed into the folder of its stored results."""
    folder = tmp_path_factory.mktemp("stored")
    shutil.copy(FROZEN / "results.json", folder)
    return bimnsr.design_building(FROZEN / "project.toml", folder, only=["results"])


def test_no_function_argument_flag_key_or_word_has_gone():
    assert not set((FROZEN / "surface.txt").read_text(encoding="utf-8").splitlines()) - set(surface())


def test_stored_results_fit_the_schema(stored):
    assert not faults("results", stored)


def test_stored_results_are_continued_with_their_ids_and_marks(stored, again):
    assert not [finding for finding in again["findings"] if finding["id"].startswith("revision.")]
    assert {member["id"] for member in again["members"]} == {member["id"] for member in stored["members"]}
    assert again["revision"]["marks"].items() >= stored["revision"]["marks"].items()


def test_a_stored_project_means_what_it_did(stored, again):
    before, after = stored["structures"][0], again["structures"][0]
    figures = ("aa", "av", "fa", "fv", "importance", "weight_kn", "ta_s")
    assert [after[key] for key in figures] == pytest.approx([before[key] for key in figures], rel=0.02)
    locked = next(member for member in again["members"] if member["id"].startswith("C-A1-"))
    assert (locked["section"], locked["fc_mpa"]) == ({"shape": "rect", "b_mm": 400, "h_mm": 400}, 28)
    assert again["status"] == "pass"


def test_a_stored_mapping_still_applies(tmp_path):
    plan = shipped("samples") / "la-cruzada" / "la-cruzada.dxf"
    model = bimnsr.import_building(plan, tmp_path, mapping=FROZEN / "mapping.toml")
    beams = [member for member in model["members"] if member["kind"] == "beam"]
    assert beams
    assert all(beam["proposed"] for beam in beams)


def test_a_stored_element_file_still_opens(tmp_path):
    results = bimnsr.design_element(FROZEN / "element.toml", tmp_path, only=["results"])
    compression = next(check for check in results["checks"] if check["id"] == "column.compression")
    assert (compression["demand"], compression["unit"]) == (600, "kN")
