import pytest

from bimnsr.importers.dxf import labels
from bimnsr.importers.dxf.titles import title
from bimnsr.importers.dxf.vocabulary import vocabulary


@pytest.mark.parametrize(
    ("role", "layers"),
    [
        ("column", ["COLUMNAS", "E-Columnas_N2", "S-COLS", "planta$0$S-Cols", "PILARES", "COLUMNAS CORTE", "A|COL"]),
        ("axis", ["EJES", "Ejes de columnas", "EIXOS", "S-GRID", "A-GRID-IDEN", "center line"]),
        ("beam", ["VIGAS", "EJE VIGAS", "viga de borde losa", "S-BEAM", "TRABES"]),
        ("tie_beam", ["VIGAS DE AMARRE", "VIGAS_CIMENTACIÓN", "BALDRAMES", "S-FNDN-GRBM"]),
        ("slab", ["LOSA", "BORDE DE PLACA", "LAJES", "A-FLOR-OTLN"]),
        ("void", ["VACÍOS", "LOSA-VACIOS", "S-SLAB-OPNG"]),
        ("wall", ["MUROS", "Muros de carga", "A-WALL", "ALVENARIA", "COLUMNAS$0$MUROS"]),
        ("concrete_wall", ["PANTALLAS", "MUROS EN CONCRETO", "S-WALL"]),
        ("structural_masonry", ["MAMPOSTERÍA ESTRUCTURAL", "A-REINFORCED MASONRY"]),
        ("ignore", ["TEXTO COLUMNAS", "COTAS-EJES", "REFUERZO VIGAS", "VIGUETAS", "S-COLS-IDEN"]),
        (None, ["0", "COLOR", "COLEGIO", "VIGILANCIA", "EJECUCION", "WALLPAPER"]),
    ],
)
def test_layer_names(role, layers):
    assert {layer: vocabulary(None).role(layer) for layer in layers} == dict.fromkeys(layers, role)


@pytest.mark.parametrize(
    ("text", "mark", "sizes"),
    [
        ("V-101 (30x40)", "V-101", (300, 400)),
        ("VG2 0,30 X 0,45", "VG2", (300, 450)),
        ("V1(.25x.50)", "V1", (250, 500)),
        ("V12 14/40", "V12", (140, 400)),
        ("B3 300x600", "B3", (300, 600)),
        ("V-A 30cm x 40cm", "V-A", (300, 400)),
        ("V-201-30x40", "V-201", (300, 400)),
        ("(100×120)", "", (1000, 1200)),
        ("V-7", "V-7", ()),
    ],
)
def test_member_labels(text, mark, sizes):
    label = labels.label(text)
    assert (label.mark, label.sizes) == (mark, sizes)


@pytest.mark.parametrize(
    ("text", "floors", "elevations"),
    [
        ("PLANTA PISO 2 N+3.075", (2,), (3075,)),
        ("PLANTA 2do PISO NPT +3,08 ESC. 1:50", (2,), (3080,)),
        ("PLANTA TERCER PISO N.E.+6.00", (3,), (6000,)),
        ("PLANTA PISOS 2, 3 Y 4", (2, 3, 4), ()),
        ("PLANTA TIPO PISOS 3-5", (3, 4, 5), ()),
        ("PLAN OF FLOORS 2 TO 4", (2, 3, 4), ()),
        ("PLANTA 4to PISO", (4,), ()),
        ("PLANTA SÓTANO 2 N-6.20", (-2,), (-6200,)),
        ("PLANTA NIVEL +3.00", (), (3000,)),
        ("PLANTA PISO No. 7 - 21.00", (7,), (21000,)),
        ("PLANTA TORRE 2 PISO 5", (5,), ()),
        ("PLANTA N %%p0.00", (), (0,)),
        ("LEVEL 3 PLAN FFL +6500", (3,), (6500,)),
        ("PLANTA ESCALA 1:100", (), ()),
    ],
)
def test_titles(text, floors, elevations):
    found = title(text, vocabulary(None))
    assert (found.floors, found.elevations) == (floors, elevations)
