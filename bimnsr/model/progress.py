"""How long work tells what it is doing."""

from collections.abc import Callable

from bimnsr.catalogue import Message

Progress = Callable[[Message], None]


def silent(step: Message) -> None:
    pass
