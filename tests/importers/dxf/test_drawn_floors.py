import pytest

from bimnsr.model.geometry import Outline
from bimnsr.model.walls import WallOpening
from tests.importers.dxf.drafting import Sheet, around, box, said
from tests.importers.framing.drawn import frame_of

EDGE = (-150, -150, 15150, 10150)
WELL = (5150, 150, 9050, 3850)


def framed():
    return Sheet().axes().columns().beams()


@pytest.mark.parametrize(
    ("label", "system", "thickness"),
    [
        ("LOSA ALIGERADA e=0.45", "joist", 450),
        ("LOSA MACIZA h=12", "solid", 120),
        ("Placa maciza e = 0,15 m", "solid", 150),
        ("LOSA ALIGERADA EN DOS DIRECCIONES H=40cm", "waffle", 400),
        ("CUBIERTA LIVIANA", "light_roof", None),
        ("LAJE h=10", None, 100),
        ("ALCOBA", None, None),
    ],
)
def test_a_slab_takes_its_label(read, label, system, thickness):
    sheet = framed()
    sheet.sides("BORDE DE LOSA", box(*EDGE))
    sheet.text(label, (2500, 2000))
    (plate,) = read(sheet).plates
    assert (plate.outline, plate.top, plate.system, plate.thickness) == (Outline.box(*EDGE), 3000, system, thickness)


def test_a_panel_with_a_label_of_its_own_is_a_slab_of_its_own(read):
    sheet = framed()
    sheet.outline("LOSA", box(*EDGE))
    sheet.text("LOSA ALIGERADA e=0.45", (2500, 2000))
    sheet.text("LOSA MACIZA e=0.15", (7000, 7000))
    areas = {plate.system: plate.outline.polygon.area for plate in read(sheet).plates}
    assert areas == {"solid": 4200 * 6000, "joist": 15300 * 10300 - 4200 * 6000}


def test_beams_close_a_slab_of_which_only_the_free_edge_is_drawn(read):
    sheet = framed()
    sheet.space.add_lwpolyline([(0, 10000), (0, 11200), (5000, 11200), (5000, 10000)], dxfattribs={"layer": "LOSA"})
    (plate,) = read(sheet).plates
    assert plate.outline.polygon.area == 15000 * 10000 + 5000 * 1200


@pytest.mark.parametrize(("edge", "cross"), [("VACIOS", None), (None, "VACÍOS"), ("LOSA", "LOSA"), (None, "VIGAS")])
def test_a_void_is_an_outline_or_a_cross(read, edge, cross):
    sheet = framed()
    sheet.outline("LOSA", box(*EDGE))
    if edge:
        sheet.outline(edge, box(*WELL))
    if cross:
        sheet.cross(cross, box(*WELL))
    parts = read(sheet)
    assert [(void.outline, void.elevation) for void in parts.voids] == [(Outline.box(*WELL), 3000)]
    assert len([stick for stick in parts.sticks if stick.kind == "beam"]) == 17
    assert said(parts) == {"storeys_assumed"}


def test_the_word_void_empties_its_panel_and_span_arrows_do_not(read):
    sheet = framed()
    sheet.text("VACÍO", (7000, 2000))
    sheet.line("LOSA", (1500, 2000), (3500, 2000))
    sheet.line("LOSA", (2500, 1000), (2500, 3000))
    assert [void.outline for void in read(sheet).voids] == [Outline.box(5000, 0, 9200, 4000)]


def test_a_bare_outline_inside_a_slab_is_reported(read):
    sheet = framed()
    sheet.outline("LOSA", box(*EDGE))
    sheet.outline("LOSA", box(*WELL))
    parts = read(sheet)
    assert (len(parts.plates), parts.voids) == (1, ())
    assert "slab_inner_outline" in said(parts)


def test_treads_make_a_stair(read):
    sheet = framed()
    for step in range(11):
        sheet.line("ESCALERAS", (5500 + 280 * step, 500), (5500 + 280 * step, 1700))
    (stair,) = read(sheet).stairs
    assert (stair.outline, stair.bottom, stair.top) == (Outline.box(5500, 500, 8300, 1700), 0, 3000)
    assert stair.weight == pytest.approx(2.8 * 1.2 * 0.26 * 2400 * 9.8, rel=1e-3)


