"""A raster canvas for plans: shapes in building coordinates, and text with accents on any computer."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from bimnsr.model.geometry import Outline, Point2

FINE = 2  # drawn this much larger and reduced, to smooth the lines
FAR = 20_000.0  # pixels; Pillow is slow with lines that run far off the picture
# Pillow's own font has no accented letters. Each mark is a stroke in ems, from the middle of the letter's top.
_MARKS: dict[str, tuple[tuple[Point2, ...], ...]] = {
    "\u0301": (((-0.04, -0.08), (0.12, -0.24)),),
    "\u0300": (((0.04, -0.08), (-0.12, -0.24)),),
    "\u0302": (((-0.14, -0.08), (0.0, -0.22), (0.14, -0.08)),),
    "\u0303": (((-0.18, -0.10), (-0.08, -0.19), (0.08, -0.10), (0.18, -0.19)),),
    "\u0308": (((-0.14, -0.13), (-0.07, -0.13)), ((0.07, -0.13), (0.14, -0.13))),
}
_CEDILLA = "\u0327"
_STAND_INS = str.maketrans("×Øø−–—«»“”‘’", 'xDD---""""\'\'')


@cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size * FINE)


def _letters(text: str) -> tuple[str, list[tuple[int, str]]]:
    """The text in the font's letters, and the marks that go on them."""
    plain, marks = "", []
    for letter in unicodedata.normalize("NFKD", text.translate(_STAND_INS)):
        if unicodedata.combining(letter):
            marks += [(len(plain) - 1, letter)] if plain else []
        else:
            plain += letter if " " <= letter <= "~" or letter == "°" else " " if letter.isspace() else "?"
    return plain, marks


def text_width(text: str, size: int) -> float:
    return _font(size).getlength(_letters(text)[0]) / FINE


def wrapped(text: str, size: int, width: float) -> list[str]:
    lines = [""]
    for word in text.split():
        if lines[-1] and text_width(f"{lines[-1]} {word}", size) > width:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".strip()
    return lines


class Canvas:
    """`origin` is the point of the plan at the top left pixel, and `scale` is in pixels per millimetre."""

    def __init__(self, width: int, height: int, origin: Point2, scale: float) -> None:
        self.origin, self.scale = origin, scale
        self._image = Image.new("RGB", (width * FINE, height * FINE), "white")
        self._draw = ImageDraw.Draw(self._image, "RGBA")
        self._labels: list[tuple[float, float, float]] = []

    def pixel(self, point: Sequence[float]) -> Point2:
        return ((point[0] - self.origin[0]) * self.scale, (self.origin[1] - point[1]) * self.scale)

    def line(self, points: Iterable[Sequence[float]], colour: str, width: float = 0.5) -> None:
        path = self._fine(points)
        if len(path) > 1 and all(abs(value) < FAR * FINE for point in path for value in point):
            self._draw.line(path, colour, round(width * FINE))

    def shape(self, outline: Outline, fill: str | None, edge: str) -> None:
        if len(outline.outer) < 3:
            return
        if fill:
            # A slit from the first corner to each hole and back leaves the holes unpainted.
            first = outline.outer[0]
            slits = [point for hole in outline.holes for point in (first, *hole, hole[0])]
            self._draw.polygon(self._fine([*outline.outer, *slits, first]), fill)
        for ring in (outline.outer, *outline.holes):
            self.line([*ring, ring[0]], edge)

    def box(self, left: float, top: float, right: float, bottom: float, fill: str) -> None:
        self._draw.rectangle([value * FINE for value in (left, top, right, bottom)], fill)

    def disc(self, pixel: Point2, radius: float, fill: str | None, edge: str | None = None) -> None:
        x, y = pixel
        self._draw.ellipse([v * FINE for v in (x - radius, y - radius, x + radius, y + radius)], fill, edge, FINE)

    def text(self, pixel: Point2, text: str, size: int, colour: str, centred: bool = False) -> None:
        """`pixel` is at the middle of the text's height, and at its left end or its centre."""
        font, (plain, marks) = _font(size), _letters(text)
        em = size * FINE
        left, baseline = pixel[0] * FINE - centred * font.getlength(plain) / 2, pixel[1] * FINE + 0.36 * em
        self._draw.text((left, baseline), plain, colour, font, "ls")
        for index, mark in marks:
            x = left + (font.getlength(plain[:index]) + font.getlength(plain[: index + 1])) / 2
            top = baseline - em * (0.7 if plain[index].isupper() else 0.52)
            strokes = (((0.0, 0.0), (0.08, 0.12), (-0.08, 0.2)),) if mark == _CEDILLA else _MARKS.get(mark, ())
            y = baseline if mark == _CEDILLA else top
            for stroke in strokes:
                self._draw.line([(x + dx * em, y + dy * em) for dx, dy in stroke], colour, math.ceil(em / 14))

    def label(self, pixel: Point2, text: str, size: int, colour: str) -> None:
        """Centred text, left out where it would lie over an earlier label."""
        (x, y), half = pixel, text_width(text, size) / 2
        if all(abs(y - other_y) >= size or abs(x - other_x) >= half + more for other_x, other_y, more in self._labels):
            self._labels.append((x, y, half))
            self.text(pixel, text, size, colour, centred=True)

    def save(self, path: Path) -> None:
        self._image.reduce(FINE).save(path, "PNG", compress_level=3)

    def _fine(self, points: Iterable[Sequence[float]]) -> list[Point2]:
        return [(x * FINE, y * FINE) for x, y in map(self.pixel, points)]
