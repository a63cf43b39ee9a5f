"""The `[drawing]` section of a mapping: what layer names, titles and labels mean."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar, get_args

from pydantic import Field, create_model

from bimnsr.importers.dxf.shapes import Role
from bimnsr.importers.mappings import rules
from bimnsr.importers.parts import Material
from bimnsr.model.floors import SlabSystem
from bimnsr.nsr10.occupancy import USES
from bimnsr.settings.table import Table, folded

TitleWord = Literal[
    "plan", "other_view", "floor", "ground", "basement", "mezzanine", "typical", "roof", "foundation", "layout",
    "structural", "through",
]  # fmt: skip
LabelWord = Literal["slab", "void", "beam", "other_member"]
Meaning = TypeVar("Meaning", bound=str)

ORDINALS = tuple(str(number) for number in range(1, 21))
FILLERS = frozenset({"de", "del", "do", "da", "en", "of", "the"})

_IDEOGRAPH = "\u4e00-\u9fff"
_XREF_PREFIX = re.compile(r".*(\$\d+\$|\|)")


def _lists(name: str, keys: Sequence[str]) -> Any:
    fields: dict[str, Any] = dict.fromkeys(keys, (tuple[str, ...], ()))
    return Field(default_factory=create_model(name, __base__=Table, **fields))


def _schema() -> type[Table]:
    """Every table of the section gives lists of names or phrases, under a fixed set of keys."""
    keys = {
        "layers": get_args(Role),
        "layer_words": get_args(Role),
        "title_words": get_args(TitleWord),
        "ordinals": ORDINALS,
        "label_words": get_args(LabelWord),
        "slab_systems": get_args(SlabSystem),
        "materials": get_args(Material),
        "rooms": USES,
    }
    tables = {name: _lists(name, known) for name, known in keys.items()}
    fields: dict[str, Any] = {name: (table.default_factory, table) for name, table in tables.items()}
    return create_model("DrawingRules", __base__=Table, **fields)


DrawingRules = _schema()


def words(text: str, wild: str = "") -> list[str]:
    """Runs of letters or of digits, without case, accents or filler words."""
    found = re.findall(rf"[{_IDEOGRAPH}]|\d+|(?:[^\W\d_{_IDEOGRAPH}]{wild})+", folded(text))
    return [word for word in found if word not in FILLERS]


class Phrases(Generic[Meaning]):
    """Phrases of whole words by meaning, where `*` ends a word in any way. The longest prevails, then the first."""

    def __init__(self, tables: Iterable[Mapping[Meaning, Sequence[str]]]) -> None:
        split = [(meaning, words(phrase, r"|\*")) for table in tables for meaning in table for phrase in table[meaning]]
        self._patterns = [
            (meaning, re.compile(" " + re.sub(r"\*+", r"\\S*", " ".join(parts)) + " "))
            for meaning, parts in sorted(split, key=lambda item: -len(item[1]))
            if parts
        ]
        self._known: dict[str, dict[Meaning, int]] = {}

    def found(self, text: str) -> dict[Meaning, int]:
        """Each meaning in the text, the prevailing one first, with the number of words of its phrase."""
        if text not in self._known:
            spaced = f" {' '.join(words(text))} "
            meanings = self._known[text] = {}
            for meaning, pattern in self._patterns:
                if meaning not in meanings and pattern.search(spaced):
                    meanings[meaning] = pattern.pattern.count(" ") - 1
        return self._known[text]

    def best(self, text: str) -> Meaning | None:
        return next(iter(self.found(text)), None)


# Of two words in a layer's name, the earlier here decides: VACIOS LOSA holds voids, and EJES COLUMNAS holds axes.
PRECEDENCE: tuple[Role, ...] = (
    "ignore", "axis", "void", "tie_beam", "beam", "stair", "opening", "footing", "column", "concrete_wall",
    "structural_masonry", "wall", "slab",
)  # fmt: skip


@dataclass(frozen=True)
class Vocabulary:
    layers: tuple[tuple[Role, str], ...]
    layer_words: tuple[Phrases[Role], ...]
    titles: Phrases[TitleWord]
    ordinals: Phrases[str]
    labels: Phrases[LabelWord]
    systems: Phrases[SlabSystem]
    materials: Phrases[Material]
    rooms: Phrases[str]

    def material(self, layer: str) -> Material:
        return self.materials.best(_XREF_PREFIX.sub("", layer)) or "concrete"

    def stated_role(self, layer: str) -> Role | None:
        """The role of a layer that a mapping names whole."""
        names = {folded(layer), folded(_XREF_PREFIX.sub("", layer))}
        matching = [(role, pattern) for role, pattern in self.layers if any(_fits(name, pattern) for name in names)]
        return min(matching, key=lambda match: "*" in match[1])[0] if matching else None

    def unmatched(self, layers: Iterable[str]) -> list[str]:
        """The names in a mapping that none of these layers has."""
        names = {folded(name) for layer in layers for name in (layer, _XREF_PREFIX.sub("", layer))}
        return [pattern for _, pattern in self.layers if not any(_fits(name, pattern) for name in names)]

    def role(self, layer: str) -> Role | None:
        if stated := self.stated_role(layer):
            return stated
        for phrases in self.layer_words:
            if found := phrases.found(_XREF_PREFIX.sub("", layer)):
                return min(found, key=lambda role: (-found[role], PRECEDENCE.index(role)))
        return None


def _fits(name: str, pattern: str) -> bool:
    first, *middle = pattern.split("*")
    if not middle:
        return name == pattern
    last, at = middle.pop(), len(first)
    for part in middle:
        if (at := name.find(part, at)) < 0:
            return False
        at += len(part)
    return name.startswith(first) and name[at:].endswith(last)


def vocabulary(mapping: Path | None) -> Vocabulary:
    return _shipped() if mapping is None else _joined(rules("drawing", DrawingRules, mapping))


@cache
def _shipped() -> Vocabulary:
    return _joined(rules("drawing", DrawingRules, None))


def _joined(files: Sequence[Table]) -> Vocabulary:
    sections = [file.model_dump() for file in files]
    own = len(sections) - len(rules("drawing", DrawingRules, None))

    def tables(name: str) -> list[Any]:
        return [section[name] for section in sections]

    return Vocabulary(
        layers=tuple((role, folded(name)) for table in tables("layers") for role in table for name in table[role]),
        layer_words=(Phrases(tables("layer_words")[:own]), Phrases(tables("layer_words")[own:])),
        titles=Phrases(tables("title_words")),
        ordinals=Phrases(tables("ordinals")),
        labels=Phrases(tables("label_words")),
        systems=Phrases(tables("slab_systems")),
        materials=Phrases(tables("materials")),
        rooms=Phrases(tables("rooms")),
    )
