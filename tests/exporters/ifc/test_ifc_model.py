import json
import math
import os
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from typing import get_args

import ifcopenshell
import numpy as np
import pytest
from ifcopenshell.util.element import get_container, get_material, get_psets, get_type

from bimnsr.catalogue import entries
from bimnsr.exporters.ifc import write_ifc
from bimnsr.model.bars import BarRole
from bimnsr.model.floors import SlabSystem
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Placement
from bimnsr.model.member_loads import LineLoads, LoadSet, PointLoads, WallLoads
from bimnsr.model.walls import Wall, WallOpening
from tests.buildings import grid_building, settings
from tests.exporters.ifc.reading import faults, meshed, named, volume
from tests.exporters.ifc.small_designs import STAIR, bending, founded, hoops, reinforced

SCHEMAS = ("IFC2X3", "IFC4", "IFC4X3")
TURNED = Placement((12_000.0, -7000.0, 1500.0), 0.5)
BEAM = "V-A1-B1-N1"


@pytest.fixture(scope="module")
def design():
    building = founded(grid_building((5000,), (4500,), (3000,)))
    wall = Wall("M-1", (300, 0), (4700, 0), 0, 2550, 120, openings=(WallOpening(1000, 2000, 900, 2100),))
    sprung = Support(building.supports[0].at, (None, None, 50_000.0, 0.0, 2e9, None))
    members = [replace(m, end_releases=("my",)) if m.id == BEAM else m for m in building.members]
    building = replace(building, members=tuple(members), supports=(sprung, *building.supports[1:]))
    building = replace(building, walls=(wall,), stairs=(STAIR,), placement=TURNED)
    beam = np.array([building.members.index(building.member[BEAM])])
    # 4 kN/m all along, a triangle that rises to 6 kN/m over the first 2 m, and 9 kN at 1 m.
    x, w = np.array([[0.0, 5000.0], [0.0, 2000.0]]), np.array([[4.0, 4.0], [0.0, 6.0]])
    point = PointLoads(beam, np.array([1000.0]), np.array([9000.0]), np.zeros((1, 2)))
    none = LineLoads(beam[:0], x[:0], w[:0], np.zeros(0)), PointLoads(beam[:0], np.zeros(0), np.zeros(0), x[:0])
    walls = WallLoads(*none, np.zeros(len(building.walls)))
    loads = [LoadSet("D", LineLoads(beam.repeat(2), x, w, np.zeros(2)), point, walls)]
    return reinforced(building, checks=[bending(BEAM, 0.4), replace(bending(BEAM, 1.25), clause="C.9.1")], loads=loads)


@pytest.fixture(scope="module")
def paths(design, tmp_path_factory):
    folder = tmp_path_factory.mktemp("ifc")
    for schema in SCHEMAS:
        assert write_ifc(design, settings(ifc={"version": schema}), folder / f"{schema}.ifc") == ()
    return {schema: folder / f"{schema}.ifc" for schema in SCHEMAS}


@pytest.fixture(params=SCHEMAS)
def model(request, paths):
    model = ifcopenshell.open(paths[request.param])
    assert model.schema == request.param
    return model


def bar_named(model, bar):
    return next(product for product in model.by_type("IfcReinforcingBar") if product.Tag == bar.mark)


def world_bounds(bar):
    line = TURNED.axes.to_outer((bar.path(0.02)[None] + bar.shifts[:, None]).reshape(-1, 3))
    return np.array([line.min(axis=0), line.max(axis=0)])


def assert_wraps_centre_line(bounds, bar):
    """A solid reaches past its centre line by up to its radius. One more millimetre is for the facets of bends."""
    beyond = (bounds - world_bounds(bar)) * [[-1], [1]]
    assert beyond.min() > -1
    assert bar.size.diameter / 4 < beyond.max() < bar.size.diameter / 2 + 1


def test_every_schema_validates_with_express_rules(model):
    assert not faults(model)


