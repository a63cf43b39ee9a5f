"""Walls among columns, beams and slabs, from the project file to the sheets and the model."""

import ifcopenshell
import pytest

from bimnsr.pipeline.designing import run_design
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from tests import wall_jobs


def run(text, folder, only):
    project = open_project(wall_jobs.written(text, folder), Flags(sizing="keep"))
    return run_design(project, folder / "out", only)


def of_walls(design):
    walls = {wall.id for wall in design.building.walls}
    return [check for check in design.checks if check.member in walls]


@pytest.mark.parametrize(("column", "beam", "wall"), [("45x45", "35x45", 20), ("30x30", "30x45", 15)])
def test_a_wall_is_anchored_in_its_columns_and_clear_of_their_bars(tmp_path, column, beam, wall):
    text = wall_jobs.FRAME_WITH_WALLS.replace(", N2 = 6", "").replace("45x45", column).replace("35x45", beam)
    design = run(text.replace("thickness = 20", f"thickness = {wall}"), tmp_path, "results")
    assert "wall.anchors" in {check.id for check in of_walls(design)}
    assert all(check.ok for check in of_walls(design))
    assert "bars.clash" not in {finding.id for finding in design.findings}


def test_the_mesh_and_the_bars_of_walls_reach_the_model_and_the_sheets(tmp_path):
    text = wall_jobs.WALLS_ONLY.replace(", N2 = 5", "").replace(
        "format = 1", 'format = 1\nwalling = { web_steel = "mesh" }'
    )
    design = run(text, tmp_path, "ifc,dxf")
    standing = [mesh for mesh in design.building.meshes if mesh.upright]
    assert {mesh.host for mesh in standing} == {wall.id for wall in design.building.walls}
    assert all(check.ok for check in of_walls(design))
    assert not {"sheets.undrawn_bars", "sheets.oversize"} & {finding.id for finding in design.findings}
    products = ifcopenshell.open(tmp_path / "out" / "modelo.ifc").by_type("IfcReinforcingMesh")
    heights = [abs(product.ObjectPlacement.RelativePlacement.Axis.DirectionRatios[2]) for product in products]
    assert heights.count(pytest.approx(0.0)) == len(standing)
    sheets = "".join(path.read_text(encoding="utf-8") for path in (tmp_path / "out" / "planos").glob("*.dxf"))
    assert all(
        words in sheets for words in ("LOCALIZACIÓN DE MUROS", "Recubr. (m)", "MC-1", standing[0].size.name, "DINTEL")
    )
