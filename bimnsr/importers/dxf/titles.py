"""What the title of a view says about its level."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.importers.dxf import labels
from bimnsr.importers.dxf.shapes import Text
from bimnsr.importers.dxf.vocabulary import TitleWord, Vocabulary, words
from bimnsr.model.geometry import Array

MAX_TITLE_WORDS = 14
MAX_NAME_WORDS = 3
MAX_FLOORS = 200
SUBTITLE_HEIGHTS = 3.5
LEVEL_WORDS: frozenset[TitleWord] = frozenset({"ground", "basement", "mezzanine", "typical", "roof", "foundation"})

_SCALE = re.compile(r"\b(esc\w*|scale)?\.?\s*:?\s*1\s*[:/]\s*\d+")
_ORDINAL_ENDING = re.compile(r"(?<=\d)\.?(o|a|er|[drtmvn][oa]|st|nd|rd|th)\b")
_NUMBER_SIGNS = frozenset({"no", "n", "nro", "y", "e", "and"})


@dataclass(frozen=True, slots=True)
class Title:
    """`floors` are numbered as written, with a ground floor as 0 and basements below it."""

    text: str = ""
    says: frozenset[TitleWord] = frozenset()
    floors: tuple[int, ...] = ()
    elevations: tuple[float, ...] = ()

    @property
    def names_level(self) -> bool:
        return bool(self.floors or self.elevations or self.says & LEVEL_WORDS)


@dataclass(frozen=True, slots=True, eq=False)
class Heading:
    """A title where it stands in the drawing."""

    title: Title
    at: Array
    up: Array


def title(text: str, vocabulary: Vocabulary) -> Title:
    elevations, rest = labels.elevations(text)
    rest = _SCALE.sub(" ", rest)
    says = frozenset(vocabulary.titles.found(rest))
    floors = _floors(rest, vocabulary)
    if "basement" in says:
        floors = [-floor for floor in floors] or [-1]
    elif "ground" in says:
        floors = [0]
    return Title(" ".join(text.split()), says, tuple(sorted(set(floors))), tuple(sorted(set(elevations))))


def level_name(whole: Title, vocabulary: Vocabulary) -> str:
    """The fewest words of a title that name its one level: `Piso 2` of `PLANTA ESTRUCTURAL PISO 2 N+3.00`."""
    named = (whole.floors, whole.says & LEVEL_WORDS)
    if len(whole.floors) > 1 or len(whole.elevations) > 1 or "typical" in whole.says or not any(named):
        return ""
    parts = whole.text.split()
    for size in range(1, MAX_NAME_WORDS + 1):
        for start in reversed(range(len(parts) - size + 1)):
            name = " ".join(parts[start : start + size]).strip("-,.:;()")
            own = title(name, vocabulary)
            if (own.floors, own.says & LEVEL_WORDS) == named and not own.elevations:
                return name.capitalize()
    return ""


def _floors(text: str, vocabulary: Vocabulary) -> list[int]:
    """The numbers next to a word for a floor: `PISO 2`, `SEGUNDO PISO`, `2do PISO`, `PISOS 2, 3 Y 4`, `PISOS 2 A 5`."""
    text = re.sub(r"(?<=\d)\s*[-–]\s*(?=\d)", " to ", _ORDINAL_ENDING.sub(" ", text))
    kinds, numbers = "", []
    for word in words(text):
        says = vocabulary.titles.found(word)
        ordinal = word if word.isascii() and word.isdigit() and len(word) <= 3 else vocabulary.ordinals.best(word)
        if word not in _NUMBER_SIGNS:
            kinds += "n" if ordinal else "f" if {"floor", "basement"} & {*says} else "t" if "through" in says else "w"
            numbers.append(min(int(ordinal or 0), MAX_FLOORS))
    series = r"n(?:t?n)*"
    found = re.search(rf"f(?P<run>{series})(?!f)", kinds) or re.search(rf"(?P<run>{series})f", kinds)
    found = found or re.search(rf"fw(?P<run>{series})", kinds)
    floors: list[int] = []
    for index in range(*found.span("run")) if found else ():
        if kinds[index] == "n":
            floors += (
                range(floors[-1] + 1, numbers[index] + 1) if kinds[index - 1] == "t" and floors else [numbers[index]]
            )
    return floors


def headings(texts: Sequence[Text], vocabulary: Vocabulary) -> list[Heading]:
    """The texts that could be titles, each with the lines that stand right under or beside it."""
    if not texts:
        return []
    places = np.array([text.at[:2] for text in texts])
    usual = float(np.median([text.height for text in texts]))
    found, taken = [], set()
    titled = [(title(text.words, vocabulary), index) for index, text in enumerate(texts) if _may_be_title(text)]
    for own, index in sorted(titled, key=lambda item: ("plan" not in item[0].says, -texts[item[1]].height)):
        text = texts[index]
        named = bool(own.floors or own.says & LEVEL_WORDS or (own.elevations and "floor" in own.says))
        is_label = vocabulary.systems.best(text.words) or labels.thickness(text.words) or text.height < 0.99 * usual
        if index in taken or not (own.says & {"plan", "other_view"} or (named and not is_label)):
            continue
        near = [i for i in _beside(text, places) if i not in taken and i != index and _adds_level(texts[i], vocabulary)]
        taken.update([index, *near])
        whole = " ".join([text.words, *sorted(texts[i].words for i in near)])
        found.append(Heading(title(whole, vocabulary), text.at[:2], text.up[:2]))
    return sorted(found, key=lambda heading: heading.at.round().tolist())


def _may_be_title(text: Text) -> bool:
    return len(text.words) > 3 and len(text.words.split()) <= MAX_TITLE_WORDS and bool(text.up[:2].any())


def _beside(text: Text, places: Array) -> list[int]:
    up = text.up[:2] / text.height**2
    rise, run = (places - text.at[:2]) @ up, (places - text.at[:2]) @ np.array([up[1], -up[0]])
    width = max(map(len, text.words.split("\n")))
    under = (rise > -SUBTITLE_HEIGHTS) & (rise < 0) & (np.abs(run) < width / 2 + 2)
    return np.flatnonzero(under | ((np.abs(rise) < 1) & (run > 0) & (run < width / 2 + 8))).tolist()


def _adds_level(text: Text, vocabulary: Vocabulary) -> bool:
    other = title(text.words, vocabulary)
    is_label = vocabulary.systems.best(text.words) or labels.thickness(text.words)
    return other.names_level and not is_label and not other.says & {"plan", "other_view"}