def test_bars_mesh_where_they_are_with_true_bends(model, design):
    for bar in design.bars:
        triangles = meshed(bar_named(model, bar))
        assert_wraps_centre_line(np.array([triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))]), bar)
        surface = np.linalg.norm(np.cross(*(triangles[:, 1:] - triangles[:, :1]).swapaxes(0, 1)), axis=1).sum() / 2
        exact = bar.count * math.pi * bar.size.diameter * (bar.centre_line_length + bar.size.diameter / 2)
        assert surface == pytest.approx(exact, rel=0.005)  # the mesh is an inscribed polygon


def test_bars_mesh_in_web_ifc(paths, design):
    if not (node := shutil.which("node")):
        pytest.skip("node is not installed")
    if subprocess.run([node, "-e", "require.resolve('web-ifc')"], capture_output=True, timeout=60).returncode:
        pytest.skip(f"web-ifc is not in NODE_PATH ({os.environ.get('NODE_PATH')}): see .ci/run")
    script = Path(__file__).with_name("web_ifc_bars.cjs")
    run = subprocess.run([node, script, *paths.values()], capture_output=True, text=True, timeout=120, check=True)
    for path, bounds in zip(paths.values(), json.loads(run.stdout.splitlines()[-1]), strict=True):
        model = ifcopenshell.open(path)
        for bar in design.bars:
            assert_wraps_centre_line(1000 * np.array(bounds[bar_named(model, bar).GlobalId]), bar)


def test_a_bar_has_its_type_grade_weight_storey_and_host(model, design):
    bar = bar_named(model, next(bar for bar in design.bars if bar.role == "top"))
    assert bar.BarLength == 5530  # outside dimensions: 5015.9 + 2 × 257.95 = 5531.8
    assert (bar.Name, bar.NominalDiameter, bar.CrossSectionArea) == ("V1 #5 L=5.53", 15.9, pytest.approx(199e-6))
    assert "420" in bar.SteelGrade and "420" in get_material(bar).Name
    sets = get_psets(bar)
    quantities = sets["Qto_ReinforcingElementBaseQuantities"]
    assert (quantities["Count"], quantities["Length"]) == (2, 11_060)
    assert quantities["Weight"] == pytest.approx(11.06 * 1.552, abs=1e-3)
    assert sets["NSR10_Bar"]["Mark"] == "V1"
    assert {item.MappingSource for item in bar.Representation.Representations[0].Items} == {
        *get_type(bar).RepresentationMaps
    }
    assert get_container(bar).Name == "N1"
    assert [link.RelatingProduct for link in bar.HasAssignments] == [named(model, BEAM)]


def test_equal_bars_share_one_solid_however_they_lie(design, tmp_path):
    bars = tuple(hoops(beam, 3) for beam in design.building.beams)
    write_ifc(replace(design, bars=bars), settings(ifc={"product_per_bar": True}), tmp_path / "a.ifc")
    model = ifcopenshell.open(tmp_path / "a.ifc")
    products = model.by_type("IfcReinforcingBar")
    assert (len(products), len(model.by_type("IfcSweptDiskSolid"))) == (12, 1)
    weights = [get_psets(bar)["Qto_ReinforcingElementBaseQuantities"]["Weight"] for bar in products]
    assert sum(weights) == pytest.approx(sum(bar.mass_kg for bar in bars), rel=1e-4)
    starts = [bar.ObjectPlacement.RelativePlacement.Location.Coordinates for bar in products]
    from_storey = [tuple(bar.points[0] + shift - (0, 0, 3000)) for bar in bars for shift in bar.shifts]
    assert np.array(sorted(starts)) == pytest.approx(np.array(sorted(from_storey)))


def test_a_member_has_its_worst_check_its_volume_and_its_material(model):
    sets = get_psets(named(model, BEAM))
    verdict = sets["NSR10_Design"]
    assert (verdict["Utilisation"], verdict["GoverningClause"], verdict["Status"]) == (1.25, "C.9.1", "fail")
    assert sets["Qto_BeamBaseQuantities"]["NetVolume"] == pytest.approx(0.35 * 0.45 * (5 - 0.45), abs=1e-4)
    assert get_psets(named(model, "M-1"))["NSR10_Design"]["Status"] == "not designed"
    if model.schema != "IFC2X3":
        held = get_material(named(model, BEAM), should_skip_usage=True).MaterialProfiles[0]
        assert (held.Profile.XDim, held.Profile.YDim, held.Material.Name) == (350, 450, "Concreto f'c = 28 MPa")