def test_a_few_cut_treads_are_reported(read):
    sheet = framed()
    for step in range(3):
        sheet.line("ESCALERAS", (5500 + 280 * step, 500), (5500 + 280 * step, 1700))
    parts = read(sheet)
    assert (parts.stairs, "stair_unused" in said(parts)) == ((), True)


def test_footings_take_their_mark_and_depth(read):
    sheet = framed()
    sheet.outline("ZAPATAS", around(0, 0, 1600, 1400))
    sheet.outline("ZAPATAS", around(0, 0, 600, 600))
    sheet.text("Z-1 (1.60x1.40x0.35)", (0, -900))
    sheet.sides("ZAPATAS", around(5000, 0, 1800, 1800))
    sheet.text("Z-2 h=0.40", (5000, -1100))
    assert [(pad.outline, pad.top, pad.name, pad.thickness) for pad in read(sheet).pads] == [
        (Outline.box(-800, -700, 800, 700), 0, "Z-1", 350),
        (Outline.box(4100, -900, 5900, 900), 0, "Z-2", 400),
    ]


def test_walls_meet_on_their_centre_lines_and_keep_doors_and_windows(read):
    sheet = Sheet().walls()
    for y0, y1 in ((75, 2000), (2900, 5000), (7000, 9925)):
        sheet.outline("MUROS", box(5940, y0, 6060, y1))
    for x in (5940, 6000, 6060):
        sheet.line("VENTANAS", (x, 5000), (x, 7000))
    walls = read(sheet).walls
    assert [(wall.start, wall.end, wall.thickness) for wall in walls] == [
        ((0, 0), (0, 10000), 150),
        ((0, 0), (15000, 0), 150),
        ((0, 10000), (15000, 10000), 150),
        ((6000, 0), (6000, 10000), 120),
        ((15000, 0), (15000, 10000), 150),
    ]
    assert walls[3].openings == (WallOpening(2000, 2900, 0, 2100), WallOpening(5000, 7000, 900, 2100))
    assert {(wall.bottom, wall.top, wall.structural) for wall in walls} == {(0, 3000, False)}


@pytest.mark.parametrize(("layer", "material"), [("PANTALLAS", "concrete"), ("MAMPOSTERIA ESTRUCTURAL", "masonry")])
def test_a_plan_of_structural_walls_is_a_building_with_no_frame(read, layer, material):
    building, _ = frame_of(read(Sheet().walls(layer), storeys=[2500, 2500]))
    assert not building.members
    assert [(wall.material, wall.structural) for wall in building.walls] == [(material, True)] * 8


def test_walls_drawn_as_single_lines_say_that_their_thickness_is_assumed(read):
    sheet = Sheet()
    sheet.outline("MUROS", box(0, 0, 8000, 6000))
    parts = read(sheet)
    assert [wall.thickness for wall in parts.walls] == [150] * 4
    assert "wall_lines" in said(parts)


def test_a_room_with_one_plain_name_is_a_zone_of_the_floors_above_ground(read):
    sheet = Sheet().columns().walls()
    sheet.faces("MUROS", (75, 8000), (14925, 8000), 150)
    sheet.text("CORREDOR", (7000, 9000))
    sheet.text("AULA 1", (3000, 3000))
    sheet.text("BIBLIOTECA", (12000, 3000))
    zones = read(sheet, storeys=[3000, 3000]).zones
    assert [(zone.outline, zone.elevation, zone.use.occupancy) for zone in zones] == [
        (Outline.box(0, 8000, 15000, 10000), 3000, "corridor")
    ]


@pytest.mark.parametrize("bubbles", ["EJES", "TEXTO EJES", "0"])
def test_axes_take_the_names_in_their_bubbles(read, bubbles):
    sheet = Sheet().axes(bubbles=bubbles).columns()
    sheet.line("EJES", (2500, -1500), (2500, 11500))
    places = {axis.name: axis.start[axis.name.isdigit()] for axis in read(sheet).axes}
    assert places == {"A": 0, "B": 5000, "C": 9200, "D": 15000, "1": 0, "2": 4000, "3": 10000}
