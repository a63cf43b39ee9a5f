from collections import Counter

import pytest

from bimnsr.design import masonry, non_structural
from bimnsr.design.marks import element_types, marked
from bimnsr.exporters.dxf.details import masonry as masonry_details
from bimnsr.exporters.dxf.details import non_structural as non_structural_details
from bimnsr.exporters.dxf.details.non_structural_tables import action_rows
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.design import Design
from tests.buildings import settings
from tests.masonry_jobs import WALLS, block, founded, frame_with, partition

ROOM = (520.0, 460.0)
LEFT_OUT = (
    partition("THIN", (6000, 2000), (9000, 2000), thickness=60.0),
    partition("LIGHT", (6000, 3000), (9000, 3000), material="light"),
)


def job_of(kind, building, analysis, given):
    building, bars, _ = kind.reinforce(building, analysis, given, ())
    bars = marked(bars)
    return Job(Design(building, analysis, bars, element_types(building, bars), (), ()), given, ROOM)


def partitions(reinforcement="cells"):
    table = {"typical": [{"kind": "facade"}], "reinforcement": reinforcement}
    return job_of(non_structural, *frame_with(WALLS + LEFT_OUT), settings(non_structural=table))


@pytest.mark.parametrize(
    ("make", "drawer"),
    [
        (lambda: job_of(masonry, *founded(block(2))), masonry_details),
        (partitions, non_structural_details),
        (lambda: partitions("columns"), non_structural_details),
    ],
    ids=["structural", "non-structural", "confining columns"],
)
def test_every_bar_is_in_one_detail_and_every_detail_fits_a_sheet(make, drawer):
    job = make()
    details = list(drawer.details(job))
    assert Counter(id(bar) for detail in details for bar in detail.bars) == Counter(map(id, job.design.bars))
    assert all(detail.figure.fits(ROOM) for detail in details)


def test_the_table_by_level_has_the_light_walls_and_the_parapet():
    rows = {(row[0], row[1]): row[4:7] for row in action_rows(partitions().building)}
    assert rows["N2", "Antepecho en voladizo"] == ["0.75", "2.5", "1.5"]
    assert rows["N1", "Divisorio en material liviano"] == ["0.75", "1.0", "1.5"]
