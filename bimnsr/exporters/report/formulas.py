"""The steps of a check, once with symbols and once with numbers, as runs of text for the template.

A run is its style and its text: `""` upright, `i` a symbol, `s` a subscript, `p` a power and `u` a unit.
"""

import re
from collections.abc import Iterator, Mapping

from bimnsr.catalogue import Message, steps
from bimnsr.exporters.report.document import Document
from bimnsr.exporters.report.numbers import Units, brief, ratio, verdict
from bimnsr.model.checks import Check
from bimnsr.model.units import NONE, Unit

Run = tuple[str, str]
Values = Mapping[str, tuple[float, Unit]]

_FIELD = re.compile(r"\{([^{}]+)\}")
_SYMBOL = re.compile(r"(Σ|φ(?=[A-Zv]))?([A-Za-zα-ωΔΩℓ])([A-Za-zΔℓ0-9]*(?:,[a-z]+)?)(?!')")
_ONLY_THE_RESULT = "{demand} ≤ {capacity}"
_WORDS = ("min", "max", "mm", "m", "MPa", "kN", "kPa", "sen", "cos", "tan", "si")
_RESULT = re.compile(r"\s*[=→]\s*\{[^{}]+\}(?=\s*(?:$|[≤≥]))")
_BARE = re.compile(r"^\{(?:demand|capacity)\}\s*[≤≥]\s*|\s*[≤≥]\s*\{(?:demand|capacity)\}$")
_GREEK = {
    "phi": "φ",
    "rho": "ρ",
    "lam": "λ",
    "psi": "ψ",
    "delta": "δ",
    "alpha": "α",
    "beta": "β",
    "mu": "μ",
    "gamma": "γ",
}
# Inputs whose names are not their symbols.
_NAMED = {
    **{"fc": "f'c", "ln": "ℓn", "lo": "ℓo", "ld": "ℓd", "klu": "k·ℓu", "SM": "ΣM", "side": "lado", "arm": "brazo"},
    "fm": "f'm",
    **{"aggregate": "dag", "mean": "qm", "contact": "contacto", "Mabove": "Marriba", "Mbelow": "Mabajo", "lam": "λΔ"},
    **{"dD": "δD", "dL": "δL", "rho2": "ρ'", "As2": "A's", "fs2": "f's", "d2": "d'", "Mnb": "ΣMnb"},
    **{
        "long": "bmayor",
        "short": "bmenor",
        "ratio": "ρ",
        "share": "k",
        "demand": "solicitación",
        "capacity": "capacidad",
    },
}
_PLAIN = ("lado", "brazo", "contacto", "solicitación", "capacidad")


def add_check(document: Document, check: Check, units: Units, where: str) -> None:
    values = {**check.inputs, "demand": (check.demand, check.unit), "capacity": (check.capacity, check.unit)}
    templates = [s for s in steps(check.id) if set(_FIELD.findall(s)) <= values.keys() and s != _ONLY_THE_RESULT]
    used = {name for step in templates for name in _FIELD.findall(step)}
    data = [f"{_symbol(name)} = {{{name}}}" for name in check.inputs if name not in used]
    lines = [_line(step, values, holds=check.ok) for step in templates]
    sign = "≤" if check.ok else ">"
    demand, capacity = units.quantity(check.demand, check.unit), units.quantity(check.capacity, check.unit)
    document.add(
        "check",
        title=Message(check.id).text("es"),
        clause=check.clause,
        where=" · ".join(filter(None, [where, check.combination])),
        lines=([[list(_numbers(";  ".join(data), values))]] if data else []) + lines,
        result=f"{demand} {sign} {capacity} · índice {ratio(check.ratio)} · {verdict(check.ok)}",
        ok=check.ok,
    )


def add_formula(document: Document, clause: str, step: str, **values: float | tuple[float, Unit]) -> None:
    """A formula of the text, written as a check's step is."""
    known = {name: value if isinstance(value, tuple) else (value, NONE) for name, value in values.items()}
    document.add("formula", clause=clause, line=_line(step, known))


def has_arithmetic(check: Check) -> bool:
    return any(name in check.inputs for step in steps(check.id) for name in _FIELD.findall(step))


def _line(step: str, values: Values, *, holds: bool = True) -> list[list[Run]]:
    """With symbols, unless that would say nothing, and with numbers."""
    general = _BARE.sub("", _RESULT.sub("", step))
    symbols = _FIELD.sub(lambda field: _symbol(field[1]), general)
    sides = symbols.replace(" ", "").split("=")
    numbers = list(_numbers((step if holds else _denied(step)).replace("·", " × "), values))
    if not set(_FIELD.findall(general)) - {"demand", "capacity"} or (len(sides) == 2 and sides[0] == sides[1]):
        return [numbers]
    return [list(_typeset(symbols)), numbers]


def _denied(step: str) -> str:
    """The comparison as it stands when the check fails."""
    return step.replace("≥", "<").replace("≤", ">") if "{demand}" in step and "{capacity}" in step else step


def _symbol(name: str) -> str:
    stem, _, suffix = name.partition("_")
    return _NAMED.get(name) or _GREEK.get(stem, stem) + suffix


def _numbers(step: str, values: Values) -> Iterator[Run]:
    parts = _FIELD.split(step)
    yield from _typeset(parts[0])
    for before, name, after in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
        value, unit = values[name]
        # The regulation takes the root of f'c as a number of MPa.
        label = "" if before.endswith("√") else unit.label
        is_result = before.rstrip().endswith(("=", "→", "(")) or not before
        bracketed = (label and after.startswith(("²", "³"))) or (value < 0 and not is_result)
        yield "", "(" * bool(bracketed) + brief(unit.of(value))
        yield from [("u", f"\N{NARROW NO-BREAK SPACE}{label}")] if label else []
        yield from _typeset(")" * bool(bracketed) + after)


def _typeset(text: str) -> Iterator[Run]:
    text = text.replace("·", "\N{HAIR SPACE}·\N{HAIR SPACE}")
    for index, part in enumerate(re.split(rf"({'|'.join(_PLAIN)}|[A-Za-zρ]'[a-z]?|\^[\d.]+)", text)):
        if index % 2:
            primed = [("i", f"{part[0]}′"), ("s", part[2:])]
            yield from primed if "'" in part else [("p", part[1:])] if part[0] == "^" else [("", part)]
            continue
        done = 0
        for match in _SYMBOL.finditer(part):
            if match[0] not in _WORDS:
                yield from [
                    ("", part[done : match.start()]),
                    ("i", match[0][: match.start(3) - match.start()]),
                    ("s", match[3].lstrip(",")),
                ]
                done = match.end()
        yield "", part[done:]
