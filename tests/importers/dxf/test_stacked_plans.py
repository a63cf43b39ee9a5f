import pytest

from bimnsr.importers.dxf import read_drawing
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from tests.importers.dxf.drafting import GRID, Sheet, around, box, centres, elevations, of_kind, said, structural_set


def sides(parts):
    """The width of the columns of each storey, which tells the plan that they came from."""
    return [{stick.section.b for stick in of_kind(parts, "column", top)} for top in elevations(parts)[1:]]


def row_of(titles, structural=False, axes=True, step=26000):
    """Plans side by side whose columns are 400, 410, 420… wide."""
    sheet = Sheet()
    for index, title in enumerate(titles):
        sheet.at(step * index, 0).columns(b=400 + 10 * index)
        if title:
            sheet.title(title)
        if axes:
            sheet.axes()
        if structural:
            sheet.beams(f"V-{index}{{n}} (30x{40 + index})")
        else:
            sheet.walls()
    return sheet


def test_a_structural_set_comes_out_whole(read):
    parts = read(structural_set(), unit=1000.0)
    assert [(level.name, level.elevation) for level in parts.levels] == [
        ("Cimentación", 0),
        ("Piso 2", 3200),
        ("Cubierta", 6100),
    ]
    assert centres(parts, 3200) == centres(parts, 6100) == GRID
    for kind, top, depth in (("tie_beam", 0, 300), ("beam", 3200, 450), ("beam", 6100, 350)):
        assert [beam.section for beam in of_kind(parts, kind, top)] == [Rect(300, depth)] * 17
    assert [(plate.top, plate.system, plate.thickness) for plate in parts.plates] == [
        (3200, "joist", 450),
        (6100, "solid", 120),
    ]
    assert [(void.outline, void.elevation) for void in parts.voids] == [(Outline.box(5150, 150, 9050, 3850), 3200)]
    assert [pad.outline.polygon.centroid.coords[0] for pad in parts.pads] == GRID
    assert [(wall.bottom, wall.top) for wall in parts.walls] == [(3200, 6100)]
    assert said(parts) == set()


@pytest.mark.parametrize(
    ("titles", "structural", "heights", "widths"),
    [
        # A structural plan shows the columns below it, in whatever order the plans are laid out.
        (["PLANTA CUBIERTA N+6.00", "PLANTA LOSA N+3.10"], True, [0, 3100, 6000], [410, 400]),
        (["PLANTA PISO 2", "PLANTA PISO 3", "PLANTA CUBIERTA"], True, [0, 3000, 6000, 9000], [400, 410, 420]),
        (["PLANTA TIPO N+2.80, N+5.60", "CUBIERTA N+8.50"], True, [0, 2800, 5600, 8500], [400, 400, 410]),
        (["PLANTA PISOS 2 A 4", "PLANTA CUBIERTA N+11.20"], True, [0, 2800, 5600, 8400, 11200], [400] * 3 + [410]),
        (["CIMENTACIÓN N-3.00", "PLANTA PISO 1 N+0.00", "PLANTA PISO 2 N+3.50"], True, [-3000, 0, 3500], [410, 420]),
        (["PLANTA PISO 1 N+0.00", "PLANTA PISO 2 N+3.50"], True, [0, 3500], [410]),
        (["GROUND FLOOR SLAB PLAN", "FIRST FLOOR SLAB PLAN"], True, [0, 3000, 6000], [400, 410]),
        # An architect's plan shows those that stand on it.
        (["PLANTA SEGUNDO PISO", "PLANTA PRIMER PISO"], False, [0, 3000, 6000], [410, 400]),
        (["PLANTA BAJA NPT +0,00", "PLANTA ALTA NPT +2,70"], False, [0, 2700, 5700], [400, 410]),
        (["PLANTA 1er PISO", "PLANTA SÓTANO", "PLANTA DE CUBIERTAS"], False, [0, 3000, 6000], [410, 400]),
        (
            ["PLANTA PISO 1", "PLANTA PISO 2", "PLANTA PISO 4"],
            False,
            [0, 3000, 6000, 9000, 12000],
            [400, 410, 410, 420],
        ),
        (["PLANTA TÉRREO", "PLANTA 1º PAVIMENTO"], False, [0, 3000, 6000], [400, 410]),
    ],
)
def test_titles_say_which_storey_a_plan_shows(read, titles, structural, heights, widths):
    parts = read(row_of(titles, structural))
    assert elevations(parts) == heights
    assert sides(parts) == [{width} for width in widths]
    assert all(centres(parts, top) == GRID for top in heights[1:])


