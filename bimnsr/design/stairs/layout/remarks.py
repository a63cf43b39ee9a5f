"""What the layout of the stairs decided, or could not."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from bimnsr.design.stairs.layout.courses import Reason
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.stairs import Run, Seat, Stair
from bimnsr.model.units import KPA, MM

BETWEEN_FLOORS = 500.0  # from both ends of the stair


def remarks(building: Building, refused: Mapping[Reason, list[Stair]], headers: Sequence[str]) -> tuple[Finding, ...]:
    found = [_about(warning(f"stair.unsupported.{reason}"), stairs) for reason, stairs in refused.items()]
    if headers:
        found.append(warning("stair.headers", count=len(headers)).about(members=headers))
    laid = [stair for stair in building.stairs if stair.runs]
    cases: tuple[tuple[Finding, Callable[[Stair], object]], ...] = (
        (warning("stair.brace"), lambda _: True),
        (warning("stair.landing_walls"), lambda stair: stair.walls),
        (warning("stair.landing_beam"), _on_a_beam_between_floors),
        (warning("stair.in_walls"), lambda stair: any(seat.in_wall for seat in stair.seats)),
    )
    found += [_about(finding, stairs) for finding, test in cases if (stairs := list(filter(test, laid)))]
    alike: dict[tuple[float, float, float], list[Stair]] = {}
    for stair in laid:
        alike.setdefault((stair.runs[0].waist, stair.live or 0.0, stair.finishes or 0.0), []).append(stair)
    for (waist, live, finishes), stairs in alike.items():
        said = info("stair.basis", waist=MM.of(waist), live=KPA.of(live), finishes=KPA.of(finishes))
        found.append(_about(said, stairs))
    return tuple(found)


def _about(finding: Finding, stairs: Iterable[Stair]) -> Finding:
    stairs = list(stairs)
    return finding.about(members=(stair.id for stair in stairs), source_ids=(stair.source_id for stair in stairs))


def _on_a_beam_between_floors(stair: Stair) -> bool:
    def between(run: Run, seat: Seat) -> bool:
        return bool(stair.bottom + BETWEEN_FLOORS < run.top(seat.at) < stair.top - BETWEEN_FLOORS)

    return any(s.beam and not (s.wall or s.in_wall) and between(run, s) for run in stair.runs for s in run.seats)
