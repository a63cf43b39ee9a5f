import math

import pytest
from shapely import Polygon, affinity

from bimnsr.model.sections import Circle, Ell, Rect, Tee, outline
from tests.importers.dxf.drafting import GRID, Sheet, around, box, centres, of_kind, said


def hatch_in_outline(sheet, x, y):
    sheet.outline("COLUMNAS", around(x, y, 400, 500))
    sheet.hatch("COLUMNAS", around(x, y, 400, 500))


def hatch_in_plaster(sheet, x, y):
    sheet.outline("COLUMNAS", around(x, y, 450, 550))
    sheet.hatch("COLUMNAS", around(x, y, 400, 500))


def solid(sheet, x, y):
    a, b, c, d = around(x, y, 400, 500)
    sheet.space.add_solid([a, b, d, c], dxfattribs={"layer": "COLUMNAS"})


def two_triangles(sheet, x, y):
    a, b, c, d = around(x, y, 400, 500)
    for corners in ([a, b, c], [a, c, d]):
        sheet.space.add_solid(corners, dxfattribs={"layer": "COLUMNAS"})


def crossed_lines(sheet, x, y):
    sheet.sides("COLUMNAS", around(x, y, 400, 500))
    sheet.cross("COLUMNAS", around(x, y, 400, 500))


def lines_that_miss(sheet, x, y):
    for side in (-1, 1):
        sheet.line("COLUMNAS", (x - 192, y + side * 250), (x + 230, y + side * 250))
        sheet.line("COLUMNAS", (x + side * 200, y - 245), (x + side * 200, y + 241))


def with_hoop_and_bars(sheet, x, y):
    sheet.outline("COLUMNAS", around(x, y, 400, 500))
    sheet.outline("COLUMNAS", around(x, y, 320, 420))
    for corner in around(x, y, 290, 390):
        sheet.circle("COLUMNAS", corner, 10)


def wide_polyline(sheet, x, y):
    sheet.space.add_lwpolyline([(x - 200, y), (x + 200, y)], dxfattribs={"layer": "COLUMNAS", "const_width": 500})


def nested_mirrored_block(sheet, x, y):
    if "UNIT" not in sheet.document.blocks:
        sheet.document.blocks.new("UNIT", base_point=(10, 10)).add_lwpolyline(box(10, 10, 11, 11), close=True)
        sheet.document.blocks.new("OUTER").add_blockref("UNIT", (0, 0), dxfattribs={"xscale": 250, "yscale": 200})
    turned = {"layer": "COLUMNAS", "xscale": -2, "yscale": 2, "rotation": 90}
    sheet.space.add_blockref("OUTER", (x + 200, y + 250), dxfattribs=turned)


def block_known_by_name(sheet, x, y):
    if "COL40X50" not in sheet.document.blocks:
        sheet.document.blocks.new("COL40X50").add_lwpolyline(around(0, 0, 400, 500), close=True)
    sheet.space.add_blockref("COL40X50", (x, y))


def seen_from_below(sheet, x, y):
    flipped = {"layer": "COLUMNAS", "extrusion": (0, 0, -1)}
    sheet.space.add_lwpolyline(around(-x, y, 400, 500), close=True, dxfattribs=flipped)


@pytest.mark.parametrize(
    "draw",
    [
        hatch_in_outline,
        hatch_in_plaster,
        solid,
        two_triangles,
        crossed_lines,
        lines_that_miss,
        with_hoop_and_bars,
        wide_polyline,
        nested_mirrored_block,
        block_known_by_name,
        seen_from_below,
    ],
)
def test_every_way_to_draw_a_column_gives_the_same_one(read, draw):
    sheet = Sheet()
    for x, y in GRID:
        draw(sheet, x, y)
    parts = read(sheet)
    assert centres(parts) == GRID
    assert {(stick.section, stick.rotation) for stick in parts.sticks} == {(Rect(400, 500), 0.0)}


def test_one_hatch_fills_many_columns(read):
    sheet = Sheet()
    sheet.hatch("COLUMNAS", *(around(x, y, 300, 300) for x, y in GRID))
    assert centres(read(sheet)) == GRID


