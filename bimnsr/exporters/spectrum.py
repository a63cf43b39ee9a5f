"""The spectra of a site: as text for a terminal, as tables, and as a plot."""

import json
import math
from dataclasses import fields
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np

from bimnsr.catalogue import Language, Message
from bimnsr.exporters.folder import listed, replacing
from bimnsr.model.geometry import Array
from bimnsr.model.hazard import CodeSpectrum, Hazard, Spectrum

INDEX = "spectrum.json"
LONGEST_PERIOD = 10.0
PLOTTED_PERIOD = 6.0
TABLE_PERIODS = (0.0, 0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0)
TEXT_ROWS, TEXT_COLUMNS = 12, 61
MARKS = "*o."
STROKES = ('stroke="#1f4e9c"', 'stroke="#c2571a"', 'stroke="#555" stroke-dasharray="6 4"')
LEFT, TOP, WIDTH, HEIGHT = 70, 70, 640, 360


def spectrum_text(hazard: Hazard, language: Language) -> str:
    curves = _curves(hazard)
    periods = _periods(hazard, np.array(TABLE_PERIODS), PLOTTED_PERIOD)
    legend = [
        f"{mark} {_legend(name, curve).text(language)}"
        for mark, (name, curve) in zip(MARKS, curves.items(), strict=False)
    ]
    table = ["".join(f"{cell:>10}" for cell in ("T (s)", *(f"{name} (g)" for name in curves)))]
    table += [f"{t:10.3f}" + "".join(f"{float(curve.sa(t)):10.4f}" for curve in curves.values()) for t in periods]
    heading = [line.text(language) for line in _heading(hazard)]
    return "\n".join([*heading, *legend, "", *table, "", *_text_plot(list(curves.values()))])


def write_spectrum(hazard: Hazard, folder: Path) -> None:
    """A table of all curves, a file of bare pairs for each, the plot, and an index with the site's figures."""
    curves = _curves(hazard)
    periods = _periods(hazard, np.arange(0.0, LONGEST_PERIOD + 0.01, 0.02), LONGEST_PERIOD)
    ordinates = {name.replace(" ", "_"): curve.sa(periods) for name, curve in curves.items()}
    rows = (",".join(f"{value:.5f}" for value in row) for row in zip(periods, *ordinates.values(), strict=True))
    files = {"espectro.csv": "\n".join([",".join(["T_s", *(f"{name}_g" for name in ordinates)]), *rows])}
    for name, values in ordinates.items():
        files[f"espectro_{name}.txt"] = "\n".join(f"{t:.3f}\t{sa:.5f}" for t, sa in zip(periods, values, strict=True))
    files["espectro.svg"] = spectrum_svg(hazard)
    keys = ("municipality", "department", "dane_code", "zone", "soil", "microzone", "use_group")
    figures = {key: getattr(hazard, key) for key in (*keys, "aa", "av", "fa", "fv", "importance")}
    with replacing(folder, INDEX) as staging:
        for name, text in files.items():
            (staging / name).write_text(text + "\n", encoding="utf-8", newline="\n")
        index = json.dumps({"format": 1, **figures, "files": listed(staging)}, ensure_ascii=False, indent=1)
        (staging / INDEX).write_text(index + "\n", encoding="utf-8", newline="\n")


