"""The concrete in which vertical bars may stand or end, and a search for places that are free."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.walls.reinforcing.space import Layer
from bimnsr.model.floor_plates import joined
from bimnsr.model.geometry import Array

SLACK = 0.2  # of cover, for the round-off in a plan


class Room:
    """Plans of concrete, each with the cover that it must give."""

    def __init__(self, plans: Iterable[tuple[BaseGeometry, float]]) -> None:
        covers: dict[float, list[BaseGeometry]] = {}
        for plan, cover in plans:
            covers.setdefault(cover, []).append(plan)
        self._whole = {cover: joined(parts) for cover, parts in covers.items()}
        self._inside: dict[float, BaseGeometry] = {}

    def holds(self, figures: np.ndarray, radii: Array) -> np.ndarray:
        held = np.zeros(len(figures), dtype=bool)
        for radius in np.unique(radii).tolist():
            if radius not in self._inside:
                parts = [whole.buffer(SLACK - cover - radius) for cover, whole in self._whole.items()]
                self._inside[radius] = shapely.union_all(parts)
                shapely.prepare(self._inside[radius])
            held[radii == radius] = shapely.covers(self._inside[radius], figures[radii == radius])
        return held


@dataclass(frozen=True, slots=True, eq=False)
class Claims:
    """Figures in plan, each for the bar numbered `owner`, that take up the heights from `low` to `high`."""

    owner: np.ndarray
    figures: np.ndarray
    radii: Array
    low: Array
    high: Array

    def __getitem__(self, rows: np.ndarray) -> "Claims":
        return Claims(self.owner[rows], self.figures[rows], self.radii[rows], self.low[rows], self.high[rows])

    def __add__(self, other: "Claims") -> "Claims":
        pairs = zip((self.owner, *self.parts), (other.owner, *other.parts), strict=True)
        return Claims(*map(np.concatenate, pairs))

    @property
    def parts(self) -> tuple[np.ndarray, Array, Array, Array]:
        return self.figures, self.radii, self.low, self.high

    def without(self, owners: np.ndarray) -> "Claims":
        return self[~np.isin(self.owner, owners)]

    def avoiding(self, layer: Layer) -> "Claims":
        return self.without(self.owner[layer.meetings(*self.parts)[0]])

    def avoiding_others(self, others: "Claims", layer: Layer) -> "Claims":
        """`layer` is that of the `others`. A bar is not in its own way."""
        mine, theirs = layer.meetings(*self.parts)
        return self.without(self.owner[mine[self.owner[mine] != others.owner[theirs]]])


def first_free(count: int, options: int, claims: Callable[[np.ndarray, int], Claims]) -> np.ndarray:
    """The first option of each bar that is clear of those that other bars have taken, or −1.

    `claims` gives what some bars would take up in one option, without the bars for which it will not do.
    """
    chosen, taken = np.full(count, -1), list[Layer]()
    for option in range(options):
        if not len(waiting := np.flatnonzero(chosen < 0)):
            break
        wanted = claims(waiting, option)
        for layer in taken:
            wanted = wanted.avoiding(layer)
        if len(wanted.owner):
            first, second = Layer(*wanted.parts).meetings(*wanted.parts)
            wanted = wanted.without(np.array(_losers(wanted.owner[first].tolist(), wanted.owner[second].tolist())))
            chosen[wanted.owner] = option
            taken.append(Layer(*wanted.parts))
    return chosen


def _losers(first: Sequence[int], second: Sequence[int]) -> list[int]:
    """Of each two that want one place, the later, unless the earlier has lost it already."""
    lost: set[int] = set()
    for winner, loser in sorted(zip(first, second, strict=True)):
        if winner < loser and winner not in lost:
            lost.add(loser)
    return sorted(lost)
