"""The manual's commands and its Python example, run in the order of each page on a house of one room."""

import re
import shlex
import shutil
import sys
from itertools import product
from pathlib import Path

import ezdxf
import pytest

import bimnsr
from bimnsr.cli import main
from bimnsr.cli.options import chosen_language

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(sh|python|toml)\n(.*?)^```", re.S | re.M)
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if any(kind != "toml" and "bimnsr" in text for kind, text in BLOCK.findall(page.read_text(encoding="utf-8")))
]
PROJECT = """\
format = 1
source = {{ file = "{}" }}
site = {{ municipality = "Medellín", soil = "D", use_group = "I" }}
loads = {{ occupancy = "housing" }}
soil = {{ bearing = 200 }}
"""


def draw_plan(path):
    drawing = ezdxf.new(units=ezdxf.units.M)

    def box(layer, x0, y0, x1, y1):
        corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    for x, y in product((0, 3.5), repeat=2):
        box("COLUMNAS", x - 0.2, y - 0.2, x + 0.2, y + 0.2)
    for at in (0, 3.5):
        box("VIGAS", 0.2, at - 0.15, 3.3, at + 0.15)
        box("VIGAS", at - 0.15, 0.2, at + 0.15, 3.3)
    drawing.saveas(path)


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    """Its plan, and its model with bars."""
    folder = tmp_path_factory.mktemp("house")
    draw_plan(folder / "house.dxf")
    (folder / "house.toml").write_text(PROJECT.format('house.dxf", storeys = [2.8], unit = "m'), encoding="utf-8")
    bimnsr.design_building(folder / "house.toml", folder / "out", only=["ifc"])
    (folder / "out" / "modelo.ifc").replace(folder / "house.ifc")
    return folder


def fill_in(project, tables):
    """What the reader is told to type in the lines of an imported project."""
    text = project.read_text(encoding="utf-8")
    for line in tables.splitlines():
        if key := re.match(r"\w+ =", line):
            text = re.sub(rf"^# {key.group()}.*REQUIRED.*$", line, text, count=1, flags=re.M)
    project.write_text(text, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_of_a_page_run(page, house, tmp_path, monkeypatch, capsys):
    def run(line):
        words = shlex.split(line, comments=True)
        words, target = (words[:-2], words[-1]) if ">" in words else (words, None)
        monkeypatch.setattr(sys, "argv", words)
        with pytest.raises(SystemExit) as stopped:
            main()
        chosen_language.set("en")
        out, err = capsys.readouterr()
        assert not stopped.value.code, (line, out, err)
        if target:
            Path(target).write_text(out, encoding="utf-8")

    text = page.read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("bimnsr.project.samples.sample_project", lambda _: house / "house.toml")  # CI runs the real one
    for name, suffix in {("modelo", "ifc"), *re.findall(r"([\w-]+)\.(dxf|ifc)\b", text)}:
        shutil.copy(house / f"house.{suffix}", f"{name}.{suffix}")
    Path("project.toml").write_text(PROJECT.format("modelo.ifc"), encoding="utf-8")
    tables = [block for kind, block in BLOCK.findall(text) if kind == "toml"]
    Path("mapping.toml").write_text("".join(tables[:1]), encoding="utf-8")
    for kind, block in BLOCK.findall(text):
        if kind == "python":
            exec(block, {})
            assert capsys.readouterr().out.startswith("pass ")
        elif kind == "toml":
            for project in tmp_path.glob("*/project.toml"):
                fill_in(project, block)
        else:
            for line in re.findall(r"(?:^|&& )(bimnsr .*)", block, re.M):
                run(line)
