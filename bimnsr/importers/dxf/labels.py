"""Sizes, thicknesses and elevations as drafters write them."""

import re
from dataclasses import dataclass

from bimnsr.settings.table import folded

_NUMBER = r"(?:\d{1,6}(?:[.,]\d{1,4})?|[.,]\d{1,4})"
_UNIT = r"(?:\s*(mm|cms?|mts?|m)(?![a-wyz]))?"
_BY = r"\s*[x×*/]\s*"
_SIZES = re.compile(rf"(?<![\d.,/#])({_NUMBER}){_UNIT}{_BY}({_NUMBER}){_UNIT}(?:{_BY}({_NUMBER}){_UNIT})?(?![\d\"'])")
_THICKNESS = re.compile(rf"\b(?:e|h|t|esp|espesor|espessura|thickness|thk)\b\.?\s*[=:]?\s*({_NUMBER}){_UNIT}")
_BARE_THICKNESS = re.compile(rf"(?<![\d.,+])({_NUMBER})\s*(mm|cms?|m)\b")
_ELEVATION = re.compile(
    r"(?<![a-z\d])(?P<word>n\.?\s?[pef]\.?\s?[taf]?\.?|niv(?:el)?\.?|n\.?|level|lvl|el(?:ev)?\.?|[fs][fs]l|tos|cota)?"
    r"\s*[=:]?\s*(?P<sign>\+\s*/?\s*-|[-+±])?\s*(?P<number>\d{1,5}(?:[.,]\d{1,3})?)(?![\d%x°]|[.,]\d)"
)
_MARK = re.compile(r"[^\W\d_]{1,4}[-. ]?\d{1,4}[^\W\d_]?(?![\d.,])|[^\W\d_]{1,3}-[^\W\d_]\d?\b|[^\W\d_]{1,3}\b")

UNIT_SIZES = {"mm": 1.0, "cm": 10.0, "cms": 10.0, "m": 1000.0, "mt": 1000.0, "mts": 1000.0}


@dataclass(frozen=True, slots=True)
class Label:
    """`V-101 (30x40)` has the mark V-101, whose `letters` are v, and the sizes 300 and 400."""

    mark: str
    letters: str
    sizes: tuple[float, ...]


def label(text: str, least: float = 100.0) -> Label:
    """Without a unit, the sizes are in the first of mm, cm and m in which the larger is at least 1.5 times `least`."""
    plain = " ".join(text.split())
    found = _SIZES.search(plain.lower())
    sizes: tuple[float, ...] = ()
    if found:
        numbers = [_value(number) for number in found.group(1, 3, 5) if number]
        stated = next((UNIT_SIZES[unit] for unit in found.group(6, 4, 2) if unit), None)
        unit = stated or next((size for size in (1.0, 10.0) if max(numbers) * size >= 1.5 * least), 1000.0)
        sizes = tuple(round(number * unit, 1) for number in numbers)
        plain = f"{plain[: found.start()]} {plain[found.end() :]}"
    plain = plain.strip(" ()[]:=-")
    mark = _MARK.match(plain)
    letters = re.match(r"[^\W\d_]*", folded(plain))
    return Label(mark[0] if mark else "", letters[0] if letters else "", sizes)


def thickness(text: str) -> float | None:
    """`e=0.45`, `h=12`, `t=150` or `12 cm`. Of several, as a ribbed slab and its topping have, the greatest."""
    plain = folded(text)
    sizes = []
    for number, unit in _THICKNESS.findall(plain) or _BARE_THICKNESS.findall(plain):
        value = _value(number)
        sizes.append(round(value * (UNIT_SIZES.get(unit) or (1000 if value < 3 else 10 if value < 100 else 1)), 1))
    return max((size for size in sizes if 50 <= size <= 2500), default=None)


def elevations(text: str) -> tuple[list[float], str]:
    """Marks such as `N+3.075`, `NPT +3,08` and `±0.00`, in mm, and the text without them."""
    found = []

    def take(match: re.Match[str]) -> str:
        number, sign = match["number"], match["sign"] or ""
        decimal = bool(re.search(r"[.,]", number))
        if decimal and (match["word"] or sign):
            size = _value(number) * 1000
        elif match["word"] and sign not in ("", "-") and (len(number) >= 3 or number == "0"):
            size = _value(number) * (10 if len(number) == 3 else 1)
        else:
            return match[0]
        found.append(round(-size if sign == "-" and not _is_dash(match) else size, 1) + 0.0)
        return " "

    rest = _ELEVATION.sub(take, folded(text).replace("−", "-").replace("%%p", "±"))
    return found, rest


def _is_dash(match: re.Match[str]) -> bool:
    """In `PISO 2 - 3.00` the stroke only separates."""
    return not match["word"] and match.start() > 0 and match.end("sign") < match.start("number")


def _value(number: str) -> float:
    return float(number.replace(",", "."))


def elevation_name(elevation: float) -> str:
    """`N+3.00`, or `N+3.075` where the millimetres count."""
    return f"N{elevation / 1000:+.{3 if round(elevation) % 10 else 2}f}"
