import json
import tomllib

import pytest

from bimnsr.exporters.results import results_json
from bimnsr.resources import shipped
from tests.schemas import faults


@pytest.mark.parametrize("path", sorted(shipped("samples").glob("*/project.toml")), ids=lambda path: path.parent.name)
def test_the_samples_fit_the_schema_of_the_project_file(path):
    assert not faults("project", tomllib.loads(path.read_text(encoding="utf-8")))


def test_a_misspelt_key_does_not_fit():
    project = tomllib.loads((shipped("samples") / "la-cruzada" / "project.toml").read_text(encoding="utf-8"))
    project["site"]["municipio"] = project["site"].pop("municipality")
    assert any("municipio" in fault for fault in faults("project", project, every_key_listed=False))


def test_results_fit_their_schema_until_a_key_is_spoilt(cruzada):
    results = json.loads(json.dumps(results_json(cruzada))) | {"files": []}
    assert not faults("results", results)
    results["checks"] = [results["checks"][0] | {"ok": "yes"}]
    assert len(faults("results", results)) == 1
