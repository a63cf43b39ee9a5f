import re
import tomllib
from pathlib import Path

import pytest

from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from scripts.project_reference import pages

ROOT = Path(__file__).parents[1]
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def toml_blocks(page):
    return re.findall(r"^```toml\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.name)
def test_links_lead_somewhere_and_examples_are_toml(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert not [link for link in links if not (page.parent / link).exists()]
    assert all(map(tomllib.loads, toml_blocks(page)))


def test_the_example_project_opens_with_its_overrides(tmp_path):
    whole, _source, overrides = toml_blocks(ROOT / "docs" / "project-file.md")
    (tmp_path / "project.toml").write_text(whole + overrides, encoding="utf-8")
    building, findings = open_project(tmp_path, Flags()).building()
    assert sum(column.locked for column in building.columns) == 2
    assert not [finding for finding in findings if finding.severity != "info"]


def test_the_reference_of_keys_is_current():
    stale = [path.name for path, text in pages().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run python scripts/project_reference.py"
