"""The spectrum, the mode shapes and the drifts."""

import math

import numpy as np

from bimnsr.exporters.drawing.figures import Figure, beside
from bimnsr.exporters.report.figures.chart import BLUE, GREEN, GREY, ORANGE, RED, Chart, ink
from bimnsr.model.analysis import ByDirection, Structure
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point2
from bimnsr.model.hazard import Hazard

LEAST_PERIOD_SHOWN = 4.0
MODES_SHOWN = 3
DIRECTIONS = (("X", BLUE), ("Y", ORANGE))


def spectrum_figure(hazard: Hazard, structures: tuple[Structure, ...]) -> Figure:
    used = [(shear.period, shear.sa) for structure in structures for shear in structure.base_shears]
    longest = max([LEAST_PERIOD_SHOWN, *(math.ceil(period + 0.5) for period, _ in used)])
    curves = [
        (f"Diseño {curve.name}".strip(), curve, ink(colour, 0.5))
        for curve, colour in zip(hazard.spectra, (BLUE, GREEN), strict=False)
    ]
    curves += [("Umbral de daño", hazard.threshold, ink(GREY, dashed=True))] if hazard.threshold else []
    peak = 1.05 * max(curve.plateau for _, curve, _ in curves)
    chart = Chart((140, 55), ("Período T (s)", "Sa (g)"), [longest], [peak])
    for name, curve, layer in curves:
        periods = np.union1d(np.linspace(0, longest, 161), [t for t in curve.corners if t < longest])
        chart.line(zip(periods.tolist(), curve.sa(periods).tolist(), strict=True), layer, name)
    chart.dots(used, RED, "Períodos con que se calcula Vs", 0.9)
    return chart.figure()


def modes_figure(structure: Structure, building: Building) -> Figure:
    """A floor's rotation is drawn as the movement that it gives at the radius of gyration of the nodes in plan."""
    nodes = [building.member[member].end[:2] for member in structure.members]
    nodes += [end for wall in building.walls if wall.id in structure.walls for end in (wall.start, wall.end)]
    gyration = math.sqrt(np.var(nodes, axis=0).sum())
    rows, charts = _floors(structure), []
    for number, mode in enumerate(structure.modes[:MODES_SHOWN], 1):
        shape = np.vstack([np.zeros(3), mode.shape]) * (1, 1, gyration)
        shape /= shape.flat[np.abs(shape).argmax()] or 1.0
        named = rows if number == 1 else [(elevation, "") for elevation, _ in rows]
        chart = Chart((44, _height(structure)), ("Amplitud relativa", ""), [-1, 1], [], named)
        for (name, colour), values in zip((*DIRECTIONS, ("Giro", GREEN)), shape.T.tolist(), strict=True):
            points = [(value, elevation) for value, (elevation, _) in zip(values, rows, strict=True)]
            chart.line(points, ink(colour, 0.45), name)
            chart.dots(points, colour)
        charts.append(chart.figure(f"Modo {number}: T = {mode.period:.3f} s"))
    return beside(charts, 1.0)


def drift_figure(structure: Structure) -> Figure:
    def stepped(values: list[ByDirection], direction: int) -> list[Point2]:
        pairs = zip(structure.storeys, values, strict=True)
        return [(value[direction], z) for storey, value in pairs for z in (storey.bottom, storey.top)]

    rows, size = _floors(structure), (66, _height(structure))
    drifts = [(100 * storey.drift_ratio[0], 100 * storey.drift_ratio[1]) for storey in structure.storeys]
    shears = [(storey.shear[0] / 1e3, storey.shear[1] / 1e3) for storey in structure.storeys]
    limits = [(100 * storey.drift_limit,) * 2 for storey in structure.storeys]
    drift = Chart(size, ("Deriva (% de la altura del piso)", ""), [1.1 * max(limits)[0], *map(max, drifts)], [], rows)
    shear = Chart(size, ("Cortante de piso, sin dividir por R (kN)", ""), map(max, shears), [], rows)
    for direction, (name, colour) in enumerate(DIRECTIONS):
        drift.line(stepped(drifts, direction), ink(colour, 0.5), name)
        shear.line(stepped(shears, direction), ink(colour, 0.5), name)
    drift.line(stepped(limits, 0), ink(RED, dashed=True), "Límite")
    return beside([drift.figure(), shear.figure()], 3.0)


def _floors(structure: Structure) -> list[tuple[float, str]]:
    return [(structure.storeys[0].bottom, "Base"), *((storey.top, storey.level) for storey in structure.storeys)]


def _height(structure: Structure) -> float:
    return min(max(6.0 * len(structure.storeys), 40.0), 100.0)
