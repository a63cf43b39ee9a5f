"""Write the reference of keys and the JSON Schema of the project file and of the element file, from their tables."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import get_args, get_origin

from pydantic import BaseModel, PlainValidator
from pydantic.json_schema import GenerateJsonSchema

from bimnsr.model.materials import BarSize
from bimnsr.project.schema import ProjectFile
from bimnsr.settings.quantities import Quantity
from bimnsr.settings.table import choices
from bimnsr.single.schema import ElementFile

ROOT = Path(__file__).parents[1]

HEAD = """\
# Keys of the project file

[The project file](project-file.md) explains places, units and overrides. A number without a unit takes the one
shown here. `python scripts/project_reference.py` writes this page, and a
[JSON Schema](../schemas/project.schema.json) for editors that complete and check TOML.
"""

ELEMENT_HEAD = """\
# Keys of the element file

[One member from given forces](element.md) explains the file. A number without a unit takes the one shown here. The
tables {shared} are those of [the project file](project-keys.md).
`python scripts/project_reference.py` writes this page and a [JSON Schema](../schemas/element.schema.json).
"""


def nested(annotation) -> Iterator[object]:
    yield annotation
    for argument in get_args(annotation):
        yield from nested(argument)


def table_in(field):
    return next((t for t in nested(field.annotation) if isinstance(t, type) and issubclass(t, BaseModel)), None)


def values(field) -> str:
    kinds = [f"`{word}`" for word in dict.fromkeys(choices(field.annotation))]
    for part in (*field.metadata, *nested(field.annotation)):
        if isinstance(part, PlainValidator) and isinstance(reader := getattr(part.func, "reader", None), Quantity):
            kinds.append(f"{reader.low:g} to {reader.high:g} {reader.bare}".strip())
    return ", ".join(dict.fromkeys(kinds))


def typed(value):
    if isinstance(value, BarSize):
        return value.name
    return [typed(item) for item in value] if isinstance(value, tuple) else value


def default(field) -> str:
    if field.is_required():
        return "**required**"
    value = None if field.default_factory else field.default
    return "" if value in (None, (), "") or isinstance(value, BaseModel) else f"`{json.dumps(typed(value))}`"


def sections(table, path=(), without=()) -> Iterator[str]:
    rows = [
        f"| `{key}` | {default(field)} | {values(field)} | {' '.join((field.description or '').split())} |"
        for key, field in table.model_fields.items()
        if not table_in(field) or field.description
    ]
    yield "\n".join(["| Key | Default | Values | Meaning |", "|---|---|---|---|", *rows])
    for key, field in table.model_fields.items():
        if (inner := table_in(field)) and key not in without:
            name = ".".join((*path, key))
            yield f"## `[[{name}]]`" if get_origin(field.annotation) is tuple else f"## `[{name}]`"
            yield from sections(inner, (*path, key))


class WithTypedDefaults(GenerateJsonSchema):
    def encode_default(self, default):
        return super().encode_default(typed(default))


def schema_of(table) -> str:
    return json.dumps(table.model_json_schema(schema_generator=WithTypedDefaults), ensure_ascii=False, indent=1) + "\n"


def page(head, parts) -> str:
    return "\n\n".join([head.strip(), *parts]) + "\n"


def pages() -> dict[Path, str]:
    of_projects = set(map(table_in, ProjectFile.model_fields.values())) - {None}
    shared = [key for key, field in ElementFile.model_fields.items() if table_in(field) in of_projects]
    head = ELEMENT_HEAD.format(shared=", ".join(f"`[{key}]`" for key in shared))
    return {
        ROOT / "docs" / "project-keys.md": page(HEAD, sections(ProjectFile)),
        ROOT / "schemas" / "project.schema.json": schema_of(ProjectFile),
        ROOT / "docs" / "element-keys.md": page(head, sections(ElementFile, without=shared)),
        ROOT / "schemas" / "element.schema.json": schema_of(ElementFile),
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
