"""Small frames with a stair well, and stairs of each kind in them."""

from dataclasses import replace
from functools import cache

from bimnsr.analysis import analyse
from bimnsr.design import stairs
from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.project.places import Gazetteer
from bimnsr.project.stair_tables import Stairs, stairs_of
from tests.buildings import grid_building, settings

SETTINGS = settings()

# The first bay is the well. Places are in metres, and the beams are 35 cm wide.
KINDS = {
    "one flight": ((3000,), (5400,), {"line": [[1.5, 0.3], [1.5, 5.06]]}),
    "straight with a landing": ((3000,), (6900,), {"line": [[1.5, 0.3], [1.5, 2.82], [1.5, 4.02], [1.5, 6.26]]}),
    "two flights": ((3400,), (5400,), {"line": [[1.05, 1.4], [1.05, 3.92], [2.35, 3.92], [2.35, 1.4]]}),
    "quarter turn": ((4600,), (4400,), {"line": [[0.9, 0.38], [0.9, 2.9], [1.5, 3.5], [4.02, 3.5]]}),
    "four flights": (
        (4400,),
        (4400,),
        {"line": [[0.9, 1.5], [0.9, 2.9], [1.5, 3.5], [2.9, 3.5], [3.5, 2.9], [3.5, 1.5], [2.9, 0.9], [1.5, 0.9]]},
    ),
    "ramp": ((3000,), (21000,), {"line": [[1.5, 1.0], [1.5, 10.0], [1.5, 11.5], [1.5, 20.5]], "ramp": True}),
}


def with_stair(building, **entry):
    made = stairs_of(Gazetteer(building.axes, building.levels), Stairs.model_validate(entry), "E")
    return replace(building, stairs=tuple(made))


def well(kind, storeys=(3000,), **more):
    """A frame of two bays, with a stair in the first and a slab in the second."""
    spans_x, spans_y, entry = KINDS[kind]
    frame = grid_building((*spans_x, 4000), spans_y, storeys)
    frame = replace(frame, slabs=tuple(slab for slab in frame.slabs if not slab.id.startswith("L-A")))
    return with_stair(frame, **entry | more)


@cache
def designed(kind, storeys=(3000,), **more):
    """The building, its stairs' bars and its analysis, with no other bars in the way."""
    building, _ = stairs.lay_out(well(kind, storeys, **more), SETTINGS)
    return building, stairs.reinforce(building, (), SETTINGS), analyse(building, SETTINGS)


def failures(building, bars, analysis):
    return {check.id for check in stairs.verify(building, bars, analysis, SETTINGS).failing}


def misplaced(building, bars, others=(), tables=SETTINGS):
    """Clashes of these bars, and their failing cover."""
    hosts = {bar.host for bar in bars}
    found = [c for c in clashes((*bars, *others)) if {c.first.host, c.second.host} & hosts]
    return [*found, *verify_cover(building, bars, tables).failing]
