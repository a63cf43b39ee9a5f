"""The `revision` key of `results.json`, and what the next run reads back from that file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, StringConstraints, ValidationError

from bimnsr.exporters.folder import read_index
from bimnsr.exporters.results import Json
from bimnsr.model.geometry import Placement, as_point
from bimnsr.model.revisions import Identity, Memory

_Number = Annotated[float, Field(allow_inf_nan=False, gt=-1e12, lt=1e12)]
_Point = tuple[_Number, _Number, _Number]
_Id = Annotated[str, StringConstraints(pattern=r"^[^\x00-\x1f]{1,200}$")]
_Mark = Annotated[str, StringConstraints(pattern=r"^[BEG][1-9][0-9]{0,8}$")]


class ListedMember(BaseModel):
    """An entry of `members`, as far as revisions compare it."""

    id: _Id
    kind: _Id
    start_m: _Point
    end_m: _Point
    section: dict[str, Any]
    steel_kg: _Number


class _Quantities(BaseModel):
    steel_kg: _Number


class _Revision(BaseModel):
    origin_mm: _Point
    angle: _Number
    identities: list[tuple[_Id, str, str, str, _Point, _Point]]
    marks: dict[str, _Mark]
    sheets: dict[_Id, str]


class Issue(BaseModel):
    """What the change report compares."""

    format: Literal[1]
    members: list[ListedMember]
    quantities: _Quantities


class _Results(Issue):
    revision: _Revision


@dataclass(frozen=True, slots=True)
class Earlier:
    """There is no `issue` where the folder has no design, or where its results are `damaged`."""

    memory: Memory = Memory()
    issue: Issue | None = None
    damaged: bool = False


def read_earlier(folder: Path, index: str) -> Earlier:
    data = read_index(folder, index)
    if "review" in data or not (folder / index).exists():
        return Earlier()
    try:
        results = _Results.model_validate(data)
    except ValidationError:
        return Earlier(damaged=True)
    kept = results.revision
    identities = tuple(Identity(*row) for row in kept.identities)
    if len({one.id for one in identities}) < len(identities) or len(set(kept.marks.values())) < len(kept.marks):
        return Earlier(damaged=True)
    return Earlier(Memory(Placement(kept.origin_mm, kept.angle), identities, kept.marks, kept.sheets), results)


def memory_json(memory: Memory) -> Json:
    return {
        "origin_mm": as_point(memory.placement.origin),
        "angle": memory.placement.angle,
        "identities": [
            [
                one.id,
                one.kind,
                one.source_id,
                one.level,
                *([round(float(x), 1) for x in p] for p in (one.start, one.end)),
            ]
            for one in memory.identities
        ],
        "marks": dict(memory.marks),
        "sheets": dict(memory.sheets),
    }
