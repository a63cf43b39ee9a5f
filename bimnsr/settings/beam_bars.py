"""`[[beam_bars]]`: bars that the engineer fixes in beams."""

import re
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from bimnsr.model.findings import InputError
from bimnsr.model.materials import BarSize
from bimnsr.settings.quantities import TypedBarSize, length, read_bar_size, read_by
from bimnsr.settings.table import Table, folded

MOST_BARS = 30


@dataclass(frozen=True, slots=True)
class BarCount:
    """`size` is `None` only where there are no bars."""

    count: int
    size: BarSize | None


def read_extra_bars(typed: object) -> BarCount:
    """`2#6`, `2 No. 6`, `2 x 20M`, or `none`."""
    if isinstance(typed, BarCount):
        return typed
    text = folded(str(typed))
    if text in ("none", "0"):
        return BarCount(0, None)
    match = re.fullmatch(r"(\d{1,3})(?:\s*[x×*]\s*|\s+|(?=[#n]))(.+)", text)
    if not match or not 0 < int(match[1]) <= MOST_BARS:
        raise InputError("beam.bars_unreadable", typed=typed, most=MOST_BARS)
    return BarCount(int(match[1]), read_bar_size(match[2]))


def read_continuous_bars(typed: object) -> BarCount:
    bars = read_extra_bars(typed)
    if bars.count < 2:
        raise InputError("beam.bars_too_few", typed=typed)
    return bars


ContinuousBars = Annotated[BarCount, read_by(read_continuous_bars)]
ExtraBars = Annotated[BarCount, read_by(read_extra_bars)]
StirrupSpacing = Annotated[float, read_by(length("mm", 40, 600))]


class BeamBars(Table):
    """What is left out is chosen by the program. Later entries lie over earlier ones."""

    members: tuple[str, ...] = Field(min_length=1)
    """Ids or groups of the beams."""
    top: ContinuousBars | None = None
    """Continuous top bars, such as "3#5". They run on through the neighbours that have none fixed."""
    bottom: ContinuousBars | None = None
    """Continuous bottom bars, likewise."""
    extra_top: ExtraBars | None = None
    """*Bastones* over each support of the beam, or "none"."""
    extra_bottom: ExtraBars | None = None
    """*Bastones* in the middle of the span, or "none"."""
    hoop_size: TypedBarSize | None = None
    """Size of the stirrups and crossties."""
    end_spacing: StirrupSpacing | None = None
    """Spacing of the stirrups within 2h of each support."""
    middle_spacing: StirrupSpacing | None = None
    """Spacing of the stirrups over the rest of the span."""