def test_one_plan_is_repeated_for_the_stated_storeys(read):
    parts = read(Sheet().columns().beams().walls(), storeys=[3500, 2800, 2800])
    assert elevations(parts) == [0, 3500, 6300, 9100]
    assert [len(of_kind(parts, "beam", top)) for top in elevations(parts)] == [0, 17, 17, 17]
    assert sorted({(wall.bottom, wall.top) for wall in parts.walls}) == [(0, 3500), (3500, 6300), (6300, 9100)]
    assert said(parts) == set()


def test_without_heights_three_metres_are_taken_and_said(read):
    parts = read(Sheet().columns())
    assert (elevations(parts), said(parts)) == ([0, 3000], {"storeys_assumed"})


def test_the_typical_plan_fills_the_stated_storeys(read):
    parts = read(row_of(["PLANTA PISO 1", "PLANTA TIPO", "PLANTA CUBIERTA"]), storeys=[3000] * 4)
    assert sides(parts) == [{400}, {410}, {410}, {410}]


def test_fewer_storeys_than_titled_plans_are_refused(read):
    with pytest.raises(InputError, match="2 storey heights were given, but the plans show 3"):
        read(row_of(["PLANTA PISO 1", "PLANTA PISO 2", "PLANTA PISO 3"]), storeys=[3000, 3000])


def test_stated_heights_prevail_over_marks_and_say_so(read):
    parts = read(structural_set(), storeys=[3000, 3000])
    assert (elevations(parts), said(parts)) == ([0, 3000, 6000], {"storeys_override"})


def test_marks_on_the_plan_and_under_the_title_give_elevations(read):
    sheet = row_of(["PLANTA PISO 1", "PLANTA PISO 2", "PLANTA CUBIERTA"])
    for words, y in (("N.P.T. +3,08", 2000), ("N.P.T. +3,08", 7000), ("N.P.T. +1,54", 5000)):
        sheet.at(26000, 0).text(words, (2500, y))
    sheet.at(52000, 0).text("N+5.90", (7500, -4200), 250)
    sheet.text("ESC 1:50", (7500, -4700))
    assert elevations(read(sheet)) == [0, 3080, 5900]


def test_a_mark_copied_to_every_plan_does_not_merge_the_floors(read):
    sheet = row_of(["PLANTA PISO 1", "PLANTA PISO 2"])
    for x in (0, 26000):
        sheet.at(x, 0).text("N+0.00", (2500, 2000))
    parts = read(sheet)
    assert sides(parts) == [{400}, {410}]
    assert "elevations_absurd" in said(parts)


@pytest.mark.parametrize("axes", [True, False])
def test_untitled_plans_are_stacked_in_reading_order_with_a_warning(read, axes):
    parts = read(row_of(["", "", ""], axes=axes, step=21000))
    assert sides(parts) == [{400}, {410}, {420}]
    assert "order_assumed" in said(parts)


def test_plans_of_columns_alone_are_told_apart_by_their_titles(read):
    sheet = Sheet().columns().title("PLANTA PISO 1").at(23000, 0).columns(b=410).title("PLANTA PISO 2")
    assert sides(read(sheet)) == [{400}, {410}]


