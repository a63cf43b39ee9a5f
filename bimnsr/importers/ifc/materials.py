"""What an element is made of, from its names, its materials and its properties together."""

import re
from dataclasses import dataclass

from bimnsr.importers.ifc.descriptions import Description
from bimnsr.importers.ifc.rules import IfcRules, MaterialRule, Substance, mentions
from bimnsr.importers.parts import Material
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.units import GRAVITY
from bimnsr.settings.table import folded

_KG_PER_M3 = 1e-12 * GRAVITY

# Steel, dense timber and brick masonry are from Table B.3.2-1. What is light or unknown is drawn solid and is not.
UNIT_WEIGHTS: dict[Substance, float] = {
    "concrete": CONCRETE_WEIGHT,
    "precast": CONCRETE_WEIGHT,
    "steel": 7800 * _KG_PER_M3,
    "timber": 750 * _KG_PER_M3,
    "masonry": 1850 * _KG_PER_M3,
    "light": 750 * _KG_PER_M3,
    "other": CONCRETE_WEIGHT,
}
CONCRETES = ("concrete", "precast")

# The sizes in MPa of what f'c is written in, by Apéndice C-G. The ranges of sensible numbers do not overlap.
_STRENGTH_UNITS = {"mpa": 1.0, "n/mm": 1.0, "kg": 0.1, "psi": 0.007, "ksi": 7.0}
_BARE_UNITS = (1.0, 0.1, 0.007, 1e-3, 1e-6)
WEAKEST, STRONGEST = 12.0, 95.0

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_WITH_UNIT = re.compile(rf"(?<![\d.,]){_NUMBER}[\s_-]*(mpa|n/mm|kgf?\s*/\s*cm|psi|ksi)")
_NAMED = re.compile(rf"(?<![a-z])f\W{{0,2}}ck?[\s_=:]*{_NUMBER}")
_CLASS = re.compile(r"(?<![a-z\d])(c|ha?|m|b|в)[\s_-]?(\d\d)(?![\dx.,])")
CUBE_TO_CYLINDER = 0.8


@dataclass(frozen=True, slots=True)
class Makeup:
    """`substance` is `None` where nothing says. `disputed` is set where the name and the material disagree.

    `core` is the thickness of the layers of that substance, where there are layers of others too.
    """

    substance: Substance | None
    unit_weight: float
    fc: float | None = None
    disputed: bool = False
    core: float | None = None

    @classmethod
    def of(cls, substance: Substance) -> "Makeup":
        return cls(substance, UNIT_WEIGHTS[substance])

    @property
    def material(self) -> Material:
        return "other" if self.substance == "light" else self.substance or "concrete"


def makeup_of(description: Description, rules: IfcRules) -> Makeup:
    """An element's name prevails over its material, which exporters often leave at a default."""
    named = _rule(description.names, rules, is_material=False)
    stated = _rule(description.stated_material, rules, is_material=True)
    layered, core = _main_layer(description, rules)
    said = [rule for rule in (named, layered, stated) if rule]
    if not said:
        fc = _strength(description)
        return Makeup("concrete" if fc else None, CONCRETE_WEIGHT, fc)
    rule = said[0]
    if rule.material in CONCRETES:
        rule = min((one for one in said if one.material in CONCRETES), key=rules.materials.index)
    disputed = any((one.material in CONCRETES) != (rule.material in CONCRETES) for one in said[:2])
    fc = next((one.fc for one in said if one.fc), None) or _strength(description)
    weight = next((one.weight for one in said if one.weight and one.material == rule.material), None)
    return Makeup(
        rule.material,
        weight or UNIT_WEIGHTS[rule.material],
        fc if rule.material in CONCRETES else None,
        disputed,
        None if disputed else core,
    )


def strength_in(text: str, *, grades: bool) -> float | None:
    """f'c from "3000 psi" or "f'c=210", and with `grades` from a class: C25/30, HA-25, or M25 and B25 (cubes)."""
    plain = folded(text)
    if match := _WITH_UNIT.search(plain):
        size = next(size for unit, size in _STRENGTH_UNITS.items() if match[2].startswith(unit))
        return _sensible(_number(match[1]), (size,))
    if match := _NAMED.search(plain):
        return _sensible(_number(match[1]), _BARE_UNITS)
    if grades and (match := _CLASS.search(plain)):
        return _sensible(float(match[2]), (CUBE_TO_CYLINDER if match[1] in "mbв" else 1.0,))
    return None


def _rule(text: str, rules: IfcRules, *, is_material: bool) -> MaterialRule | None:
    if not text:
        return None
    return next((r for r in rules.materials if (is_material or not r.only_materials) and mentions(text, r.words)), None)


def _main_layer(description: Description, rules: IfcRules) -> tuple[MaterialRule | None, float | None]:
    """The rule of the material that weighs most, and its thickness if there are other layers."""
    known = [(rule, one.thickness) for one in description.layers if (rule := _rule(one.name, rules, is_material=True))]
    if not known:
        return None, None

    def thickness(rule: MaterialRule) -> float:
        return sum(size for other, size in known if other.material == rule.material)

    main = max(
        (rule for rule, _ in known),
        key=lambda r: (r.material != "other", thickness(r) * UNIT_WEIGHTS[r.material], -rules.materials.index(r)),
    )
    total = sum(layer.thickness for layer in description.layers)
    return main, thickness(main) if 0 < thickness(main) < total - 1 else None


def _strength(description: Description) -> float | None:
    readings = []
    for value in description.strengths:
        if isinstance(value, str):
            readings.append(strength_in(value, grades=True) or strength_in(f"fc {value}", grades=False))
        else:
            readings.append(_sensible(value[0], (value[1], *_BARE_UNITS)))
    readings += [strength_in(layer.name, grades=True) for layer in description.layers]
    readings += [strength_in(description.stated_material, grades=True), strength_in(description.names, grades=False)]
    return next(filter(None, readings), None)


def _number(digits: str) -> float:
    thousands = re.fullmatch(r"\d{1,2}[.,]\d00", digits)
    return float(re.sub(r"[.,]", "" if thousands else ".", digits))


def _sensible(number: float, sizes: tuple[float, ...]) -> float | None:
    return next((round(number * size, 1) for size in sizes if WEAKEST <= number * size <= STRONGEST), None)
