"""Plans drawn as Colombian offices draw them, for the tests to read. Lengths are in mm."""

import math
import random
from itertools import pairwise, product

import ezdxf
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Matrix44, Vec2

XS, YS = (0, 5000, 9200, 15000), (0, 4000, 10000)
GRID = list(product(XS, YS))
SPANS = [((a, y), (b, y)) for y in YS for a, b in pairwise(XS)] + [
    ((x, a), (x, b)) for x in XS for a, b in pairwise(YS)
]
INSUNITS = {1.0: 4, 10.0: 5, 1000.0: 6, 25.4: 1, 304.8: 2}


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def around(x, y, b, h):
    return box(x - b / 2, y - h / 2, x + b / 2, y + h / 2)


class Sheet:
    """Model space, with a pen that `at` moves to the corner of the next plan."""

    def __init__(self, version="R2010"):
        self.document = ezdxf.new(version)
        self.space, self.origin, self.angle = self.document.modelspace(), Vec2(), 0.0

    def at(self, x, y, degrees=0.0):
        self.origin, self.angle = Vec2(x, y), degrees
        return self

    def point(self, point):
        return self.origin + Vec2(point).rotate_deg(self.angle)

    def line(self, layer, start, end):
        return self.space.add_line(self.point(start), self.point(end), dxfattribs={"layer": layer})

    def outline(self, layer, corners):
        add = self.space.add_polyline2d if self.document.dxfversion == "AC1009" else self.space.add_lwpolyline
        return add([self.point(corner) for corner in corners], close=True, dxfattribs={"layer": layer})

    def sides(self, layer, corners):
        for start, end in pairwise([*corners, corners[0]]):
            self.line(layer, start, end)

    def cross(self, layer, corners):
        self.line(layer, corners[0], corners[2])
        self.line(layer, corners[1], corners[3])

    def hatch(self, layer, *rings):
        hatch = self.space.add_hatch(dxfattribs={"layer": layer})
        for ring in rings:
            hatch.paths.add_polyline_path([self.point(corner) for corner in ring])

    def circle(self, layer, centre, radius):
        self.space.add_circle(self.point(centre), radius, dxfattribs={"layer": layer})

    def text(self, words, at, height=150, rotation=0, layer="TEXTOS"):
        text = self.space.add_text(words, height=height, rotation=rotation + self.angle, dxfattribs={"layer": layer})
        text.set_placement(self.point(at), align=TextEntityAlignment.MIDDLE_CENTER)

    def title(self, words):
        self.text(words, (7500, -3500), 400)
        return self

    def axes(self, layer="EJES", bubbles=None):
        ends = [(name, (x, -1500), (x, 11500), (x, 11900)) for name, x in zip("ABCD", XS, strict=True)]
        ends += [(name, (16500, y), (-1500, y), (-1900, y)) for name, y in zip("123", YS, strict=True)]
        for name, start, end, bubble in ends:
            self.line(layer, start, end)
            self.circle(bubbles or layer, bubble, 400)
            self.text(name, bubble, 300)
        return self

    def columns(self, b=400, h=500, places=GRID, layer="COLUMNAS"):
        for x, y in places:
            self.outline(layer, around(x, y, b, h))
        return self

    def faces(self, layer, start, end, width, trim=(0, 0)):
        along = (Vec2(end) - Vec2(start)).normalize()
        for side in (along.orthogonal() * width / 2, along.orthogonal() * -width / 2):
            self.line(layer, Vec2(start) + along * trim[0] + side, Vec2(end) - along * trim[1] + side)

    def label(self, words, start, end):
        along = (Vec2(end) - Vec2(start)).normalize()
        self.text(words, Vec2(start).lerp(end) + along.orthogonal() * 350, rotation=along.angle_deg)

    def beams(self, label="V-{n} (30x45)", width=300, layer="VIGAS"):
        """From face to face of 400 × 500 columns; with no width, centre lines from node to node."""
        for n, (start, end) in enumerate(SPANS, 101):
            if width:
                self.faces(layer, start, end, width, (200, 200) if start[1] == end[1] else (250, 250))
            else:
                self.line(layer, start, end)
            if label:
                self.label(label.format(n=n), start, end)
        return self

    def walls(self, layer="MUROS"):
        self.outline(layer, box(-75, -75, 15075, 10075))
        self.outline(layer, box(75, 75, 14925, 9925))
        return self

    def save(self, path, unit=1.0, header=None, degrees=0.0, shift=(0, 0), mirror=False, seed=None, fmt="asc"):
        """In that unit, mirrored, turned and then moved by `shift` mm; with a `seed`, in another order."""
        scale = 1 / unit
        matrix = Matrix44.chain(
            Matrix44.scale(-scale if mirror else scale, scale, scale),
            Matrix44.z_rotate(math.radians(degrees)),
            Matrix44.translate(shift[0] * scale, shift[1] * scale, 0),
        )
        for entity in self.space if (unit, degrees, shift, mirror) != (1.0, 0.0, (0, 0), False) else ():
            entity.transform(matrix)
        if seed is not None:
            random.Random(seed).shuffle(self.space.entity_space.entities)
        self.document.header["$INSUNITS"] = INSUNITS[unit] if header is None else header
        self.document.saveas(path, fmt=fmt)
        return path


def structural_set():
    """Foundation, floor and roof side by side, with every kind of part."""
    sheet = Sheet()
    sheet.axes().columns().beams("VC-{n} (30x30)").title("PLANTA DE CIMENTACIÓN N±0.00")
    for x, y in GRID:
        sheet.outline("ZAPATAS", around(x, y, 1600, 1400))
    sheet.at(26000, 0).axes().columns().beams().title("PLANTA ESTRUCTURAL PISO 2 N+3.20")
    sheet.outline("LOSA", box(-150, -150, 15150, 11200))
    sheet.text("LOSA ALIGERADA e=0.45", (2500, 2000))
    sheet.cross("VACIOS", box(5150, 150, 9050, 3850))
    sheet.faces("MUROS", (9400, 7000), (14800, 7000), 120)
    sheet.at(52000, 700).axes().columns().beams("V-{n} (30x35)").title("PLANTA DE CUBIERTA N+6.10")
    sheet.outline("LOSA", box(-150, -150, 15150, 10150))
    sheet.text("LOSA MACIZA h=12", (2500, 2000))
    return sheet


def of_kind(parts, kind, top=None):
    return [stick for stick in parts.sticks if stick.kind == kind and top in (None, stick.end[2])]


def centres(parts, top=None):
    return sorted(stick.start[:2] for stick in of_kind(parts, "column", top))


def elevations(parts):
    return [level.elevation for level in parts.levels]


def said(parts):
    return {finding.id.removeprefix("drawing.") for finding in parts.findings if finding.severity != "info"}
