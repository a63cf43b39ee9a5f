import math
from dataclasses import replace

import ifcopenshell
import numpy as np
import pytest

from bimnsr.design.reviewing.hosting import Concrete, hosted
from bimnsr.exporters.ifc import write_ifc
from bimnsr.importers.ifc.placements import ShapeError
from bimnsr.importers.ifc.steel import read_steel
from bimnsr.importers.ifc.steel.centre_lines import centre_line
from bimnsr.importers.ifc.units import Units
from bimnsr.model.geometry import Placement
from tests.buildings import grid_building, settings
from tests.exporters.ifc.small_designs import reinforced

MILLIMETRES = Units(1.0, 1.0, 1.0)


@pytest.mark.parametrize(
    "options", [{"version": "IFC2X3"}, {"version": "IFC4", "product_per_bar": True}, {"version": "IFC4X3"}], ids=str
)
def test_bars_come_back_in_their_sets_and_members_from_a_turned_and_distant_model(options, tmp_path):
    building = replace(grid_building((5000,), (4000,), (3000,)), placement=Placement((8e8, 1e9, 0.0), 0.4))
    design = reinforced(building)
    write_ifc(design, settings(ifc=options), tmp_path / "modelo.ifc")
    steel = read_steel(tmp_path / "modelo.ifc", building.placement, 420.0)
    found = hosted(Concrete(building), steel.bars).bars
    assert (steel.unread, steel.sharp, len(found)) == ((), (), len(design.bars))
    for bar in design.bars:
        (same,) = [other for other in found if math.dist(other.points[0], bar.points[0]) < 0.1]
        assert (same.host, same.role, same.size, same.count) == (bar.host, bar.role, bar.size, bar.count)
        assert np.allclose(same.points, bar.points, atol=0.1)
        assert np.allclose((*same.radii, *same.step), (*bar.radii, *bar.step), atol=0.05)


def line_of(points, radius=6.0, *parameters):
    file = ifcopenshell.file(schema="IFC4")
    curve = file.createIfcPolyline([file.createIfcCartesianPoint([float(x) for x in p]) for p in points])
    return centre_line(file.createIfcSweptDiskSolid(curve, radius, None, *parameters), MILLIMETRES, 1.0)


def faceted(centre, radius, first, last, chords):
    angles = np.radians(np.linspace(first, last, chords + 1))
    return [(centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a), 0) for a in angles]


@pytest.mark.parametrize("chords", [2, 3, 8])
def test_the_chords_of_a_polyline_become_one_bend(chords):
    line = line_of([(0, 0, 0), *faceted((958, 42), 42, -90, 0, chords), (1000, 200, 0)])
    assert np.allclose(line.points, [(0, 0, 0), (1000, 0, 0), (1000, 200, 0)])
    assert (line.radii, line.sharp) == ((42,), False)


def test_a_faceted_hook_of_180_degrees_is_two_bends():
    line = line_of([(0, 0, 0), *faceted((1000, 42), 42, -90, 90, 9), (900, 84, 0)])
    # The side of the hook is its middle chord, 42·cos 10° from the centre.
    assert np.allclose(line.points, [(0, 0, 0), (1041.36, 0, 0), (1041.36, 84, 0), (900, 84, 0)], atol=0.01)
    assert line.radii == pytest.approx((42, 42), abs=1)


def test_a_polygon_of_many_sides_is_a_circular_hoop():
    line = line_of(faceted((0, 0), 200, 0, 390, 26), 5.0)
    assert line.radii == pytest.approx([200 * math.cos(math.radians(7.5))] * 25, abs=0.02)
    assert not line.sharp


def test_a_sharp_corner_gets_the_least_bend_and_is_told():
    line = line_of([(0, 0, 0), (500, 0, 0), (500, 0, 0), (2000, 0, 0), (2000, 200, 0)])
    assert len(line.points) == 3
    assert (line.radii, line.sharp) == ((6 * 12 / 2 + 12 / 2,), True)  # Table C.7.2


@pytest.mark.parametrize(
    ("points", "parameters"),
    [
        ([(0, 0, 0), (0, 0, 0)], ()),
        ([(0, 0, 0), (900, 0, 0), (100, 0, 0)], ()),
        ([(0, 0, 0), (900, 0, 0)], (0.0, 0.5)),
        ([(0, 0, 0), (900, 0, 0)], (0.5, 1.0)),
    ],
    ids=["a point", "folded flat", "its first half", "its second half"],
)
def test_what_is_no_whole_bar_is_not_read(points, parameters):
    with pytest.raises(ShapeError):
        line_of(points, 6.0, *parameters)
