"""A bar's shape with its dimensions, as a small picture for a cell."""

import io
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bimnsr.exporters.drawing import fonts
from bimnsr.exporters.drawing.bar_sketches import icon, is_transverse, ring_diameter, rounded_legs
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array

WIDTH, HEIGHT = 400, 100  # pixels, shown at half size
BAR_BOX, TIE_BOX = ((62, 28), (276, 44)), ((115, 10), (240, 60))  # top left corner, and size
GAP = 7
HOOP_LEGS = 6

Note = tuple[str, Array, Array]  # a text, the point that it stands by, and the way from there to it


def sketch_png(bar: Bar) -> io.BytesIO:
    unit = np.array(icon(bar).points) * (1, -1) + (0, 1)
    corner, size = TIE_BOX if is_transverse(bar) else BAR_BOX
    points = corner + unit * size
    image = Image.new("L", (WIDTH, HEIGHT), 255)
    draw = ImageDraw.Draw(image)
    draw.line(points.ravel().tolist(), fill=0, width=3, joint="curve")
    for text, at, way in _tie_notes(bar, points) if is_transverse(bar) else _leg_notes(bar, points):
        across, down = np.sign(way.round()).astype(int) + 1
        anchor = "rml"[across] + "bmt"[down]
        draw.text(tuple(at + GAP * way), text, fill=0, font=_font(), anchor=anchor)
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=3)
    return file


@cache
def _font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(fonts.FOLDER / "Arimo[wght].ttf", 21, layout_engine=ImageFont.Layout.BASIC)


def _leg_notes(bar: Bar, points: Array) -> list[Note]:
    middle, notes = np.array([WIDTH, HEIGHT - 1]) / 2, []
    for leg, start, end in zip(rounded_legs(bar), points, points[1:], strict=False):
        way = np.array([end[1] - start[1], start[0] - end[0]]) / max(float(np.hypot(*(end - start))), 1.0)
        at = (start + end) / 2
        notes.append((metres(leg), at, way if way @ (at - middle) >= 0 else -way))
    return notes


def _tie_notes(bar: Bar, points: Array) -> list[Note]:
    (left, top), (right, bottom), legs = points.min(axis=0), points.max(axis=0), rounded_legs(bar)
    under = np.array([(left + right) / 2, bottom]), np.array([0.0, 1.0])
    notes = [(f"gancho {metres(legs[0])}", np.array([left, (top + bottom) / 2]), np.array([-1.0, 0.0]))]
    if diameter := ring_diameter(bar):
        return [*notes, (f"Ø{centimetres(diameter)}", *under)]
    notes.append((metres(max(legs[1:-1] or legs)), *under))
    if len(legs) == HOOP_LEGS:
        notes.append((metres(min(legs[1:-1])), np.array([right, (top + bottom) / 2]), np.array([1.0, 0.0])))
    return notes
