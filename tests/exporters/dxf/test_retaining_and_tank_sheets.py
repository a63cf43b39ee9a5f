from dataclasses import replace
from functools import cache

from bimnsr.design import retaining, tanks
from bimnsr.design.marks import element_types, marked
from bimnsr.exporters.drawing.shapes import Text
from bimnsr.exporters.dxf.details import retaining as wall_sheets
from bimnsr.exporters.dxf.details import tanks as tank_sheets
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.design import Design
from tests.design.retaining.test_basement_walls import basement
from tests.design.retaining.test_retaining_bars import tall
from tests.design.tanks.test_tanks_on_frames import tower

ROOM = (560.0, 440.0)


def job_of(building, bars, settings):
    bars = marked(bars)
    return Job(Design(building, None, bars, element_types(building, bars), (), ()), settings, ROOM)


@cache
def walls_job():
    (building, bars, _, settings), (loaded, own) = basement(), tall()
    free = replace(loaded.wall, id="MCON9")
    building = replace(building, retaining_walls=(*building.retaining_walls, free))
    return job_of(building, [*bars, *(replace(bar, host=free.id) for bar in own)], settings)


def assert_every_mark_is_written(job, details):
    words = " ".join(shape.value for d in details for _, shape in d.figure.plain() if isinstance(shape, Text))
    assert all(f"({bar.mark})" in words or f"{bar.mark} " in words for bar in job.design.bars)
    assert sorted(id(bar) for detail in details for bar in detail.bars) == sorted(map(id, job.design.bars))
    assert all(detail.figure.fits(ROOM) for detail in details)


def test_every_bar_of_a_wall_is_drawn_once_and_named():
    assert_every_mark_is_written(walls_job(), list(wall_sheets.details(walls_job())))


def test_every_bar_of_a_tank_is_drawn_once_and_named():
    building, bars, _, settings = tower()
    job = job_of(building, bars, settings)
    assert_every_mark_is_written(job, list(tank_sheets.details(job)))


def test_the_report_has_a_diagram_of_each_wall_and_the_masses_of_each_tank():
    job = walls_job()
    diagrams = retaining.diagrams(job.building, job.settings)
    assert max(diagrams["MCON9"].back_moments) > 0 == max(diagrams["MCON9"].front_moments)
    assert min(max(diagrams["MCON1"].back_moments), max(diagrams["MCON1"].front_moments)) > 0
    along, across = tanks.hydrodynamics(tower()[0])["TANQUE1"]
    assert along == across
