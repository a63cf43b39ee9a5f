"""The one typeface and its measures. Arimo has the widths of Arial, which the DXF files name.

A text's height is that of its capitals, as in CAD.
"""

from functools import cache
from importlib.resources import files
from pathlib import Path

from PIL import ImageFont

FAMILY = "Arimo"
FOLDER = Path(str(files("fontpkg_arimo"))) / "files"
CAP_HEIGHT = 0.688  # of the em
_EM = 2048


@cache
def _font(bold: bool) -> ImageFont.FreeTypeFont:
    font = ImageFont.truetype(FOLDER / "Arimo[wght].ttf", _EM, layout_engine=ImageFont.Layout.BASIC)
    font.set_variation_by_axes([700 if bold else 400])
    return font


@cache
def _advance(letter: str, bold: bool) -> float:
    return _font(bold).getlength(letter) / _EM / CAP_HEIGHT


def text_width(text: str, height: float, bold: bool = False) -> float:
    return height * sum(_advance(letter, bold) for letter in text)


def printable(text: str) -> str:
    """One line, without the control characters that no format can hold."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)


def shortened(text: str, width: float, height: float, bold: bool = False) -> str:
    if text_width(text, height, bold) <= width:
        return text
    return text[: _fitting(text, width - text_width("…", height, bold), height, bold)].rstrip() + "…"


def wrapped(text: str, width: float, height: float, bold: bool = False) -> list[str]:
    """Lines no wider than `width`. A word that is wider is cut."""
    lines: list[str] = []
    for word in printable(text).split():
        if lines and text_width(f"{lines[-1]} {word}", height, bold) <= width:
            lines[-1] += f" {word}"
            continue
        while word:
            cut = max(_fitting(word, width, height, bold), 1)
            lines.append(word[:cut])
            word = word[cut:]
    return lines


def _fitting(text: str, width: float, height: float, bold: bool) -> int:
    """How many letters fit in the width."""
    for count, letter in enumerate(text):
        width -= height * _advance(letter, bold)
        if width < -1e-9:
            return count
    return len(text)