def test_an_array_of_inserts_gives_a_column_at_each(read):
    sheet = Sheet()
    sheet.document.blocks.new("C").add_circle((0, 0), 225)
    sheet.space.add_blockref("C", (0, 0), dxfattribs={"layer": "COLUMNAS"}).grid(size=(2, 3), spacing=(4000, 5000))
    parts = read(sheet)
    assert centres(parts) == [(x, y) for x in (0, 5000, 10000) for y in (0, 4000)]
    assert {stick.section for stick in parts.sticks} == {Circle(450)}


@pytest.mark.parametrize("degrees", [0, 90, 180, 270, 30])
def test_l_and_t_outlines_keep_their_shape_and_place(read, degrees):
    ell = [(0, 0), (700, 0), (700, 250), (300, 250), (300, 600), (0, 600)]
    tee = [(-125, 0), (125, 0), (125, 400), (400, 400), (400, 700), (-400, 700), (-400, 400), (-125, 400)]
    sheet = Sheet().axes().columns(places=GRID[2:])
    drawn = []
    for corners, place in zip((ell, tee), GRID, strict=False):
        drawn.append(affinity.translate(affinity.rotate(Polygon(corners), degrees, origin=(0, 0)), *place))
        sheet.outline("COLUMNAS", drawn[-1].exterior.coords[:-1])
    found = [stick for stick in read(sheet).sticks if not isinstance(stick.section, Rect)]
    found.sort(key=lambda stick: stick.start[1])
    assert [type(stick.section) for stick in found] == [Ell, Tee]
    for stick, polygon in zip(found, drawn, strict=True):
        body = affinity.rotate(Polygon(outline(stick.section)), math.degrees(stick.rotation), origin=(0, 0))
        assert affinity.translate(body, *stick.start[:2]).hausdorff_distance(polygon) < 1


def test_twins_that_touch_at_a_joint_stay_two(read):
    assert len(read(Sheet().columns().columns(places=[(5400, 0)])).sticks) == len(GRID) + 1


def test_long_outlines_and_cores_among_the_columns_are_concrete_walls(read):
    sheet = Sheet().columns()
    sheet.outline("COLUMNAS", box(1000, 1900, 4000, 2100))
    core = [
        (6000, 6000),
        (8000, 6000),
        (8000, 8000),
        (7800, 8000),
        (7800, 6200),
        (6200, 6200),
        (6200, 8000),
        (6000, 8000),
    ]
    sheet.outline("COLUMNAS", core)
    parts = read(sheet)
    assert centres(parts) == GRID
    assert [(wall.start, wall.end) for wall in parts.walls] == [
        ((1000, 2000), (4000, 2000)),
        ((6100, 6100), (6100, 8000)),
        ((6100, 6100), (7900, 6100)),
        ((7900, 6100), (7900, 8000)),
    ]
    assert {(wall.thickness, wall.material, wall.structural) for wall in parts.walls} == {(200, "concrete", True)}


def test_what_is_not_understood_on_a_column_layer_is_said(read):
    sheet = Sheet().columns()
    stray = sheet.line("COLUMNAS", (2000, 2000), (2400, 2000))
    sheet.outline("COLUMNAS", [(7000, 2000), (7500, 2000), (7700, 2300), (7250, 2600), (6900, 2300)])
    sheet.text("C-1 (50x50)", (500, 500))
    parts = read(sheet)
    assert {"column_layer_unused", "column_shape", "column_label_disputed"} <= said(parts)
    assert (stray.dxf.handle,) in [finding.source_ids for finding in parts.findings]
    assert parts.sticks[0].name == "C-1"


def test_steel_layers_are_not_passed_off_as_concrete(read):
    sheet = Sheet().columns(places=GRID[:6]).columns(places=GRID[6:], layer="COLUMNAS METÁLICAS")
    parts = read(sheet.beams(layer="VIGAS MADERA"))
    assert [stick.material for stick in of_kind(parts, "column")] == ["concrete"] * 6 + ["steel"] * 6
    assert {stick.material for stick in of_kind(parts, "beam")} == {"timber"}
