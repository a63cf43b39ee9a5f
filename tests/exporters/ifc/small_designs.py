"""Designs small enough to validate and mesh, built by hand."""

from dataclasses import replace

from bimnsr.design.circular_hoops import circular_hoop
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.design import Design
from bimnsr.model.forces import Forces
from bimnsr.model.foundations import Footing, Pile
from bimnsr.model.geometry import Outline, as_point
from bimnsr.model.materials import BarSize
from bimnsr.model.stairs import Stair
from bimnsr.model.units import KN_M
from tests.buildings import CONCRETE

NO_3, NO_5 = BarSize("#3", 9.5, 71.0, 0.560), BarSize("#5", 15.9, 199.0, 1.552)


def design_of(building, bars=(), checks=(), findings=(), loads=()):
    analysis = Analysis((), Forces((), {}, {}), (), (), Verdict(), loads=tuple(loads))
    return Design(building, analysis, tuple(bars), (), tuple(checks), tuple(findings))


def hoops(member, count, cover=40):
    """Closed, with two hooks of 135° that pass each other, every 100 mm from 300 mm along the member."""
    y, z = member.section.b / 2 - cover - 4.75, member.section.h / 2 - cover - 4.75
    corners = [(y - 60, z - 93), (y + 33, z), (-y, z), (-y, -z), (y, -z), (y, z + 33), (y - 93, z - 60)]
    local = [(300.0 + 10 * (i >= 4), *corner) for i, corner in enumerate(corners)]
    points = tuple(map(as_point, member.body_axes.to_outer(local)))
    step = as_point(100 * member.body_axes.basis[0])
    return Bar(member.id, "hoop", NO_3, 420.0, points, (23.75,) * (len(points) - 2), count, step, f"E{cover}")


def top_bars(beam, count=2):
    """With a hook of 90° at each end."""
    top = beam.section.h / 2 - 60
    local = [(0, -80, top - 250), (0, -80, top), (beam.length, -80, top), (beam.length, -80, top - 250)]
    points, step = beam.body_axes.to_outer(local), as_point(160 / (count - 1) * beam.body_axes.basis[1])
    return Bar(beam.id, "top", NO_5, 420.0, tuple(map(as_point, points)), (55.65, 55.65), count, step, "V1")


def vertical(column):
    points = column.body_axes.to_outer([(0, 100, 100), (column.length - 50, 100, 100)])
    return Bar(column.id, "vertical", NO_5, 420.0, tuple(map(as_point, points)), mark="C1")


def reinforced(building, **more):
    """Every shape of bar that a viewer may stumble on: straight, hooked, a closed hoop and a circle."""
    column, beam = building.columns[0], building.beams[0]
    ring = circular_hoop(column.id, NO_3, 420.0, column.body_axes, 1000.0, 150.0, 6, 0.0)
    bars = [vertical(column), hoops(column, 3), replace(ring, mark="E2"), top_bars(beam), hoops(beam, 2, cover=41)]
    return design_of(building, bars, **more)


def bending(member, ratio):
    return Check("beam.negative_moment", member, "C.10.2", ratio * 1e8, 1e8, KN_M)


def founded(building):
    """A footing 1.1 m under each support, the first of them on two piles."""
    footings = []
    for column in (column for column in building.columns if column.start[2] == 0):
        x, y, _ = column.start
        plan = Outline.box(x - 900, y - 700, x + 900, y + 700)
        footings.append(
            Footing(f"Z-{column.id.split('-')[1]}", "isolated", plan, -1100.0, 400.0, CONCRETE, (column.start,))
        )
    first, (x, y, _) = footings[0], footings[0].carries[0]
    piles = tuple(
        Pile(f"{first.id}-P{i}", (x + dx, y), 400.0, -1500.0, 6000.0, CONCRETE) for i, dx in ((1, -500), (2, 500))
    )
    return replace(building, footings=(replace(first, kind="pile_cap", piles=piles), *footings[1:]))


STAIR = Stair("E-A1-N1", Outline.box(-2500, 300, -1300, 4300), 0.0, 3000.0, 24_000.0)
