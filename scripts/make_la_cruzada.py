"""Write the architect's DXF plan and IFC model of samples/la-cruzada.

They are drawn with ezdxf and IfcOpenShell alone, as an architect would draw them: beams stop at faces, columns run
through both storeys, and slabs reach the outer edges. Lengths are in metres.
"""

import math
import uuid
from itertools import pairwise, product
from pathlib import Path

import ezdxf
import ifcopenshell.api.aggregate
import ifcopenshell.api.context
import ifcopenshell.api.feature
import ifcopenshell.api.geometry
import ifcopenshell.api.material
import ifcopenshell.api.project
import ifcopenshell.api.root
import ifcopenshell.api.spatial
import ifcopenshell.api.unit
import ifcopenshell.guid
import numpy as np
from ezdxf.enums import TextEntityAlignment
from ifcopenshell import api

FOLDER = Path(__file__).parents[1] / "samples" / "la-cruzada"

X_AXES = {"A": 0.0, "B": 7.99, "C": 16.0, "D": 19.03}
Y_AXES = {"1": 0.0, "2": 5.85}
EDGE = 7.10
LEVELS = {"Piso 1": 0.0, "Piso 2": 3.075, "Cubierta": 6.30}
SQUARE, ROUND, ROUND_AT = 0.45, 0.40, (19.03, 5.85)
# Width and depth of the frame's beams and of the edge beam.
BEAMS = {"Piso 2": ((0.40, 0.45), (0.20, 0.45)), "Cubierta": ((0.30, 0.40), (0.30, 0.40))}
COLUMNS = list(product(X_AXES.values(), Y_AXES.values()))
RIGHT = X_AXES["D"]


def half(column):
    return (ROUND if column == ROUND_AT else SQUARE) / 2


def beams(level):
    """Start, end, width and depth of each beam, from face to face."""
    (b, h), (edge_b, edge_h) = BEAMS[level]
    for y, (x0, x1) in product(Y_AXES.values(), pairwise(X_AXES.values())):
        yield (x0 + half((x0, y)), y), (x1 - half((x1, y)), y), b, h
    first, second = Y_AXES.values()
    for x in X_AXES.values():
        yield (x, first + half((x, first))), (x, second - half((x, second))), b, h
        yield (x, second + half((x, second))), (x, EDGE + edge_b / 2), b, h
    for x0, x1 in pairwise(X_AXES.values()):
        yield (x0 + b / 2, EDGE), (x1 - b / 2, EDGE), edge_b, edge_h


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def slab_edge(level):
    (b, _), (edge_b, _) = BEAMS[level]
    return box(-b / 2, -b / 2, RIGHT + b / 2, EDGE + edge_b / 2)


def stair_well():
    b = BEAMS["Piso 2"][0][0]
    return box(X_AXES["C"] + b / 2, b / 2, RIGHT - b / 2, Y_AXES["2"] - b / 2)


def axis_lines():
    yield from ((name, (x, -1.5), (x, EDGE + 1.5)) for name, x in X_AXES.items())
    yield from ((name, (RIGHT + 1.5, y), (-1.5, y)) for name, y in Y_AXES.items())


class Plan:
    def __init__(self, space, origin):
        self.space, self.origin = space, np.array(origin)

    def at(self, point):
        return tuple(np.round(self.origin + point, 6))

    def line(self, layer, start, end):
        self.space.add_line(self.at(start), self.at(end), dxfattribs={"layer": layer})

    def outline(self, layer, corners):
        self.space.add_lwpolyline(map(self.at, corners), close=True, dxfattribs={"layer": layer})

    def circle(self, layer, centre, radius):
        self.space.add_circle(self.at(centre), radius, dxfattribs={"layer": layer})

    def text(self, layer, text, at, height=0.18, rotation=0):
        entity = self.space.add_text(text, height=height, rotation=rotation, dxfattribs={"layer": layer})
        entity.set_placement(self.at(at), align=TextEntityAlignment.MIDDLE_CENTER)


