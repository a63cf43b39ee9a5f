from dataclasses import replace

import numpy as np
import pytest

from bimnsr.design import stairs
from bimnsr.exporters.ifc import write_ifc
from bimnsr.importers.ifc import read_ifc
from tests.buildings import grid_building
from tests.exporters.ifc.small_designs import design_of
from tests.importers.ifc.ifc_models import Model
from tests.stair_jobs import KINDS, SETTINGS, well


def steps(x, z, treads, way=1, nosing=0):
    """The side of a flight of 280 × 175 mm steps that ends with a riser."""
    top = [(x, z)]
    for step in range(treads):
        front, height = x + way * 280 * step, z + 175 * (step + 1)
        top += [(front - way * nosing, height), (front + way * 280, height)]
    end = x + way * 280 * treads
    return [*top, (end, z + 175 * treads - 180), (x + way * 280, z)]


def dog_leg(tmp_path, nosing=0, material="Concreto"):
    model = Model()
    parts = [
        model.add("IfcStairFlight", model.side_view(steps(200, 0, 8, 1, nosing), 300, 1500), material=material),
        model.add("IfcSlab", model.box((2440, 300, 1425), (3740, 2800, 1575)), material=material),
        model.add("IfcStairFlight", model.side_view(steps(2440, 1575, 8, -1, nosing), 1600, 2800), material=material),
    ]
    model.aggregate(model.add("IfcStair", material=material), *parts)
    (stair,) = model.read(tmp_path).stairs
    return stair


@pytest.mark.parametrize("nosing", [0, 25])
def test_flights_and_a_landing_are_read_from_the_treads(nosing, tmp_path):
    first, second = dog_leg(tmp_path, nosing).flights
    assert (*first.foot, *first.head) == pytest.approx((200, 900, 0, 2720, 900, 1575), abs=1)
    assert (first.risers, first.width, first.landing) == (9, 1200, 1020)
    assert (*second.foot, second.riser, second.going) == pytest.approx((2440, 2200, 1575, 175, 280), abs=1)


def test_the_floor_becomes_the_top_tread(tmp_path):
    frame = replace(grid_building((5000,), (3100,), (3150,)), slabs=(), stairs=(dog_leg(tmp_path),))
    (stair,) = stairs.lay_out(frame, SETTINGS)[0].stairs
    assert ([flight.risers for flight in stair.flights], stair.top, len(stair.runs)) == ([9, 9], 3150, 2)


def test_a_steel_stair_has_no_flights_to_design(tmp_path):
    assert not dog_leg(tmp_path, material="Acero").flights


@pytest.mark.parametrize("kind", KINDS)
def test_a_stair_that_was_written_is_read_back(kind, tmp_path):
    building, _ = stairs.lay_out(well(kind, (1500,) if kind == "ramp" else (3000,)), SETTINGS)
    write_ifc(design_of(building), SETTINGS, tmp_path / "model.ifc")
    (read,), (written,) = read_ifc(tmp_path / "model.ifc").stairs, building.stairs
    assert [flight.risers for flight in read.flights] == [flight.risers for flight in written.flights]
    ends = [np.array([(*flight.foot, *flight.head) for flight in stair.flights]) for stair in (read, written)]
    assert ends[0] == pytest.approx(ends[1], abs=3)


def test_straight_flights_are_read_and_winders_are_not(corpus):
    house, winding = (
        read_ifc(corpus / "ifc" / name) for name in ("house-bonsai-ifc4x3.ifc", "arch-house-renga-ifc2x3.ifc")
    )
    tallest = [max(parts.stairs, key=lambda stair: stair.top - stair.bottom) for parts in (house, winding)]
    assert [[flight.risers for flight in stair.flights] for stair in tallest] == [[14, 3], []]
