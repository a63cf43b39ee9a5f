"""The data, pressures and masses of retaining walls and tanks."""

from collections.abc import Callable

from bimnsr.exporters.drawing.figures import Figure, beside
from bimnsr.exporters.drawing.layers import BLUE, RED
from bimnsr.exporters.report.document import Document
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.figures.chart import Chart, ink
from bimnsr.exporters.report.numbers import NOTHING, fixed, metres
from bimnsr.model.retaining import EarthDiagram
from bimnsr.model.tank_shapes import empty_weight
from bimnsr.model.tanks import Sloshing, Tank
from bimnsr.model.units import DEGREE, KN, KN_M_PER_M, KN_PER_M3, KPA, M3, M

CHART = (58.0, 55.0)
MOST_FIGURES = 3
_SIZES_HEAD = ("Muro", "Clase", "Altura", "Vástago", "Base", "Puntera", "Talón", "Dentellón", "Desplante")
_EARTH_HEAD = ("Muro", "γ (kN/m³)", "φ (°)", "β (°)", "q (kPa)", "Nivel freático", "Estado", "K", "kh", "ΔK")
_WATER: dict[str, Callable[[Sloshing], str]] = {
    "Peso impulsivo Wi (kN)": lambda water: fixed(KN.of(water.impulsive), 1),
    "Peso convectivo Wc (kN)": lambda water: fixed(KN.of(water.convective), 1),
    "Parte de Wc que atrapa la tapa (kN)": lambda water: fixed(KN.of(water.trapped), 1),
    "Altura hi sobre el fondo (m)": lambda water: metres(water.impulsive_height),
    "Altura hc sobre el fondo (m)": lambda water: metres(water.convective_height),
    "Altura h'i, con la presión en el fondo (m)": lambda water: metres(water.impulsive_overturning),
    "Altura h'c, con la presión en el fondo (m)": lambda water: metres(water.convective_overturning),
    "Período impulsivo del muro Ti (s)": lambda water: fixed(water.impulsive_period, 3),
    "Período convectivo Tc (s)": lambda water: fixed(water.convective_period),
    "Coeficiente impulsivo Ci / R (g)": lambda water: fixed(water.impulsive_coefficient, 3),
    "Coeficiente convectivo Cc (g)": lambda water: fixed(water.convective_coefficient, 3),
    "Altura de la ola (m)": lambda water: metres(water.wave),
}


def retaining_walls(document: Document, dossier: Dossier) -> None:
    walls, sizes, earths = dossier.building.retaining_walls, [], []
    for wall in walls:
        shape, fill, diagram = wall.profile, wall.backfill, dossier.exhibits.earth[wall.id]
        lengths = [wall.ground - wall.foot, shape.thickness, shape.base, shape.toe, shape.heel, shape.key]
        sizes.append(
            [wall.id, "Sótano" if wall.props else "Voladizo", *map(metres, [*lengths, wall.foot - wall.bottom])]
        )
        soil = [KN_PER_M3.of(fill.weight), DEGREE.of(fill.friction), DEGREE.of(fill.slope), KPA.of(fill.surcharge)]
        state = "Del estudio" if fill.coefficient else "Reposo" if fill.at_rest else "Activo"
        coefficients = (fixed(value, 3) for value in (diagram.k, fill.kh, diagram.increment))
        water = NOTHING if fill.water is None else metres(fill.water)
        earths.append([wall.id, *(fixed(value, 1) for value in soil), water, state, *coefficients])
    document.table("Dimensiones de los muros de contención, en metros.", _SIZES_HEAD, "llrrrrrrr", sizes)
    document.table("Rellenos y coeficientes de empuje horizontal.", _EARTH_HEAD, "lrrrrrlrrr", earths)
    distinct = {dossier.exhibits.earth[wall.id]: wall.id for wall in reversed(walls)}
    for diagram in sorted(distinct, key=lambda each: -max(*each.front_moments, *each.back_moments))[:MOST_FIGURES]:
        caption = f"Presiones sin mayorar y envolvente de momentos mayorados en el vástago de {distinct[diagram]}."
        document.figure(_stem_figure(diagram), caption)