def draw_level(plan, number, level):
    plan.text("TEXTOS", f"PLANTA {level.upper()} N+{LEVELS[level]:.3f}", (RIGHT / 2, -3.0), 0.45)
    for name, start, end in axis_lines():
        plan.line("EJES", start, end)
        bubble = np.array(end) + 0.4 * (np.array(end) - start) / math.dist(start, end)
        plan.circle("EJES", bubble, 0.4)
        plan.text("EJES", name, bubble, 0.35)
    for x, y in COLUMNS:
        if (x, y) == ROUND_AT:
            plan.circle("COLUMNAS", (x, y), ROUND / 2)
        else:
            plan.outline("COLUMNAS", box(x - SQUARE / 2, y - SQUARE / 2, x + SQUARE / 2, y + SQUARE / 2))
    if level not in BEAMS:
        return
    for count, (start, end, b, h) in enumerate(beams(level), 1):
        along_x = start[1] == end[1]
        side = np.array((0, b / 2) if along_x else (-b / 2, 0))
        plan.line("VIGAS", start + side, end + side)
        plan.line("VIGAS", start - side, end - side)
        middle = (np.array(start) + end) / 2 + side * (1 + 0.3 / b)
        plan.text("TEXTOS", f"V-{number}{count:02d} ({b * 100:.0f}x{h * 100:.0f})", middle, 0.1, 0 if along_x else 90)
    plan.outline("LOSA", slab_edge(level))
    plan.text("TEXTOS", "CUBIERTA LIVIANA" if level == "Cubierta" else "LOSA ALIGERADA e=0.45", (4.0, 2.9))
    if level == "Piso 2":
        corners = stair_well()
        plan.outline("VACIOS", corners)
        plan.line("VACIOS", corners[0], corners[2])
        plan.line("VACIOS", corners[1], corners[3])


def write_dxf(path):
    ezdxf.options.write_fixed_meta_data_for_testing = True
    drawing = ezdxf.new("R2013", units=ezdxf.units.M)
    for layer, colour in {"EJES": 1, "COLUMNAS": 4, "VIGAS": 3, "LOSA": 5, "VACIOS": 8, "TEXTOS": 7}.items():
        drawing.layers.add(layer, color=colour)
    for index, level in enumerate(LEVELS):
        draw_level(Plan(drawing.modelspace(), (26.0 * index, 0.0)), index + 1, level)
    drawing.saveas(path)


