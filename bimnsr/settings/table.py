"""The base of every table of the project file."""

import re
import unicodedata
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, model_validator

from bimnsr.catalogue import Message


def folded(text: str) -> str:
    """Text as it is compared: without case, accents or surrounding space."""
    decomposed = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter)).strip().casefold()


def choices(annotation: object) -> list[str]:
    """The words of every `Literal` inside a type."""
    if get_origin(annotation) is Literal:
        return [word for word in get_args(annotation) if isinstance(word, str)]
    inner = get_args(annotation)[:1] if get_origin(annotation) is Annotated else get_args(annotation)
    return [word for argument in inner for word in choices(argument)]


def _portable(name: str) -> str:
    """A path written on Windows opens elsewhere too."""
    if re.search(r"[\x00-\x1f]", name):
        raise ValueError(Message("file.escaped_name"))
    return name.replace("\\", "/")


FileName = Annotated[str, AfterValidator(_portable)]


class Table(BaseModel):
    """Unknown keys are refused. Defaults are written as users type them, and a field's docstring is its manual."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        validate_default=True,
        use_attribute_docstrings=True,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
    )

    @model_validator(mode="before")
    @classmethod
    def _forgive_case(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        tidy = {}
        for typed, value in data.items():
            key = folded(typed) if folded(typed) in cls.model_fields and folded(typed) not in data else typed
            if key in cls.model_fields and (words := choices(cls.model_fields[key].annotation)):
                value = _spelled(value, {folded(word): word for word in words})
            tidy[key] = value
        return tidy


def _spelled(value: object, words: dict[str, str]) -> object:
    if isinstance(value, list):
        return [_spelled(item, words) for item in value]
    return words.get(folded(value), value) if isinstance(value, str) else value
