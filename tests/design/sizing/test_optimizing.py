from dataclasses import replace
from types import SimpleNamespace

from bimnsr.design.sizing import optimizing
from bimnsr.design.sizing.frames import Frames
from bimnsr.model.sections import Rect
from tests.buildings import grid_building, settings


def test_smaller_columns_are_found_that_pass_only_under_larger_beams(monkeypatch):
    building = grid_building((5000,), (5000,), (3000,), Rect(300, 300), Rect(200, 350))
    building = replace(building, members=tuple(replace(member, group=member.kind) for member in building.members))
    tables = settings(sizing={"mode": "optimize"})
    frames = Frames(building, tables)
    best = (Rect(250, 250), Rect(250, 400))
    costs = {frames.drawn_sizes: 2.0, best: 1.0}

    def stand_in(sizes, *_):
        return SimpleNamespace(sizes=sizes, trial=sizes, passes=sizes in costs)

    monkeypatch.setattr(optimizing, "cost", lambda sizes, _: costs[sizes])
    grower = SimpleNamespace(frames=frames, settings=tables, trials=0, repaired=stand_in)
    assert optimizing.cheapest(grower, stand_in(frames.drawn_sizes)).sizes == best
