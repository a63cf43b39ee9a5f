"""What framing has to report, gathered so that like cases make one finding."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from bimnsr.catalogue import Message
from bimnsr.importers.framing.pieces import Piece
from bimnsr.importers.framing.plan import rounded
from bimnsr.model.findings import Finding, Severity
from bimnsr.model.geometry import Point
from bimnsr.model.units import M

MOST_APART = 8  # errors of one kind get a finding each up to this many
MOST_PLACES = 4  # places spelt out in one message


@dataclass(frozen=True, slots=True)
class _Case:
    place: Point
    source_ids: tuple[str, ...]
    members: tuple[str, ...]


@dataclass
class Notes:
    """Every message may use `{count}` and `{where}`."""

    _cases: dict[tuple[Severity, str, tuple[tuple[str, object], ...]], list[_Case]] = field(default_factory=dict)

    def add(
        self,
        severity: Severity,
        message_id: str,
        place: Point,
        source_ids: Iterable[str] = (),
        members: Iterable[str] = (),
        **values: object,
    ) -> None:
        case = _Case(rounded(*place), tuple(source_ids), tuple(members))
        self._cases.setdefault((severity, message_id, tuple(values.items())), []).append(case)

    def piece(self, severity: Severity, message_id: str, piece: Piece) -> None:
        self.add(severity, message_id, piece.middle, [piece.stick.source_id])

    def findings(self) -> list[Finding]:
        found = []
        for (severity, message_id, values), gathered in self._cases.items():
            cases = sorted(set(gathered), key=lambda case: (case.place[2], case.place, case.source_ids, case.members))
            apart = severity == "error" and len(cases) <= MOST_APART
            for batch in [[case] for case in cases] if apart else [cases]:
                message = Message(message_id, {**dict(values), "count": len(batch), "where": _where(batch)})
                found.append(
                    Finding(message, severity).about(
                        members=(member for case in batch for member in case.members),
                        source_ids=(source for case in batch for source in case.source_ids),
                        place=batch[0].place,
                    )
                )
        return found


def _where(cases: list[_Case]) -> str:
    places = [", ".join(f"{round(M.of(value), 2) + 0.0:.2f}" for value in case.place) for case in cases[:MOST_PLACES]]
    return "; ".join(f"({place})" for place in places) + ("; …" if len(cases) > MOST_PLACES else "")
