from dataclasses import replace

import pytest

from bimnsr.analysis import analyse
from bimnsr.exporters.ifc import write_ifc
from bimnsr.importers.framing import frame
from bimnsr.importers.ifc import read_ifc
from bimnsr.model.design import Design
from tests.wall_jobs import JOBS, building, tables


@pytest.mark.parametrize("name", list(JOBS))
def test_our_own_model_gives_the_same_walls(name, tmp_path):
    job = JOBS[name]
    settings = tables(job)
    design = Design(building(job), analyse(building(job), settings), (), (), (), ())
    write_ifc(design, settings, tmp_path / "modelo.ifc")
    again, _ = frame(read_ifc(tmp_path / "modelo.ifc"), settings.framing, settings.materials)
    assert [replace(w, name="", source_id="") for w in again.walls] == [
        replace(w, source_id="") for w in design.building.walls
    ]
    assert [(m.id, m.start, m.end) for m in again.members] == [(m.id, m.start, m.end) for m in design.building.members]
    assert [s.outline for s in again.slabs] == [s.outline for s in design.building.slabs]
