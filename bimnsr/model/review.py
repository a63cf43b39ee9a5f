"""The verdict on somebody else's reinforcement."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from bimnsr.model.design import Design

NOT_VERIFIED = "review.not_verified"

Reason = Literal["no_bars", "unread_bars", "out_of_scope"]


@dataclass(frozen=True, slots=True)
class Review:
    """`design` has the bars that lie in its elements. `bars_read` also counts those that lie in none."""

    design: Design
    file_name: str
    bars_read: int
    unread: int
    not_verified: Mapping[str, Reason]

    @property
    def bars_placed(self) -> int:
        return sum(bar.count for bar in self.design.bars)
