import ifcopenshell
import numpy as np
import pytest

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.exporters.ifc import write_ifc
from tests.buildings import settings
from tests.exporters.ifc.reading import faults
from tests.exporters.ifc.small_designs import design_of
from tests.wall_buildings import wall_box


def written(path, version):
    building, options = wall_box(), settings(ifc={"version": version})
    loads = gravity_loads(building, options).sets
    write_ifc(design_of(building, loads=loads), options, path / "walls.ifc")
    return ifcopenshell.open(path / "walls.ifc"), loads


@pytest.mark.parametrize("version", ["IFC4", "IFC2X3"])
def test_walls_are_valid_surfaces_with_their_windows_and_fixed_feet(tmp_path, version):
    model, _ = written(tmp_path, version)
    assert not faults(model, express_rules=False)
    faces = {s.Name: s.Representation.Representations[0].Items[0] for s in model.by_type("IfcStructuralSurfaceMember")}
    assert (len(faces), len(faces["N-N1"].Bounds), len(faces["S-N1"].Bounds[0].Bound.EdgeList)) == (8, 2, 8)
    held = {edge.Name for edge in model.by_type("IfcStructuralCurveConnection") if edge.AppliedCondition}
    assert held == {f"{side}-N1/foot" for side in "SENW"}


def test_the_tops_of_the_walls_take_all_of_the_dead_load(tmp_path):
    model, loads = written(tmp_path, "IFC4")
    (dead,) = (case for case in model.by_type("IfcStructuralLoadCase") if case.Name == "D")
    diagrams = [action.AppliedLoad for link in dead.IsGroupedBy for action in link.RelatedObjects]
    total = sum(np.trapezoid([v.LinearForceZ for v in one.Values], np.ravel(one.Locations)) for one in diagrams)
    assert -total / 1000 == pytest.approx(loads[0].total, rel=1e-3)  # N/m over mm
