"""The `[ifc]` section of a mapping, and the matching of its words against a file's names."""

import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Annotated, Literal

from bimnsr.importers.mappings import rules
from bimnsr.nsr10.occupancy import UseName
from bimnsr.settings.quantities import ConcreteStrength, read_by, unit_weight
from bimnsr.settings.table import Table, folded

Role = Literal[
    "column",
    "beam",
    "tie_beam",
    "member",
    "slab",
    "roof",
    "slab_on_grade",
    "footing",
    "pedestal",
    "pile",
    "wall",
    "structural_wall",
    "structural_masonry",
    "retaining_wall",
    "tank",
    "partition",
    "curtain_wall",
    "stair",
    "detail",
    "ignored",
]
Substance = Literal["concrete", "precast", "steel", "timber", "masonry", "light", "other"]
UnitWeight = Annotated[float, read_by(unit_weight(0.1, 120))]

_ANY = "ǂ"  # a letter that no name holds, which stands for * while punctuation is dropped


class RoleRule(Table):
    role: Role
    """What the elements are. A `member` is a column or a beam, as its body stands or lies."""
    classes: tuple[str, ...] = ()
    """IFC classes, with their subclasses. Any class if left out."""
    types: tuple[str, ...] = ()
    """Values of `PredefinedType`. Any if left out."""
    words: tuple[str, ...] = ()
    """Words in the element's name or its type's. Any name if left out."""
    unless: tuple[str, ...] = ()
    """Words that keep the rule from applying."""
    ids: tuple[str, ...] = ()
    """GlobalIds. Any element if left out."""


class MaterialRule(Table):
    material: Substance
    words: tuple[str, ...]
    """Words in the name of the element or of its material."""
    only_materials: bool = False
    """Whether the words mean something else in an element's name, as "block" does."""
    weight: UnitWeight | None = None
    """The unit weight, where it is not the usual one of that material."""
    fc: ConcreteStrength | None = None
    """The strength that the words stand for."""


class SystemRule(Table):
    system: Literal["joist", "waffle"]
    words: tuple[str, ...]


class SpaceRule(Table):
    occupancy: UseName
    words: tuple[str, ...]


class IfcRules(Table):
    """In each list the first rule that matches decides."""

    roles: tuple[RoleRule, ...] = ()
    materials: tuple[MaterialRule, ...] = ()
    slabs: tuple[SystemRule, ...] = ()
    spaces: tuple[SpaceRule, ...] = ()
    strength_properties: tuple[str, ...] = ()
    """Names of the properties that hold f'c."""
    material_properties: tuple[str, ...] = ()
    """Names of the properties that say what an element is made of, or how it is cast."""
    bearing_properties: tuple[str, ...] = ()
    """Names of the properties that say whether an element bears load."""


def ifc_rules(mapping: Path | None) -> IfcRules:
    return _joined(rules("ifc", IfcRules, mapping)) if mapping else _shipped_rules()


@cache
def _shipped_rules() -> IfcRules:
    return _joined(rules("ifc", IfcRules, None))


def _joined(tables: Sequence[IfcRules]) -> IfcRules:
    joined = {key: tuple(rule for table in tables for rule in getattr(table, key)) for key in IfcRules.model_fields}
    return IfcRules.model_construct(None, **joined)


def mentions(text: str, words: Sequence[str]) -> bool:
    """Whether the text has any of the words, whole, whatever the case, accents and punctuation. `*` is any letters."""
    return bool(words and _pattern(tuple(words)).search(_spaced(text)))


def property_keys(names: Iterable[str]) -> set[str]:
    return {property_key(name) for name in names}


@lru_cache(maxsize=4096)
def property_key(name: str) -> str:
    return _spaced(name).replace(" ", "")


@lru_cache(maxsize=4096)
def _spaced(text: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", folded(text)))


@cache
def _pattern(words: tuple[str, ...]) -> re.Pattern[str]:
    options = [_spaced(word.replace("*", _ANY)).replace(_ANY, r"\S*") for word in words if _spaced(word)]
    return re.compile(rf"(?<!\S)(?:{'|'.join(options) or '(?!)'})(?!\S)")
