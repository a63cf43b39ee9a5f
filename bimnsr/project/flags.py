"""Command-line flags, as keys of a project file. A flag prevails over the file."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bimnsr.model.findings import InputError
from bimnsr.settings.table import folded

# Each flag's table and key.
KEYS = {
    "municipality": ("site", "municipality"),
    "soil": ("site", "soil"),
    "microzone": ("site", "microzone"),
    "use_group": ("site", "use_group"),
    "occupancy": ("loads", "occupancy"),
    "bearing": ("soil", "bearing"),
    "storeys": ("source", "storeys"),
    "mapping": ("source", "mapping"),
    "sizing": ("sizing", "mode"),
}
_SITE_FLAGS = ("municipality", "soil", "use_group", "occupancy", "bearing")


def spelled(flag: str) -> str:
    return "--" + flag.replace("_", "-")


@dataclass(frozen=True, slots=True)
class Flags:
    municipality: str | None = None
    soil: str | None = None
    microzone: str | None = None
    use_group: str | None = None
    occupancy: str | None = None
    bearing: str | None = None
    storeys: str | None = None
    mapping: Path | None = None
    sizing: str | None = None

    def given(self) -> dict[str, Any]:
        """The flags that have a value, as a project file would hold them."""
        values = {flag: getattr(self, flag) for flag in KEYS if getattr(self, flag) is not None}
        if self.storeys is not None:
            values["storeys"] = _heights(self.storeys)
        if self.mapping is not None:
            values["mapping"] = str(self.mapping.absolute())
        return values

    def over(self, tables: dict[str, Any]) -> dict[str, Any]:
        merged = dict(tables)
        for flag, value in self.given().items():
            table, key = KEYS[flag]
            table = next((typed for typed in merged if folded(typed) == table), table)
            if isinstance(entries := merged.get(table, {}), dict):
                merged[table] = {typed: v for typed, v in entries.items() if folded(typed) != key} | {key: value}
        return merged

    def require_site(self, path: Path) -> None:
        given = self.given()
        missing = [flag for flag in _SITE_FLAGS if flag not in given and not (flag == "soil" and self.microzone)]
        if missing:
            raise InputError("project.missing_flags", path=path, flags=", ".join(map(spelled, missing)))


def _heights(typed: str) -> list[str]:
    """Commas part the heights, unless semicolons do: "3.0,2.8" or "3,0;2,8"."""
    heights = [height.strip() for height in re.split(";" if ";" in typed else ",", typed) if height.strip()]
    if len(heights) > 1 and ";" not in typed and "." not in typed and len(set(heights)) > 1:
        raise InputError("project.storeys_ambiguous", typed=typed)
    return heights or [typed]
