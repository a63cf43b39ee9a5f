"""Small IFC files for the importer's tests. Sizes are given in mm and written in the model's unit."""

import math
import random
import re
import uuid

import ifcopenshell
import ifcopenshell.guid

from bimnsr.importers.ifc import read_ifc

UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "foot": 304.8, "inch": 25.4}
PREFIXES = {"mm": "MILLI", "cm": "CENTI", "m": None}
ORIGIN = (0, 0, 0)


class Model:
    def __init__(self, schema="IFC4", unit="mm", site=ORIGIN, degrees=0.0):
        self.file = ifcopenshell.file(schema=schema)
        self.new = self.file.create_entity
        self.scale = UNITS[unit]
        self.count = 0
        self.context = self.new("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.position())
        units = [self._length_unit(unit), self.new("IfcSIUnit", UnitType="PLANEANGLEUNIT", Name="RADIAN")]
        assigned = self.new("IfcUnitAssignment", units)
        self.rooted("IfcProject", RepresentationContexts=[self.context], UnitsInContext=assigned)
        self.origin = self.new("IfcLocalPlacement", None, self.position(site, x=towards(degrees)))
        self.rooted("IfcSite", ObjectPlacement=self.origin)

    def _length_unit(self, unit):
        metre = self.new("IfcSIUnit", UnitType="LENGTHUNIT", Name="METRE", Prefix=PREFIXES.get(unit))
        if unit in PREFIXES:
            return metre
        factor = self.new("IfcMeasureWithUnit", self.new("IfcLengthMeasure", self.scale / 1000), metre)
        exponents = self.new("IfcDimensionalExponents", 1, 0, 0, 0, 0, 0, 0)
        return self.new("IfcConversionBasedUnit", exponents, "LENGTHUNIT", unit, factor)

    def rooted(self, ifc_class, **attributes):
        self.count += 1
        return self.new(ifc_class, GlobalId=ifcopenshell.guid.compress(uuid.UUID(int=self.count).hex), **attributes)

    def sized(self, values):
        return [value / self.scale for value in values]

    def point(self, at):
        return self.new("IfcCartesianPoint", self.sized(at))

    def direction(self, ratios):
        return ratios and self.new("IfcDirection", [float(ratio) for ratio in ratios])

    def position(self, at=ORIGIN, z=None, x=None):
        return self.new("IfcAxis2Placement3D", self.point(at), self.direction(z or (0, 0, 1)), self.direction(x))

    def placement(self, at=ORIGIN, z=None, x=None):
        return self.new("IfcLocalPlacement", self.origin, self.position(at, z, x))

    def polyline(self, points):
        return self.new("IfcPolyline", [self.point(point) for point in points])

    def profile(self, ifc_class, *sizes):
        position = self.new("IfcAxis2Placement2D", self.point((0, 0)))
        return self.new(ifc_class, "AREA", None, position, *self.sized(sizes))

    def rectangle(self, b, h):
        return self.profile("IfcRectangleProfileDef", b, h)

    def polygon(self, outer, *holes):
        outer, *holes = (self.polyline([*ring, ring[0]]) for ring in (outer, *holes))
        if holes:
            return self.new("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, holes)
        return self.new("IfcArbitraryClosedProfileDef", "AREA", None, outer)

    def extrusion(self, profile, depth, at=ORIGIN, z=None, x=None):
        position, up = self.position(at, z, x), self.direction((0, 0, 1))
        return self.new("IfcExtrudedAreaSolid", profile, position, up, depth / self.scale)

    def swept(self, profile, start, end):
        """The profile's x is level and its y points up."""
        run = [b - a for a, b in zip(start, end, strict=True)]
        return self.extrusion(profile, math.dist(start, end), start, run, (-run[1], run[0], 0))

    def side_view(self, corners, y0, y1):
        """A shape in the XZ plane, from `y0` to `y1`."""
        return self.extrusion(self.polygon(corners), y1 - y0, (0, y1, 0), (0, -1, 0), (1, 0, 0))

    def box(self, low, high):
        return self.extrusion(self.polygon(ring(*low[:2], *high[:2])), high[2] - low[2], (0, 0, low[2]))

    def faces(self, points, faces):
        corners = [self.point(point) for point in points]
        loops = [self.new("IfcPolyLoop", [corners[index] for index in face]) for face in faces]
        return [self.new("IfcFace", [self.new("IfcFaceOuterBound", loop, True)]) for loop in loops]

    def brep(self, points, faces):
        return self.new("IfcFacetedBrep", self.new("IfcClosedShell", self.faces(points, faces)))

    def clipped(self, solid, at, normal):
        """Without what lies on the side that the normal points to."""
        half = self.new("IfcHalfSpaceSolid", self.new("IfcPlane", self.position(at, normal)), False)
        return self.new("IfcBooleanClippingResult", "DIFFERENCE", solid, half)

    def mapped(self, items, at=ORIGIN, x=None, y=None, scale=None):
        source = self.new("IfcRepresentationMap", self.position(), self.representation(items))
        axes = (self.direction(x), self.direction(y))
        target = self.new("IfcCartesianTransformationOperator3D", *axes, self.point(at), scale)
        return self.new("IfcMappedItem", source, target)

    def representation(self, items, identifier="Body"):
        return self.new("IfcShapeRepresentation", self.context, identifier, "SolidModel", items)

    def add(self, ifc_class, *items, name=None, material="Concreto", placement=None, **attributes):
        shape = self.new("IfcProductDefinitionShape", None, None, [self.representation(items)]) if items else None
        placement = placement or self.placement()
        element = self.rooted(ifc_class, Name=name, ObjectPlacement=placement, Representation=shape, **attributes)
        if material:
            self.made_of(element, self.new("IfcMaterial", material))
        return element

    def made_of(self, element, material):
        self.rooted("IfcRelAssociatesMaterial", RelatedObjects=[element], RelatingMaterial=material)

    def layered(self, element, *layers):
        held = [self.new("IfcMaterialLayer", self.new("IfcMaterial", n), size / self.scale) for n, size in layers]
        self.made_of(element, self.new("IfcMaterialLayerSet", held))

    def set_property(self, element, name, kind, value):
        held = self.new("IfcPropertySingleValue", name, None, self.new(kind, value))
        properties = self.rooted("IfcPropertySet", Name="Properties", HasProperties=[held])
        self.rooted("IfcRelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=properties)

    def pierce(self, element, item):
        opening = self.add("IfcOpeningElement", item, material=None)
        self.rooted("IfcRelVoidsElement", RelatingBuildingElement=element, RelatedOpeningElement=opening)

    def aggregate(self, whole, *parts):
        self.rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=parts)

    def storey(self, name, z, elevation=None):
        stated = (z if elevation is None else elevation) / self.scale
        return self.rooted("IfcBuildingStorey", Name=name, ObjectPlacement=self.placement((0, 0, z)), Elevation=stated)

    def grid(self, along_y, along_x, z=0):
        """Axes by their names and ends."""
        u, v = (
            [self.new("IfcGridAxis", name, self.polyline(ends), True) for name, ends in axes.items()]
            for axes in (along_y, along_x)
        )
        return self.rooted("IfcGrid", ObjectPlacement=self.placement((0, 0, z)), UAxes=u, VAxes=v)

    @property
    def text(self):
        return self.file.to_string()

    def read(self, folder, mapping=None):
        return read_text(folder, self.text, mapping)


def read_text(folder, text, mapping=None):
    path = folder / "model.ifc"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    if mapping:
        (folder / "mapping.toml").write_text(mapping, encoding="utf-8")
    return read_ifc(path, folder / "mapping.toml" if mapping else None)


def towards(degrees):
    return (math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0.0)


def ring(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def block(low, high):
    """The corners and the outward faces of a box."""
    points = [(x, y, z) for z in (low[2], high[2]) for x, y in ring(*low[:2], *high[:2])]
    return points, [(3, 2, 1, 0), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]


def noted(parts, finding_id):
    return {source for finding in parts.findings if finding.id == finding_id for source in finding.source_ids}


def shuffled(text, seed):
    """The same entities under other numbers and in another order."""
    head, rest = text.split("DATA;\n")
    data, tail = rest.split("ENDSEC;")
    lines = data.splitlines()
    numbers = list(range(1, len(lines) + 1))
    generator = random.Random(seed)
    generator.shuffle(numbers)
    generator.shuffle(lines)
    data = re.sub(r"#(\d+)", lambda match: f"#{numbers[int(match[1]) - 1]}", "\n".join(lines))
    return f"{head}DATA;\n{data}\nENDSEC;{tail}"


def small_building(model, move=lambda x, y: (x, y)):
    """One bay of 6 × 4 m with one of each kind of part. `move` is applied to every point in plan."""

    def prism(corners, bottom, top):
        return model.extrusion(model.polygon([move(*corner) for corner in corners]), top - bottom, (0, 0, bottom))

    model.storey("Piso 1", 0)
    model.storey("Cubierta técnica", 3000)
    for x, y in ring(0, 0, 6000, 4000):
        model.add("IfcColumn", prism(ring(x - 150, y - 200, x + 150, y + 200), -500, 3000), name="Columna")
        model.add("IfcFooting", prism(ring(x - 600, y - 600, x + 600, y + 600), -900, -500), name="Cimentación")
    for start, end in zip(corners := ring(0, 0, 6000, 4000), corners[1:] + corners[:1], strict=True):
        model.add("IfcBeam", model.swept(model.rectangle(300, 450), (*move(*start), 2775), (*move(*end), 2775)))
    slab = model.add("IfcSlab", prism(ring(-150, -200, 6150, 4200), 2850, 3000), name="Losa")
    model.pierce(slab, prism(ring(1000, 1000, 2000, 3000), 2500, 3500))
    wall = model.add("IfcWall", prism(ring(150, -60, 5850, 60), 0, 2550), material="Ladrillo")
    model.pierce(wall, prism(ring(1000, -200, 1900, 200), 0, 2100))
    model.add("IfcStairFlight", prism(ring(1000, 1000, 2000, 3000), 0, 200))
    model.add("IfcSpace", prism(ring(0, 0, 3000, 4000), 3000, 5500), material=None, LongName="Oficina 201")
    model.grid({"A": [move(0, -1000), move(0, 5000)]}, {"1": [move(-1000, 0), move(7000, 0)]})
    return model
