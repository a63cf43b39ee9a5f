"""What has changed since the last run: the `changes` key of `results.json`, and `cambios.md`."""

import hashlib
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from bimnsr.exporters.earlier_results import Issue, ListedMember
from bimnsr.exporters.elements import KINDS
from bimnsr.exporters.results import Json
from bimnsr.model.geometry import Placement
from bimnsr.model.units import M

LEAST_MOVE = 5.0
LEAST_STEEL = 0.05  # kg
_LISTS = ("added", "removed", "moved", "resized", "steel_by_member")
_KINDS = KINDS | {"wall": "Muros estructurales"}  # the results list those of masonry as walls too
_SHEETS = {"changed": "Cambiaron", "added": "Nuevas", "removed": "Se retiran"}
_MARKUP = re.compile(r"([\\`*_\[\]<>|&#~$])")


def sheet_digests(folder: Path) -> dict[str, str]:
    return {
        path.stem: hashlib.sha256(path.read_bytes()).hexdigest()[:16] for path in sorted(folder.glob("planos/*.dxf"))
    }


def changes_between(
    before: Issue, after: Issue, shift: Placement, old_sheets: Mapping[str, str], sheets: Mapping[str, str]
) -> Json | None:
    """`None` if nothing has changed. `shift` leads from the earlier frame to today's."""
    old, new = ({member.id: member for member in issue.members} for issue in (before, after))
    kept = [(old[name], member) for name, member in new.items() if name in old]
    steel = before.quantities.steel_kg, after.quantities.steel_kg
    changes: Json = {
        "added": [_entry(member, size=_size(member)) for name, member in new.items() if name not in old],
        "removed": [_entry(member, size=_size(member)) for name, member in old.items() if name not in new],
        "moved": [_entry(b, by_m=round(M.of(by), 3)) for a, b in kept if (by := _move(a, b, shift)) >= LEAST_MOVE],
        "resized": [_entry(b, before=_size(a), after=_size(b)) for a, b in kept if _size(a) != _size(b)],
        "steel_by_member": [
            _entry(b, before_kg=a.steel_kg, after_kg=b.steel_kg)
            for a, b in kept
            if abs(b.steel_kg - a.steel_kg) >= LEAST_STEEL
        ],
        "steel_kg": {"before": steel[0], "after": steel[1], "change": round(steel[1] - steel[0], 2)},
        "sheets": _sheets(old_sheets, sheets),
    }
    changed = any(changes[key] for key in _LISTS) or any((changes["sheets"] or {}).values())
    return changes if changed else None


def write_changes(changes: Json, title: str, path: Path) -> None:
    steel = changes["steel_kg"]
    lines = [
        f"# Cambios respecto al diseño anterior: {_plain(title)}",
        "",
        f"El acero pasa de {steel['before']:.1f} kg a {steel['after']:.1f} kg ({steel['change']:+.1f} kg).",
        "Los elementos conservan su nombre, y las barras que no cambian, su marca.",
        *_sheet_lines(changes["sheets"]),
        *_table("Elementos nuevos", ["Sección, cm"], changes["added"], ["{size}"]),
        *_table("Elementos retirados", ["Sección, cm"], changes["removed"], ["{size}"]),
        *_table("Elementos movidos", ["Mayor desplazamiento de un extremo, m"], changes["moved"], ["{by_m:.3f}"]),
        *_table("Cambios de sección", ["Antes, cm", "Ahora, cm"], changes["resized"], ["{before}", "{after}"]),
        *_table(
            "Cambios de acero",
            ["Antes, kg", "Ahora, kg"],
            changes["steel_by_member"],
            ["{before_kg:.1f}", "{after_kg:.1f}"],
        ),
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def _entry(member: ListedMember, **values: object) -> Json:
    return {"id": member.id, "kind": member.kind, **values}


def _move(before: ListedMember, after: ListedMember, shift: Placement) -> float:
    """A plan shape moves with the centroid of its top, so that a thicker one has not moved."""
    old = shift.axes.to_outer(M.size * np.array([before.start_m, before.end_m]))
    new = M.size * np.array([after.start_m, after.end_m])
    gaps = np.linalg.norm(new - old, axis=1)
    return float(gaps[1] if after.section.get("shape") == "plate" else gaps.max())


def _size(member: ListedMember) -> str:
    """In cm. A plan shape gives its extent in X and in Y before its thickness."""
    section = member.section
    try:
        sizes = [float(value) / 10 for key, value in section.items() if key.endswith("_mm")]
        plan = (100 * np.ptp(section["outline_m"], axis=0)).round().tolist() if "outline_m" in section else []
        text = "x".join(f"{size:g}" for size in (*plan, *sizes) if math.isfinite(size))
    except (TypeError, ValueError):
        return "?"
    return f"D{text}" if section.get("shape") == "circle" else text


def _sheets(old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, list[str]] | None:
    if not old or not new:
        return None
    return {
        "changed": [name for name in new if old.get(name, new[name]) != new[name]],
        "added": [name for name in new if name not in old],
        "removed": [name for name in old if name not in new],
    }


def _sheet_lines(sheets: Mapping[str, list[str]] | None) -> Iterator[str]:
    yield from ("", "## Planchas afectadas", "")
    if sheets is None:
        yield "No se compararon, pues falta el juego de planos en DXF de alguno de los dos diseños."
    elif not any(sheets.values()):
        yield "Ninguna."
    else:
        yield from (f"- {label}: {_plain(', '.join(sheets[key]))}." for key, label in _SHEETS.items() if sheets[key])


def _table(title: str, head: Sequence[str], entries: Sequence[Json], cells: Sequence[str]) -> Iterator[str]:
    if entries:
        yield from ("", f"## {title} ({len(entries)})", "", _row(["Elemento", "Clase", *head]))
        yield "|---" * (2 + len(head)) + "|"
    for entry in entries:
        yield _row(
            [entry["id"], _KINDS.get(entry["kind"], KINDS["other"]), *(cell.format_map(entry) for cell in cells)]
        )


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(_plain, cells))} |"


def _plain(text: str) -> str:
    return _MARKUP.sub(r"\\\1", " ".join(text.split()))
