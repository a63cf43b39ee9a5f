"""Typed tables checked against their schema, and the first fault told with its line, key and remedy."""

import difflib
import re
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from bimnsr.catalogue import Message
from bimnsr.model.findings import InputError
from bimnsr.settings.table import folded

Schema = TypeVar("Schema", bound=BaseModel)
Location = Sequence[int | str]

_UNION_BRANCH = re.compile(r"[\[(]|^(str|int|float)$")  # what pydantic adds to a location
_EXPECTED = {
    "string_type": "text",
    "bool_type": "boolean",
    "bool_parsing": "boolean",
    "int_type": "integer",
    "int_parsing": "integer",
    "int_from_float": "integer",
    "tuple_type": "list",
    "list_type": "list",
    "too_short": "longer_list",
    "too_long": "shorter_list",
    "model_type": "table",
    "dict_type": "table",
}


def validated(schema: type[Schema], data: object, source: object, text: str = "") -> Schema:
    """`source` names the file in a refusal, and its `text` gives the line."""
    try:
        return schema.model_validate(data)
    except ValidationError as refusal:
        # A misspelt key is also a missing one, and the misspelling is the better clue.
        fault = min(refusal.errors(), key=lambda fault: (fault["type"] != "extra_forbidden", -len(fault["loc"])))
        path = [part for part in fault["loc"] if isinstance(part, int) or not _UNION_BRANCH.search(part)]
        raise refusal_at(path, _reason(schema, fault, path), source, text) from None


def refusal_at(path: Location, reason: Message, source: object, text: str) -> InputError:
    line = _line_of(path, text)
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
    place = f"{source}:{line}" if line else source
    return InputError("table.refused" if key else "table.refused_whole", place=place, key=key, reason=reason)


def _reason(schema: type[BaseModel], fault: ErrorDetails, path: Location) -> Message:
    context: dict[str, Any] = fault.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, ValueError) and cause.args and isinstance(cause.args[0], Message):
        return cause.args[0]
    match fault["type"]:
        case "missing" if path and isinstance(path[-1], int):
            return Message("table.expected.longer_list", {"typed": fault["input"]})
        case "missing":
            return Message("table.missing")
        case "extra_forbidden":
            known = _keys_at(schema, path[:-1])
            if near := difflib.get_close_matches(folded(str(path[-1])), known, n=1):
                return Message("table.misspelt", {"near": near[0]})
            return Message("table.unknown", {"known": ", ".join(known)})
        case "literal_error" if context["expected"].isdigit() and isinstance(fault["input"], str):
            return Message("table.expected.integer", {"typed": fault["input"]})
        case "literal_error":
            return Message(
                "table.choice", {"typed": fault["input"], "known": context["expected"].replace(" or ", ", ")}
            )
        case "less_than_equal":
            return Message("limits.at_most", {"typed": fault["input"], "limit": context["le"]})
        case "greater_than_equal":
            return Message("limits.at_least", {"typed": fault["input"], "limit": context["ge"]})
        case "string_too_short":
            return Message("limits.empty")
        case kind if kind in _EXPECTED:
            return Message(f"table.expected.{_EXPECTED[kind]}", {"typed": fault["input"]})
    return Message("table.other", {"typed": fault["input"], "detail": fault["msg"]})


def _tables_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables_in(argument)


def _keys_at(schema: type[BaseModel], path: Location) -> list[str]:
    for part in path:
        if isinstance(part, str) and part in schema.model_fields:
            schema = next(_tables_in(schema.model_fields[part].annotation), schema)
    return list(schema.model_fields)


def _line_of(path: Location, text: str) -> int:
    """The line of the deepest part of `path` that the text shows, or 0."""
    lines = [folded(line.partition("#")[0]) for line in text.split("\n")]
    found, start = 0, 0
    for part, following in zip(path, [*path[1:], None], strict=False):
        if isinstance(part, int):
            continue
        name = re.escape(folded(part))
        headers = [n for n in range(start, len(lines)) if re.match(rf"\[+(.*\.)?\s*{name}\s*[].]", lines[n])]
        keys = [n for n in range(start, len(lines)) if re.search(rf"(^|[{{,.])\s*\"?{name}\"?\s*[=.]", lines[n])]
        if headers and (not found or not keys or headers[0] < keys[0]):
            start = headers[min(following, len(headers) - 1) if isinstance(following, int) else 0]
        elif keys and not any(line.startswith("[") and line.endswith("]") for line in lines[start + 1 : keys[0]]):
            start = keys[0]
        else:
            break
        found = start + 1
    return found
