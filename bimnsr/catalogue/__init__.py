"""The wording of every check, finding and refusal, in English and Spanish.

Each TOML file beside this one covers a subject. An entry has `en` and `es` templates in `str.format` syntax.
A check's entry may add `steps`, formulas whose `{symbols}` name the check's inputs, `{demand}` and `{capacity}`.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

Language = Literal["en", "es"]


@dataclass(frozen=True, slots=True)
class Message:
    """A catalogue entry with its values. A value that is itself a message is translated with it."""

    id: str
    values: Mapping[str, object] = field(default_factory=dict, hash=False)

    def text(self, language: Language = "en") -> str:
        values = {name: v.text(language) if isinstance(v, Message) else v for name, v in self.values.items()}
        template: str = entries()[self.id][language]
        return template.format_map(values)


def steps(check_id: str) -> tuple[str, ...]:
    return tuple(entries()[check_id].get("steps", ()))


@cache
def entries() -> dict[str, dict[str, Any]]:
    merged: dict[str, dict[str, Any]] = {}
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        merged |= tomllib.loads(path.read_text(encoding="utf-8"))
    return merged
