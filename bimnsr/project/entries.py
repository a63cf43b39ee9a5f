"""Entries of a list of tables, so that a refusal raised over one names it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from bimnsr.catalogue import Message
from bimnsr.model.findings import InputError

Entry = TypeVar("Entry")
Made = TypeVar("Made")


class EntryError(Exception):
    def __init__(self, path: tuple[str | int, ...], reason: Message) -> None:
        self.path, self.reason = path, reason


@contextmanager
def inside(*path: str | int) -> Iterator[None]:
    try:
        yield
    except InputError as refusal:
        raise EntryError(path, refusal.message) from None


def from_each(table: str, entries: Iterable[Entry], make: Callable[[Entry, str], Iterable[Made]]) -> tuple[Made, ...]:
    """All that `make` gives for each entry and its source id, such as `beams[2]`."""
    made: list[Made] = []
    for index, entry in enumerate(entries):
        with inside(table, index):
            made += make(entry, f"{table}[{index + 1}]")
    return tuple(made)
