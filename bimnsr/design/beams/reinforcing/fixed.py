"""The bars that the project file fixes in each beam."""

from dataclasses import dataclass, fields, replace

from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.materials import BarSize
from bimnsr.model.selection import selects
from bimnsr.settings import Settings
from bimnsr.settings.beam_bars import BarCount


@dataclass(frozen=True, slots=True)
class Fixed:
    """`None` leaves the choice to the program."""

    bottom: BarCount | None = None
    top: BarCount | None = None
    extra_bottom: BarCount | None = None
    extra_top: BarCount | None = None
    hoop_size: BarSize | None = None
    end_spacing: float | None = None
    middle_spacing: float | None = None

    def continuous(self, face: int) -> BarCount | None:
        return (self.bottom, self.top)[face]

    def extra(self, face: int) -> BarCount | None:
        return (self.extra_bottom, self.extra_top)[face]

    @property
    def shared(self) -> tuple[object, ...]:
        """What must be the same in all the members that a cage runs through."""
        sizes = [extra.size if extra else None for extra in (self.extra_bottom, self.extra_top)]
        return (self.bottom, self.top, self.hoop_size, *sizes)


def fixed_bars(building: Building, settings: Settings) -> dict[str, Fixed]:
    fixed: dict[str, Fixed] = {}
    for number, entry in enumerate(settings.beam_bars, 1):
        given = {f.name: value for f in fields(Fixed) if (value := getattr(entry, f.name)) is not None}
        for selector in entry.members:
            chosen = [beam.id for beam in building.beams if selects(selector, (beam.id, beam.group, beam.name))]
            if not chosen:
                raise InputError("beam.fixed_unknown", number=number, selector=selector)
            fixed |= {id: replace(fixed.get(id, Fixed()), **given) for id in chosen}
    return fixed
