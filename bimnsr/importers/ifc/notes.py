"""The findings of an import, with like cases gathered in one."""

from bimnsr.catalogue import Message
from bimnsr.model.findings import Finding, Severity
from bimnsr.model.geometry import Point

NAMES_SHOWN = 3


class Notes:
    def __init__(self) -> None:
        self._cases: dict[tuple[Severity, str, tuple[tuple[str, object], ...]], dict[str, str]] = {}
        self._places: dict[str, Point] = {}

    def add(self, severity: Severity, message_id: str, source_id: str, name: str, **values: object) -> None:
        """The message may use `{count}` and `{names}` besides its own values."""
        self._cases.setdefault((severity, message_id, tuple(values.items())), {})[source_id] = name

    def mentions(self, source_id: str) -> bool:
        return any(source_id in cases for cases in self._cases.values())

    def locate(self, source_id: str, place: Point) -> None:
        self._places[source_id] = place

    def findings(self) -> tuple[Finding, ...]:
        found = []
        for key in sorted(self._cases, key=repr):
            (severity, message_id, values), cases = key, self._cases[key]
            names = sorted(set(cases.values()))
            shown = "; ".join(names[:NAMES_SHOWN]) + ("; …" if len(names) > NAMES_SHOWN else "")
            message = Message(message_id, {"count": len(cases), "names": shown, **dict(values)})
            ids = sorted(cases)
            place = next((self._places[one] for one in ids if one in self._places), None)
            found.append(Finding(message, severity).about(source_ids=ids, place=place))
        return tuple(found)
