"""Stairs in walls, on beams that are added for them, and drawn flight by flight."""

from dataclasses import replace

import pytest
import shapely
from pytest import approx

from bimnsr.analysis import analyse
from bimnsr.design import stairs
from bimnsr.importers.ifc.flights import joined_stairs
from bimnsr.model.geometry import Outline
from bimnsr.model.stairs import Flight, Stair
from bimnsr.model.walls import WallOpening
from tests.buildings import grid_building, settings
from tests.floor_jobs import wall_building
from tests.stair_jobs import SETTINGS, failures, misplaced, with_stair

U_TURN = [[1.05, 1.3], [1.05, 3.54], [2.35, 3.54], [2.35, 1.3]]


def shaft(openings=()):
    building = wall_building((3300, 3300), (4800,), thickness=120.0)
    walls = tuple(replace(wall, openings=openings if wall.start[1] else ()) for wall in building.walls)
    return with_stair(replace(building, walls=walls, slabs=building.slabs[1:]), line=U_TURN)


@pytest.fixture(scope="module")
def built_in():
    building, _ = stairs.lay_out(shaft(), SETTINGS)
    return building, stairs.reinforce(building, (), SETTINGS), analyse(building, SETTINGS)


def test_a_stair_is_built_into_the_thin_walls_of_its_shaft(built_in):
    building, bars, analysis = built_in
    assert [bool(seat.in_wall) for seat in building.stairs[0].seats] == [False, True, True, True]
    assert not building.members and not failures(*built_in) and not misplaced(building, bars)
    assert not analysis.verdict.failing


def test_its_bars_fail_without_their_tails_in_the_wall(built_in):
    def cut(bar):
        hanging = [a[:2] == approx(b[:2]) for a, b in (bar.points[:2], bar.points[-2:])]
        points = bar.points[hanging[0] : len(bar.points) - hanging[1]]
        return replace(bar, points=points, radii=bar.radii[: len(points) - 2]) if len(points) > 1 else bar

    building, bars, analysis = built_in
    assert "stair.embedment" in failures(building, tuple(map(cut, bars)), analysis)


def test_a_landing_is_not_built_into_a_window():
    (stair,) = stairs.lay_out(shaft((WallOpening(500, 2800, 1000, 2000),)), SETTINGS)[0].stairs
    assert not stair.seats[1].in_wall and stair.walls


def test_a_stair_in_an_opening_of_a_slab_gets_a_header():
    frame, well = grid_building((5000,), (8000,), (3000,)), shapely.box(400, 3000, 3000, 6600)
    frame = replace(frame, slabs=tuple(replace(s, outline=Outline.of(s.outline.polygon - well)) for s in frame.slabs))
    drawn = with_stair(frame, line=[[1.05, 3], [1.05, 5.4], [2.35, 5.4], [2.35, 3]])
    building, findings = stairs.lay_out(drawn, SETTINGS)
    (name,) = next(finding for finding in findings if finding.id == "stair.headers").members
    header = building.member[name]
    assert (header.start, header.end) == ((0, 2950, 3000), (5000, 2950, 3000))
    assert [len(building.at_node[node]) for node in (header.start, header.end)] == [3, 3]
    assert building.stairs[0].seats[-1].beam == name
    kept, findings = stairs.lay_out(drawn, settings(sizing={"mode": "keep"}))
    assert kept.members == drawn.members and [finding.id for finding in findings] == ["stair.unsupported.end"]


def test_flights_and_landings_drawn_apart_are_one_stair_for_each_storey():
    def parts(z):
        up, back = (
            Flight((600, 0, z), (600, 2240, z + 1333), 1200, 8),
            Flight((1900, 2520, z + 1500), (1900, 0, z + 3000), 1200, 9),
        )
        return [
            Stair(f"a{z}", Outline.box(0, 0, 1200, 2240), z, z + 1333, 10.0, flights=(up,)),
            Stair(f"b{z}", Outline.box(0, 2240, 2500, 3820), z + 1350, z + 1500, 5.0),
            Stair(f"c{z}", Outline.box(1300, 0, 2500, 2520), z + 1500, z + 3000, 10.0, flights=(back,)),
        ]

    first, second = joined_stairs([*parts(0), *parts(3000)], floors=[3000.0, 6000.0])
    assert (first.bottom, first.top, first.weight, second.bottom) == (0, 3000, 25.0, 3000)
    assert (first.flights[0].head, first.flights[0].risers, first.flights[0].landing) == ((600, 2520, 1500), 9, 1300)
