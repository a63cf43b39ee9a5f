"""The axes, for a file that has no grid but ours."""

import math

import numpy as np

from bimnsr.exporters.ifc.spatial import Spatial
from bimnsr.exporters.ifc.wording import said
from bimnsr.ifc_authorship import is_ours
from bimnsr.model.building import Building, GridAxis


def write_grid(spatial: Spatial, building: Building) -> None:
    document = spatial.document
    if len(building.axes) < 2 or not all(map(is_ours, document.file.by_type("IfcGrid"))):
        return
    first, *others = building.axes
    # The schema wants two families, and neither may be empty.
    crossing = [axis for axis in others if _sine(first, axis) > math.sqrt(0.5)] or others[-1:]
    families = [[axis for axis in building.axes if axis not in crossing], crossing]
    lines = {
        axis: document.file.create_entity("IfcPolyline", [document.point(axis.start), document.point(axis.end)])
        for axis in building.axes
    }
    u, v = ([document.file.create_entity("IfcGridAxis", a.name, lines[a], True) for a in axes] for axes in families)
    storey, matrix = spatial.storey_at(building.levels[0].elevation), np.eye(4)
    matrix[2, 3] = storey.elevation
    curves = document.file.create_entity("IfcGeometricCurveSet", list(lines.values()))
    grid = document.rooted(
        "IfcGrid",
        document.id_of("IfcGrid"),
        Name=said("grid"),
        ObjectPlacement=spatial.placement(storey, matrix),
        Representation=spatial.shape("GeometricCurveSet", [curves], spatial.context("FootPrint", "MODEL_VIEW")),
        UAxes=u,
        VAxes=v,
    )
    spatial.contain(storey, grid)


def _sine(a: GridAxis, b: GridAxis) -> float:
    first, second = (math.atan2(axis.end[1] - axis.start[1], axis.end[0] - axis.start[0]) for axis in (a, b))
    return abs(math.sin(first - second))