def spectrum_svg(hazard: Hazard) -> str:
    """The plot, in Spanish."""
    curves = _curves(hazard)
    periods = _periods(hazard, np.arange(0.0, PLOTTED_PERIOD + 0.01, 0.02), PLOTTED_PERIOD)
    peak = max(curve.plateau for curve in curves.values())
    step = next((step for step in (0.05, 0.1, 0.2, 0.5) if peak < 10 * step), 1.0)
    ticks = math.floor(peak / step + 0.2) + 1
    parts = [_label(LEFT, 26 + 20 * row, line.text("es"), "start") for row, line in enumerate(_heading(hazard))]
    for tick in range(ticks + 1):
        y = TOP + HEIGHT * (1 - tick / ticks)
        parts += [
            f'<path d="M{LEFT} {y:.1f}h{WIDTH}" stroke="#ddd"/>',
            _label(LEFT - 8, y + 4, f"{tick * step:.2f}", "end"),
        ]
    for second in range(int(PLOTTED_PERIOD) + 1):
        x = LEFT + WIDTH * second / PLOTTED_PERIOD
        parts += [f'<path d="M{x:.1f} {TOP}v{HEIGHT}" stroke="#ddd"/>', _label(x, TOP + HEIGHT + 18, str(second))]
    parts += [_label(LEFT + WIDTH / 2, TOP + HEIGHT + 38, "T (s)"), _label(LEFT - 8, TOP - 12, "Sa (g)", "end")]
    for row, (stroke, (name, curve)) in enumerate(zip(STROKES, curves.items(), strict=False)):
        xs, ys = LEFT + WIDTH * periods / PLOTTED_PERIOD, TOP + HEIGHT * (1 - curve.sa(periods) / (ticks * step))
        line, y = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True)), TOP + HEIGHT + 60 + 20 * row
        parts.append(f'<path d="M{line}M{LEFT - 40} {y - 4}h32" fill="none" stroke-width="2" {stroke}/>')
        parts.append(_label(LEFT, y, _legend(name, curve).text("es"), "start"))
    size = f'width="{LEFT + WIDTH + 30}" height="{TOP + HEIGHT + 55 + 20 * len(curves)}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    return "\n".join([opening, f'<rect {size} fill="white"/>', *parts, "</svg>"])


def _curves(hazard: Hazard) -> dict[str, Spectrum]:
    design: dict[str, Spectrum] = {f"Sa {curve.name}".strip(): curve for curve in hazard.spectra}
    return design | ({"Sad": hazard.threshold} if hazard.threshold else {})


def _periods(hazard: Hazard, regular: Array, longest: float) -> Array:
    corners = [corner for curve in _curves(hazard).values() for corner in curve.corners if corner <= longest]
    return np.unique(np.concatenate([regular, corners]).round(3))


def _heading(hazard: Hazard) -> list[Message]:
    ground = "microzone" if hazard.microzone else "soil" if hazard.soil else "study"
    values: dict[str, object] = {key.name: getattr(hazard, key.name) for key in fields(hazard)}
    values |= {"zone": Message(f"spectrum.zone.{hazard.zone}"), "ground": Message(f"spectrum.{ground}", dict(values))}
    return [Message("spectrum.site", values), Message("spectrum.factors", values)]


def _legend(name: str, curve: Spectrum) -> Message:
    kind = Message("spectrum.threshold" if name == "Sad" else "spectrum.design")
    corners = {"TC": curve.tc}
    if isinstance(curve, CodeSpectrum):
        corners = {"T0": curve.t0, **corners, "TL": curve.tl}
    periods = ", ".join(f"{symbol} = {period:.2f} s" for symbol, period in corners.items() if period)
    values = {"name": name, "kind": kind, "source": curve.source, "plateau": curve.plateau, "periods": periods}
    return Message("spectrum.curve", values)


def _text_plot(curves: list[Spectrum]) -> list[str]:
    peak = max(curve.plateau for curve in curves)
    grid = [[" "] * TEXT_COLUMNS for _ in range(TEXT_ROWS + 1)]
    for mark, curve in reversed(list(zip(MARKS, curves, strict=False))):
        for column, sa in enumerate(curve.sa(np.linspace(0.0, PLOTTED_PERIOD, TEXT_COLUMNS))):
            grid[min(round(sa / peak * TEXT_ROWS), TEXT_ROWS)][column] = mark
    rows = [f"{peak * row / TEXT_ROWS:6.2f} |{''.join(grid[row])}".rstrip() for row in range(TEXT_ROWS, -1, -1)]
    second = round((TEXT_COLUMNS - 1) / PLOTTED_PERIOD)
    seconds = "".join(f"{t:<{second}}" for t in range(int(PLOTTED_PERIOD) + 1)).rstrip()
    return ["Sa (g)", *rows, " " * 7 + "+" + "-" * TEXT_COLUMNS, " " * 8 + seconds + "  T (s)"]


def _label(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