def test_axes_that_run_through_two_plans_do_not_join_them(read):
    sheet = row_of(["PLANTA PISO 1", "PLANTA PISO 2"])
    sheet.at(0, 0).line("EJES", (0, 4000), (41000, 4000))
    assert sides(read(sheet)) == [{400}, {410}]


def test_two_blocks_under_one_title_are_one_plan(read):
    sheet = Sheet().columns().beams().title("PLANTA PISO 2")
    sheet.at(20000, 0).columns(places=[(0, 0), (3300, 0), (0, 3100), (3300, 3100)])
    sheet.outline("VIGAS", box(0, 0, 3300, 3100))
    parts = read(sheet)
    assert (elevations(parts), len(centres(parts))) == ([0, 3000], 16)


def test_a_set_back_floor_goes_where_its_axes_say(read):
    sheet = Sheet().axes().columns().title("PLANTA PISO 1")
    sheet.at(30000, -4000).axes().columns(places=GRID[6:]).title("PLANTA PISO 2")
    assert centres(read(sheet), 6000) == GRID[6:]


def test_a_plan_turned_on_the_sheet_is_turned_back(read):
    for axes in (True, False):
        sheet = Sheet().columns().walls().title("PLANTA PISO 1")
        sheet = sheet.axes() if axes else sheet
        sheet.at(45000, 0, degrees=90).columns().walls().title("PLANTA PISO 2")
        parts = read(sheet.axes() if axes else sheet)
        assert centres(parts, 6000) == GRID
        assert {stick.section for stick in parts.sticks} == {Rect(400, 500)}


def test_a_floor_that_fits_in_two_places_or_in_none_is_flagged(read):
    even = [(x, y) for x in (0, 5000, 10000, 15000) for y in (0, 5000)]
    sheet = Sheet().columns(places=even).title("PLANTA PISO 1")
    assert "stacked_unsure" in said(read(sheet.at(40000, 0).columns(places=even[:4]).title("PLANTA PISO 2")))
    sheet = Sheet().columns().title("PLANTA PISO 1").at(40000, 0).title("PLANTA PISO 2")
    parts = read(sheet.columns(places=[(0, 0), (2700, 300), (7100, 1300), (900, 7700), (6600, 6900)]))
    assert [finding.id for finding in parts.findings if finding.severity == "error"] == ["drawing.not_stacked"]


def test_sections_details_and_borders_are_not_plans(read):
    sheet = Sheet().axes().columns().beams().title("PLANTA PISO 2 N+3.00")
    sheet.outline("MARCO", box(-6000, -22000, 50000, 16000))
    sheet.at(26000, 0).title("CORTE A-A")
    for x in (0, 5000, 9200, 15000):
        sheet.outline("COLUMNAS", box(x - 200, 0, x + 200, 2550))
    sheet.outline("VIGAS", box(-200, 2550, 15200, 3000))
    sheet.at(0, -16000).title("DETALLE DE COLUMNAS")
    for x in (4000, 8000, 12000):
        sheet.outline("COLUMNAS", around(x, 0, 1600, 2000))
    parts = read(sheet)
    assert (elevations(parts), centres(parts), parts.walls) == ([0, 3000], GRID, ())
    assert len(of_kind(parts, "beam")) == 17


def test_the_architects_and_the_engineers_plans_of_a_level_are_one_floor(read):
    sheet = Sheet().axes().columns().walls().title("PLANTA ARQUITECTÓNICA PISO 1 N+0.00")
    sheet.at(26000, 0).axes().columns().walls().title("PLANTA ARQUITECTÓNICA PISO 2 N+3.05")
    sheet.at(0, -22000).axes().columns().beams().title("PLANTA ESTRUCTURAL PISO 2 N+3.00")
    sheet.at(26000, -22000).axes().columns().beams().title("PLANTA ESTRUCTURAL CUBIERTA N+5.80")
    parts = read(sheet)
    assert elevations(parts) == [0, 3000, 5800]
    assert sorted({(wall.bottom, wall.top) for wall in parts.walls}) == [(0, 3000), (3000, 5800)]
    assert (len(centres(parts)), len(of_kind(parts, "beam"))) == (24, 34)