def tanks(document: Document, dossier: Dossier) -> None:
    for tank in dossier.building.tanks:
        document.facts(f"Datos de {tank.id}.", _facts(tank))
        rows = [[name, *map(shown, dossier.exhibits.water[tank.id])] for name, shown in _WATER.items()]
        head = ["Concepto", *(f"A lo largo de {metres(tank.inside(axis))} m" for axis in (0, 1))]
        document.table(f"El agua de {tank.id} en el sismo.", head, "wrr", rows)


def _stem_figure(diagram: EarthDiagram) -> Figure:
    z = [M.of(elevation) for elevation in diagram.elevations]
    static = [KPA.of(pressure) for pressure in diagram.static]
    total = [still + KPA.of(added) for still, added in zip(static, diagram.seismic, strict=True)]
    pressures = Chart(CHART, ("Presión (kPa)", "Cota (m)"), [0.0, *total], z)
    pressures.line(zip(static, z, strict=True), ink(BLUE), "Estática")
    pressures.line(zip(total, z, strict=True), ink(RED, dashed=True), "Con sismo")
    front = [KN_M_PER_M.of(moment) for moment in diagram.front_moments]
    back = [-KN_M_PER_M.of(moment) for moment in diagram.back_moments]
    moments = Chart(CHART, ("Mu (kN·m/m)", "Cota (m)"), [*front, *back], z)
    moments.line(zip(back, z, strict=True), ink(RED), "Cara del relleno")
    moments.line(zip(front, z, strict=True), ink(BLUE), "Cara vista")
    return beside([pressures.figure(), moments.figure()])


def _facts(tank: Tank) -> list[tuple[str, str]]:
    given, fill, shaking = tank.thicknesses, tank.backfill, tank.shaking
    ground = f"Enterrado hasta la cota {metres(tank.ground)} m" if fill else "Sobre el terreno"
    earth = ""
    if fill:
        earth = f"γ = {fixed(KN_PER_M3.of(fill.weight), 1)} kN/m³, φ = {fixed(DEGREE.of(fill.friction), 0)}°, "
        earth += f"q = {fixed(KPA.of(fill.surcharge), 1)} kPa, kh = {fixed(fill.kh, 3)}"
    return [
        ("Apoyo", f"Sobre las vigas de {tank.level}" if tank.level else ground),
        ("Dimensiones interiores", " × ".join(map(metres, (tank.inside(0), tank.inside(1), tank.height))) + " m"),
        ("Agua", f"{metres(tank.water)} m de profundidad, {fixed(M3.of(tank.capacity), 1)} m³"),
        ("Espesor de los muros y del fondo", f"{metres(given.wall)} y {metres(given.floor)} m"),
        ("Tapa", f"{metres(given.lid)} m, con carga viva de {fixed(KPA.of(tank.lid_live), 1)} kPa" * tank.covered),
        ("Saliente del fondo", f"{metres(given.ledge)} m" * bool(given.ledge)),
        (
            "Peso vacío y peso del agua",
            f"{fixed(KN.of(empty_weight(tank).force), 1)} y {fixed(KN.of(tank.water_weight), 1)} kN",
        ),
        ("Relleno", earth),
        ("Nivel freático", f"Cota {metres(fill.water)} m" if fill and fill.water is not None else ""),
        ("Exposición ambiental", "Severa" if tank.severe else "Normal"),
        ("Aceleración elástica y R de la caja", f"{fixed(shaking.acceleration, 3)} g y {fixed(shaking.r, 1)}"),
        ("Aceleración vertical de diseño", f"{fixed(shaking.kv, 3)} g"),
    ]
