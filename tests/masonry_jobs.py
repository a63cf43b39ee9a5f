"""A block of flats in reinforced masonry, and frames with the architect's walls in them."""

from dataclasses import replace
from functools import cache

from bimnsr.analysis import analyse
from bimnsr.design import foundations
from bimnsr.model.walls import Wall, WallOpening
from tests import wall_jobs
from tests.buildings import grid_building, settings


def block(storeys=3, thickness=14, masonry=""):
    """Four rooms in Medellín, with windows in the long fronts and doors between the rooms."""
    wall = f'thickness = {thickness}, material = "masonry", structural = true'
    window = "{{ start = {}, width = 1.2, sill = 1.0, height = 1.0 }}".format
    door = "{{ start = {}, width = 0.9, sill = 0, height = 2.0 }}".format
    levels = ", ".join(f"N{number} = {2.5 * number}" for number in range(storeys + 1))
    return f"""format = 1
site = {{ municipality = "Medellín", soil = "C", use_group = "I" }}
loads = {{ occupancy = "housing", partitions = 0.5 }}
soil = {{ bearing = 200 }}
masonry = {{ {masonry} }}
axes = {{ x = {{ A = 0, B = 3.6, C = 7.2 }}, y = {{ 1 = 0, 2 = 3.2, 3 = 6.4 }} }}
levels = {{ {levels} }}
slabs = [{{ area = ["A-1", "C-3"], system = "solid", thickness = 12 }}]
walls = [
  {{ line = ["A-1", "C-1"], {wall}, openings = [{window(1.2)}, {window(4.8)}] }},
  {{ line = ["A-3", "C-3"], {wall}, openings = [{window(1.2)}, {window(4.8)}] }},
  {{ line = ["A-2", "C-2"], {wall}, openings = [{door(1.4)}, {door(4.9)}] }},
  {{ line = ["A-1", "A-3"], {wall} }},
  {{ line = ["B-1", "B-3"], {wall} }},
  {{ line = ["C-1", "C-3"], {wall} }},
]
"""


@cache
def founded(text):
    """The building on its footings, its analysis and its settings."""
    building, tables = wall_jobs.building(text), wall_jobs.tables(text)
    analysis = analyse(building, tables)
    return foundations.size(building, analysis, tables, {}, False)[0], analysis, tables


def partition(name, start, end, bottom=3000.0, top=6000.0, thickness=120.0, **more):
    return Wall(name, start, end, bottom, top, thickness, **more)


DOOR, WINDOW = WallOpening(1500, 2400, 3000, 5100), WallOpening(1800, 3000, 4000, 5100)
WALLS = (
    partition("FRONT", (0, -100), (5000, -100), thickness=150.0, openings=(WINDOW,)),
    partition("ROOM", (0, 4500), (5000, 4500), openings=(DOOR,)),
    partition("ROOF", (0, -100), (5000, -100), 6000.0, 7100.0, 150.0),
)


@cache
def _frame_analysis(grade):
    return analyse(grid_building(), settings(grade))


def frame_with(walls=WALLS, grade="DMO"):
    """Two storeys of two bays each way, and the analysis of the frame without its walls."""
    return replace(grid_building(), walls=tuple(walls)), _frame_analysis(grade)
