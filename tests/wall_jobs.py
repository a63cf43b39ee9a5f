"""Small buildings with structural walls, as the texts of project files."""

import tomllib
from functools import cache
from pathlib import Path

from bimnsr.project import Project
from bimnsr.project.schema import ProjectFile

SITE = """
format = 1
site = { municipality = "Medellín", soil = "D", use_group = "I" }
materials = { fc = "28 MPa" }
soil = { bearing = "250 kPa" }
loads = { occupancy = "housing" }
"""

# One wall fills a bay between two columns. The other is shorter, and a beam runs on from its free end.
FRAME_WITH_WALLS = f"""{SITE}
axes = {{ x = {{ A = 0, B = 5, C = 10 }}, y = {{ 1 = 0, 2 = 4.5 }} }}
levels = {{ N0 = 0, N1 = 3, N2 = 6 }}
columns = [{{ section = "45x45" }}]
beams = [{{ along = ["A", "B", "C", "1", "2"], section = "35x45" }}]
slabs = [{{ area = ["A-1", "C-2"], system = "solid", thickness = 13 }}]
walls = [
  {{ line = ["A-1", "A-2"], thickness = 20, material = "concrete", structural = true }},
  {{ line = ["C-1", ["C", 2.5]], thickness = 20, material = "concrete", structural = true }},
]
"""

# A core with no columns of its own, and a door in its south wall. Beams end on its corners.
CORE = f"""{SITE}
axes = {{ x = {{ A = 0, B = 4, C = 7, D = 11 }}, y = {{ 1 = 0, 2 = 4, 3 = 6.5 }} }}
levels = {{ N0 = 0, N1 = 3, N2 = 6 }}
columns = [{{ at = ["A-1", "B-1", "C-1", "D-1", "A-3", "D-3"], section = "45x45" }}]
beams = [{{ along = ["A", "B", "C", "D", "1", "3"], section = "30x45" }}]
slabs = [{{ area = ["A-1", "D-3"], system = "solid", thickness = 13 }}]
openings = [{{ area = ["B-2", "C-3"], levels = "N1" }}]

[[walls]]
line = ["B-2", "B-3", "C-3", "C-2"]
thickness = 25
material = "concrete"
structural = true

[[walls]]
line = ["B-2", "C-2"]
thickness = 25
material = "concrete"
structural = true
openings = [{{ start = 1.0, width = 1.0, height = 2.2 }}]
"""


def _block(material, thickness, slab):
    """Two rooms: a window in the south wall, and a doorway with no lintel between the rooms."""
    wall = f'thickness = {thickness}, material = "{material}", structural = true'
    return f"""{SITE}
axes = {{ x = {{ A = 0, B = 3.2, C = 6.4 }}, y = {{ 1 = 0, 2 = 4 }} }}
levels = {{ N0 = 0, N1 = 2.5, N2 = 5 }}
slabs = [{{ area = ["A-1", "C-2"], system = "solid", thickness = {slab} }}]
walls = [
  {{ line = ["A-1", "A-2", "C-2", "C-1"], {wall} }},
  {{ line = ["A-1", "C-1"], {wall}, openings = [{{ start = 1.0, width = 1.2, sill = 0.9, height = 1.1 }}] }},
  {{ line = [["B", 1.0], "B-2"], {wall} }},
]
"""


WALLS_ONLY = _block("concrete", 15, 12)
MASONRY_HOUSE = _block("masonry", 14, 12)
JOBS = {"frame": FRAME_WITH_WALLS, "core": CORE, "walls": WALLS_ONLY, "masonry": MASONRY_HOUSE}


def tables(text):
    """The project file, which is also the settings."""
    return ProjectFile.model_validate(tomllib.loads(text))


@cache
def framed(text):
    """The building and its findings."""
    return Project(Path("walls/project.toml"), tables(text), text).building()


def building(text):
    return framed(text)[0]


def written(text, folder):
    path = folder / "project.toml"
    path.write_text(text, encoding="utf-8")
    return path