class Model:
    def __init__(self):
        self.file = file = api.project.create_file("IFC4")
        project = api.root.create_entity(file, "IfcProject", name="Escuela La Cruzada")
        units = [api.unit.add_si_unit(file, kind) for kind in ("LENGTHUNIT", "PLANEANGLEUNIT")]
        api.unit.assign_unit(file, units)
        model = api.context.add_context(file, "Model")
        self.body = api.context.add_context(file, "Model", "Body", "MODEL_VIEW", parent=model)
        site = self.part_of(project, "IfcSite", "La Cruzada")
        building = self.part_of(site, "IfcBuilding", "Bloque de aulas")
        self.storeys = {name: self.part_of(building, "IfcBuildingStorey", name, z) for name, z in LEVELS.items()}
        for name, storey in self.storeys.items():
            storey.Elevation = LEVELS[name]
        self.concrete = api.material.add_material(file, "Concreto 21 MPa", "concrete")
        self.sheeting = api.material.add_material(file, "Teja metálica", "steel")

    def place(self, product, origin, x=(1, 0, 0), z=(0, 0, 1)):
        matrix = np.eye(4)
        matrix[:3] = np.column_stack([x, np.cross(z, x), z, origin])
        api.geometry.edit_object_placement(self.file, product, matrix)

    def part_of(self, whole, ifc_class, name, elevation=0.0):
        part = api.root.create_entity(self.file, ifc_class, name=name)
        api.aggregate.assign_object(self.file, [part], whole)
        self.place(part, (0, 0, elevation))
        return part

    def polyline(self, points):
        return self.file.createIfcPolyline([self.file.createIfcCartesianPoint(point) for point in points])

    def polygon(self, corners):
        curve = self.polyline(corners)
        curve.Points += curve.Points[:1]
        return self.file.createIfcArbitraryClosedProfileDef("AREA", None, curve)

    def extruded(self, ifc_class, name, profile, depth, origin, **axes):
        product = api.root.create_entity(self.file, ifc_class, name=name)
        solid = self.file.createIfcExtrudedAreaSolid(profile, None, self.file.createIfcDirection((0, 0, 1)), depth)
        shape = self.file.createIfcShapeRepresentation(self.body, "Body", "SweptSolid", [solid])
        api.geometry.assign_representation(self.file, product, shape)
        self.place(product, origin, **axes)
        return product

    def add(self, level, product, material=None):
        api.spatial.assign_container(self.file, [product], self.storeys[level])
        api.material.assign_material(self.file, [product], material=material or self.concrete)

    def add_grid(self):
        grid = api.root.create_entity(self.file, "IfcGrid", name="Ejes")
        axes = [self.file.createIfcGridAxis(name, self.polyline(ends), True) for name, *ends in axis_lines()]
        grid.UAxes, grid.VAxes = axes[: len(X_AXES)], axes[len(X_AXES) :]
        self.place(grid, (0, 0, 0))
        api.spatial.assign_container(self.file, [grid], self.storeys["Piso 1"])


def write_ifc(path):
    model = Model()
    file = model.file
    model.add_grid()
    for x, y in COLUMNS:
        if (x, y) == ROUND_AT:
            name, profile = "Columna circular 40", file.createIfcCircleProfileDef("AREA", None, None, ROUND / 2)
        else:
            name, profile = "Columna 45x45", file.createIfcRectangleProfileDef("AREA", None, None, SQUARE, SQUARE)
        model.add("Piso 1", model.extruded("IfcColumn", name, profile, LEVELS["Cubierta"], (x, y, 0)))
    for level in BEAMS:
        for start, end, b, h in beams(level):
            length = math.dist(start, end)
            along = (*((np.array(end) - start) / length), 0)
            profile = file.createIfcRectangleProfileDef("AREA", None, None, b, h)
            name, origin = f"Viga {b * 100:.0f}x{h * 100:.0f}", (*start, LEVELS[level] - h / 2)
            across = np.cross((0, 0, 1), along)
            model.add(level, model.extruded("IfcBeam", name, profile, length, origin, x=across, z=along))

    underside = (0, 0, LEVELS["Piso 2"] - 0.45)
    floor = model.extruded("IfcSlab", "Losa aligerada 45", model.polygon(slab_edge("Piso 2")), 0.45, underside)
    floor.PredefinedType = "FLOOR"
    model.add("Piso 2", floor)
    well = model.extruded("IfcOpeningElement", "Vacío de la escalera", model.polygon(stair_well()), 0.45, underside)
    api.feature.add_feature(file, well, floor)
    sheet = model.polygon(slab_edge("Cubierta"))
    roof = model.extruded("IfcSlab", "Cubierta liviana", sheet, 0.03, (0, 0, LEVELS["Cubierta"]))
    roof.PredefinedType = "ROOF"
    model.add("Cubierta", roof, model.sheeting)

    for entity in file.by_type("IfcRoot"):
        entity.GlobalId = ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, f"la-cruzada/{entity.id()}").hex)
    file.header.file_name.name, file.header.file_name.time_stamp = path.name, "2025-01-01T00:00:00"
    file.write(path)


if __name__ == "__main__":
    write_dxf(FOLDER / "la-cruzada.dxf")
    write_ifc(FOLDER / "la-cruzada.ifc")
