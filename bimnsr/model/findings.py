"""What the program has to say: findings that accompany a result, and refusals that replace it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from bimnsr.catalogue import Message
from bimnsr.model.geometry import Point

Severity = Literal["info", "warning", "error"]


class InputError(Exception):
    """Input that is refused. The message gives the place and the remedy."""

    def __init__(self, message_id: str, /, **values: object) -> None:
        self.message = Message(message_id, values)
        super().__init__(self.message.text())


@dataclass(frozen=True, slots=True)
class Finding:
    """A guess, repair, default or skipped part. A design with an `error` finding does not pass."""

    message: Message
    severity: Severity
    members: tuple[str, ...] = ()
    source_ids: tuple[str, ...] = ()
    place: Point | None = None

    @property
    def id(self) -> str:
        return self.message.id

    def about(
        self, *, members: Iterable[str] = (), source_ids: Iterable[str] = (), place: Point | None = None
    ) -> "Finding":
        sources = tuple(dict.fromkeys(filter(None, source_ids)))
        return replace(self, members=tuple(dict.fromkeys(members)), source_ids=sources, place=place)


def info(message_id: str, /, **values: object) -> Finding:
    return Finding(Message(message_id, values), "info")


def warning(message_id: str, /, **values: object) -> Finding:
    return Finding(Message(message_id, values), "warning")


def error(message_id: str, /, **values: object) -> Finding:
    return Finding(Message(message_id, values), "error")


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The gravest first, and each once."""
    distinct = {(finding.message.text(), finding.members, finding.source_ids): finding for finding in findings}
    return tuple(sorted(distinct.values(), key=lambda finding: ("error", "warning", "info").index(finding.severity)))