@pytest.mark.parametrize(
    ("name", "cubic_metres"),
    [
        ("C-A1-N1", 0.45 * 0.45 * 3),
        ("C-A1-N1/P", 0.45 * 0.45 * 1.1),
        ("Z-B1", 1.8 * 1.4 * 0.4),
        ("Z-A1-P1", math.pi * 0.2**2 * 6),
        ("L-A1-N1", 5 * 4.5 * 0.12),
        ("M-1", (4.4 * 2.55 - 1.2) * 0.12),
        ("E-A1-N1", 24 / (2.4 * 9.8)),
    ],
)
def test_bodies_have_their_volumes(paths, name, cubic_metres):
    model = ifcopenshell.open(paths["IFC4"])
    assert volume(meshed(named(model, name))) / 1e9 == pytest.approx(cubic_metres, rel=0.01)


def test_the_analysis_model_has_supports_releases_and_loads_in_si_units(paths):
    model = ifcopenshell.open(paths["IFC4"])
    nodes = model.by_type("IfcStructuralPointConnection")
    held = [[value.wrappedValue for value in list(n.AppliedCondition)[1:]] for n in nodes if n.AppliedCondition]
    assert (len(nodes), held) == (8, [[True, True, 5e7, False, 2e6, True], *[[True] * 6] * 3])
    line = next(member for member in model.by_type("IfcStructuralCurveMember") if member.Name == BEAM)
    (released,) = (link.AppliedCondition for link in line.ConnectedBy if link.AppliedCondition)
    assert [value.wrappedValue for value in list(released)[1:]] == [True, True, True, True, False, True]
    spread, point = (link.RelatedStructuralActivity.AppliedLoad for link in line.AssignedStructuralActivity)
    assert spread.Locations == ((0,), (2000,), (2000,), (5000,))
    assert [value.LinearForceZ for value in spread.Values] == [-4000, -10_000, -4000, -4000]
    assert point.ForceZ == -9000
    assert [case.Name for case in model.by_type("IfcStructuralAnalysisModel")[0].LoadedBy] == ["D"]


def test_ifc2x3_gets_each_stretch_of_load_at_its_mean(paths):
    model = ifcopenshell.open(paths["IFC2X3"])
    assert [action.AppliedLoad.LinearForceZ for action in model.by_type("IfcStructuralLinearAction")] == [-7000, -4000]


def test_equal_input_gives_the_same_bytes(design, paths, tmp_path):
    write_ifc(design, settings(), tmp_path / "again.ifc")
    assert (tmp_path / "again.ifc").read_bytes() == paths["IFC4"].read_bytes()


def test_a_change_elsewhere_leaves_global_ids_alone(design, paths, tmp_path):
    write_ifc(replace(design, bars=design.bars[:0:-1]), settings(), tmp_path / "fewer.ifc")
    models = [ifcopenshell.open(path) for path in (paths["IFC4"], tmp_path / "fewer.ifc")]
    before, after = ({(one.GlobalId, one.Name) for one in model.by_type("IfcProduct")} for model in models)
    assert [name for _, name in before ^ after] == ["C1 #5 L=2.95"]


def test_a_users_text_stays_text(design, tmp_path):
    name = "Cimentación 'Ñ' \\X2\\ ;\n#9=IFCWALL();"
    write_ifc(design, settings(project={"name": name}), tmp_path / "a.ifc")
    model = ifcopenshell.open(tmp_path / "a.ifc")
    assert (model.by_type("IfcProject")[0].Name, len(model.by_type("IfcWall"))) == (name, 1)


def test_every_role_and_slab_system_has_a_name():
    names = [*(f"role.{role}" for role in get_args(BarRole)), *(f"slab.{system}" for system in get_args(SlabSystem))]
    assert not [name for name in names if f"ifc_name.{name}" not in entries()]
