"""The layers of a drawing, and how each is printed."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Layer:
    """`weight` and `dashes` are in millimetres of paper. `ink` is the printed colour and `aci` the one in CAD.

    Labels keep off the lines of every layer that is not `faint`. Lines that `yield_to_text` are broken under it.
    """

    name: str
    weight: float
    ink: str
    aci: int
    dashes: tuple[float, ...] = ()
    faint: bool = False
    yield_to_text: bool = False


BLACK, GREY, RED, BLUE = "#000000", "#6b6b6b", "#a81616", "#174a8b"

AXES = Layer("EST-EJES", 0.13, GREY, 8, (7.0, 1.2, 0.8, 1.2), yield_to_text=True)
SYMBOLS = Layer("EST-SIMBOLOS", 0.18, BLACK, 7)
CONCRETE = Layer("EST-CONCRETO", 0.30, BLACK, 7)
COLUMNS = Layer("EST-COLUMNAS", 0.35, BLACK, 7)
BEAMS = Layer("EST-VIGAS", 0.30, BLACK, 7)
FOOTINGS = Layer("EST-CIMENTACION", 0.35, BLACK, 7)
SLABS = Layer("EST-LOSAS", 0.18, BLACK, 7)
WALLS = Layer("EST-MUROS", 0.35, BLACK, 7)
VOIDS = Layer("EST-VACIOS", 0.13, GREY, 8)
HIDDEN = Layer("EST-OCULTO", 0.18, GREY, 8, (2.0, 1.0))
LOT = Layer("EST-LINDERO", 0.35, "#1c6b35", 94, (9.0, 1.2, 1.2, 1.2, 1.2, 1.2))
GROUND = Layer("EST-TERRENO", 0.18, GREY, 8)
BARS = Layer("EST-REFUERZO", 0.40, RED, 1)
PLACED_BARS = Layer("EST-REFUERZO-EN-SITIO", 0.20, RED, 1)
MESH = Layer("EST-REFUERZO-REPARTIDO", 0.13, "#dda3a3", 11, faint=True, yield_to_text=True)
HOOPS = Layer("EST-ESTRIBOS", 0.30, BLUE, 150)
PLACED_HOOPS = Layer("EST-ESTRIBOS-EN-SITIO", 0.13, BLUE, 150)
DIMENSIONS = Layer("EST-COTAS", 0.13, "#333333", 7)
TEXT = Layer("EST-TEXTOS", 0.18, BLACK, 7)
LEADERS = Layer("EST-GUIAS", 0.13, GREY, 8)
TABLES = Layer("EST-CUADROS", 0.13, BLACK, 7)
RULES = Layer("EST-TITULOS", 0.35, BLACK, 7)
BORDER = Layer("EST-MARCO", 0.70, BLACK, 7)
TITLE_BLOCK = Layer("EST-ROTULO", 0.25, BLACK, 7)
WARNING = Layer("EST-ADVERTENCIAS", 0.35, "#d40000", 1)
CUT_FILL = Layer("EST-RELLENO-CORTE", 0.13, "#8c8c8c", 252)
SHADE = Layer("EST-SOMBRA", 0.13, "#c2c2c2", 253)
LIGHT_FILL = Layer("EST-RELLENO", 0.13, "#e6e6e6", 254)