def test_a_layout_of_columns_serves_plans_that_show_none(read):
    sheet = Sheet().axes().columns().title("PLANTA DE EJES Y COLUMNAS")
    parts = read(sheet.at(26000, 0).axes().beams().title("PLANTA LOSA N+2.90"))
    assert (elevations(parts), centres(parts, 2900)) == ([0, 2900], GRID)


def test_a_column_that_the_foundation_plan_lacks_starts_on_the_floor_above(read):
    sheet = structural_set()
    for place in ((26000, 0), (52000, 700)):
        sheet.at(*place).columns(places=[(2500, 4000)])
    parts = read(sheet)
    assert (centres(parts, 3200), centres(parts, 6100)) == (GRID, sorted([*GRID, (2500, 4000)]))
    assert "column_planted" in said(parts)


def test_a_file_per_floor_keeps_its_order_whatever_the_units(tmp_path):
    first = Sheet().columns(b=500).walls().save(tmp_path / "b.dxf", unit=1000.0)
    second = Sheet().columns(b=300).walls().save(tmp_path / "a.dxf", unit=10.0, shift=(70000, -9000))
    parts = read_drawing([first, second], [4000, 3000])
    assert (elevations(parts), sides(parts), centres(parts, 7000)) == ([0, 4000, 7000], [{500}, {300}], GRID)


def test_floors_drawn_over_one_another_are_reported(read):
    sheet = Sheet().columns()
    for x, y in GRID:
        sheet.outline("COLUMNAS", around(x, y, 300, 300)).dxf.elevation = 3000
    assert "plans_overlaid" in said(read(sheet))


def test_tie_beams_on_a_roof_plan_are_the_roofs(read):
    sheet = Sheet().columns().beams(layer="VIGAS DE AMARRE").title("PLANTA DE CIMENTACIÓN")
    parts = read(sheet.at(26000, 0).columns().beams(layer="VIGAS DE AMARRE").title("PLANTA CUBIERTA N+2.60"))
    assert (len(of_kind(parts, "tie_beam", 0)), len(of_kind(parts, "beam", 2600))) == (17, 17)


def test_a_gap_in_the_marks_that_may_hide_a_floor_is_reported(read):
    parts = read(row_of(["PLANTA LOSA N+3.00", "PLANTA CUBIERTA N+9.00"], structural=True))
    assert (elevations(parts), said(parts)) == ([0, 3000, 9000], {"storey_tall"})


def test_titles_may_stand_over_their_plans(read):
    sheet = Sheet()
    for index in range(3):
        sheet.at(0, -19000 * index).axes().columns(b=400 + 10 * index).walls()
        sheet.text(f"PLANTA PISO {index + 1}", (7500, 13500), 400)
    parts = read(sheet)
    assert (sides(parts), said(parts)) == ([{400}, {410}, {420}], {"storeys_assumed"})


def test_the_sample_column_of_a_legend_is_not_a_column(read):
    parts = read(Sheet().axes().columns().beams().columns(places=[(21000, 2000)]))
    assert (centres(parts), "column_stray" in said(parts)) == (GRID, True)


def test_a_schedule_of_columns_beside_the_plan_is_not_a_floor(read):
    sheet = Sheet().axes().columns().beams().title("PLANTA PISO 2")
    sheet.at(24000, 0).columns(800, 1000, [(x, y) for x in (0, 2500, 5000) for y in (0, 3000)])
    sheet.text("CUADRO DE COLUMNAS", (2500, 5000), 400)
    parts = read(sheet)
    assert (centres(parts), sides(parts)) == (GRID, [{400}])
