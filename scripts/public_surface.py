"""Print every name that users' programs and files may rely on: the API, the flags, and the keys of each file.

Usage: python -m scripts.public_surface > tests/compatibility/format-1/surface.txt, to hold later versions to them.
"""

import inspect
import json
from collections.abc import Iterator

from typer.main import get_command

import bimnsr
from bimnsr.api import SiteFlags
from bimnsr.cli import app
from bimnsr.resources import shipped


def api_names() -> Iterator[str]:
    for name in bimnsr.__all__:
        yield f"api {name}"
        if inspect.isfunction(function := getattr(bimnsr, name)):
            for place, each in enumerate(inspect.signature(function).parameters.values()):
                keywords = SiteFlags.__annotations__ if each.kind == each.VAR_KEYWORD else [each.name]
                position = f" {place}" if each.kind == each.POSITIONAL_OR_KEYWORD else ""
                yield from (f"api {name} {keyword}{position}" for keyword in keywords)


def flags() -> Iterator[str]:
    for name, command in get_command(app).commands.items():
        yield from (f"command {name} {flag}" for each in command.params for flag in each.opts if flag.startswith("-"))


def keys(schema, definitions, path) -> Iterator[str]:
    """With the words that each key takes."""
    if "$ref" in schema:
        yield from keys(definitions[schema["$ref"].rpartition("/")[2]], definitions, path)
    yield from (f"{path} = {word}" for word in schema.get("enum", ()))
    for inner in (*schema.get("anyOf", ()), *filter(None, [schema.get("items")])):
        yield from keys(inner, definitions, path)
    for key, inner in schema.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from keys(inner, definitions, f"{path}.{key}")


def surface() -> list[str]:
    names = [*api_names(), *flags()]
    for path in shipped("schemas").glob("*.schema.json"):
        schema = json.loads(path.read_text(encoding="utf-8"))
        names += keys(schema, schema["$defs"], path.name.partition(".")[0])
    return sorted(set(names))


if __name__ == "__main__":
    print(*surface(), sep="\n")
