"""The commands as functions. They take the command line's flags as keywords, and raise `InputError` on bad input."""

import json
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypedDict, Unpack

from bimnsr.pipeline import importing, outputs
from bimnsr.pipeline.designing import run_design
from bimnsr.pipeline.single import run_element
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from bimnsr.single import open_element

AnyPath = str | PathLike[str]


class SiteFlags(TypedDict, total=False):
    municipality: str
    soil: str
    microzone: str
    use_group: str
    occupancy: str
    bearing: float | str
    storeys: Sequence[float | str]
    mapping: AnyPath


def design_building(
    source: AnyPath,
    output: AnyPath,
    *,
    sizing: str | None = None,
    only: Sequence[str] | None = None,
    **flags: Unpack[SiteFlags],
) -> dict[str, Any]:
    """What `bimnsr design` does. Returns the contents of `results.json`; a design that fails is no exception."""
    run_design(open_project(Path(source), _flags(flags, sizing)), Path(output), _kinds(only))
    return _results(output)


def design_element(source: AnyPath, output: AnyPath, *, only: Sequence[str] | None = None) -> dict[str, Any]:
    """What `bimnsr element` does. Returns the contents of `results.json`; a member that fails is no exception."""
    run_element(open_element(Path(source)), Path(output), _kinds(only))
    return _results(output)


def check_building(source: AnyPath, output: AnyPath, **flags: Unpack[SiteFlags]) -> dict[str, Any]:
    """What `bimnsr check` does. Returns the contents of `results.json`; a model that fails is no exception."""
    from bimnsr.pipeline.checking import run_check  # it loads IfcOpenShell, which is slow

    run_check(open_project(Path(source), _flags(flags)), Path(output))
    return _results(output)


def import_building(source: AnyPath, output: AnyPath, **flags: Unpack[SiteFlags]) -> dict[str, Any]:
    """What `bimnsr import` does. Returns the contents of `model.json`."""
    importing.run_import(Path(source), _flags(flags), Path(output))
    return json.loads((Path(output) / importing.INDEX).read_text(encoding="utf-8"))


def _kinds(only: Sequence[str] | None) -> str | None:
    return only if only is None or isinstance(only, str) else ",".join(only)


def _results(output: AnyPath) -> dict[str, Any]:
    return json.loads((Path(output) / outputs.INDEX).read_text(encoding="utf-8"))


def _flags(given: SiteFlags, sizing: str | None = None) -> Flags:
    values: dict[str, Any] = dict(given)
    if "storeys" in given:
        values["storeys"] = "".join(f"{height};" for height in given["storeys"])
    if "mapping" in given:
        values["mapping"] = Path(given["mapping"])
    return Flags(**values, sizing=sizing)
