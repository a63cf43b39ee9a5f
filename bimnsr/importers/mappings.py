"""The importers' rules: the shipped TOML files of `mappings/`, extended by a user's file."""

from pathlib import Path
from typing import Any, Literal

from pydantic import Field, create_model

from bimnsr.resources import shipped
from bimnsr.settings.table import Table
from bimnsr.settings.validation import Schema, validated
from bimnsr.text_files import read_toml


class MappingFile(Table):
    format: Literal[1] = 1
    ifc: dict[str, Any] = Field(default_factory=dict)
    drawing: dict[str, Any] = Field(default_factory=dict)


def rules(section: Literal["ifc", "drawing"], schema: type[Schema], user: Path | None) -> tuple[Schema, ...]:
    """That section of every mapping that has it. The user's comes first, and so prevails."""
    fields: dict[str, Any] = {section: (schema | None, None)}
    file_schema = create_model("Mapping", __base__=MappingFile, **fields)
    found = []
    for path in [*([user] if user else []), *sorted(shipped("mappings").glob("*.toml"))]:
        data, text = read_toml(path)
        found.append(getattr(validated(file_schema, data, path, text), section))
    return tuple(table for table in found if table is not None)
