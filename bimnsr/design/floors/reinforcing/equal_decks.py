"""Solid decks that are alike in their panels and loads, reinforced once unless other steel is in the way."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bimnsr.analysis.floors.decks import Deck
from bimnsr.design.floors.diaphragm_needs import InPlane
from bimnsr.design.floors.reinforcing.cuts import Stated
from bimnsr.design.floors.reinforcing.room import Room, any_overlap, boxes_of
from bimnsr.design.floors.reinforcing.slabs import reinforce_slabs
from bimnsr.design.floors.slab_demands import slab_demands
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.model.meshes import WeldedMesh
from bimnsr.settings import Settings

Steel = tuple[list[Bar], list[WeldedMesh]]

LAST_TRIED = 2
BOX_AS_BYTES = np.dtype((np.void, 6 * np.dtype(float).itemsize))


@dataclass(frozen=True, eq=False)
class _Design:
    """`passed` are the boxes of the steel that was in the deck before its own."""

    deck: Deck
    steel: Steel
    passed: set[bytes]

    @cached_property
    def _own(self) -> Array:
        return boxes_of(self.deck, self.steel[0])

    def clears(self, boxes: set[bytes]) -> bool:
        """Whether its bars pass other steel too."""
        new = np.frombuffer(b"".join(boxes - self.passed)).reshape(-1, 6)
        return not (len(new) and any_overlap(new, self._own))


class SolidDecks:
    def __init__(
        self, settings: Settings, needs: Mapping[str, InPlane], analysis: Analysis | None, stated: Stated
    ) -> None:
        self._settings, self._needs, self._analysis, self._stated = settings, needs, analysis, stated
        self._known: dict[Hashable, list[_Design]] = defaultdict(list)

    def reinforced(self, deck: Deck, room: Room) -> Steel:
        """The sway of a slab on columns is its own, so none of those is like another."""
        needs = tuple(self._needs.get(panel.slab.id) for panel in deck.panels)
        alike = self._known[deck if deck.strips else (*slab_demands(deck).values(), deck.turn.tobytes(), needs)]
        boxes = _as_set(room.boxes)
        design = next((design for design in alike[::-1][:LAST_TRIED] if design.clears(boxes)), None)
        if design is None:
            steel = reinforce_slabs(deck, room, self._settings, self._needs, self._analysis, self._stated)
            design = _Design(deck, steel, boxes)
            alike.append(design)
        return _moved(design.deck, design.steel, deck)


def _as_set(boxes: Array) -> set[bytes]:
    """To a tenth of a millimetre. Adding zero makes −0 equal to 0."""
    return set(map(bytes, (boxes.round(1) + 0.0).ravel().view(BOX_AS_BYTES).tolist()))


def _moved(source: Deck, steel: Steel, deck: Deck) -> Steel:
    hosts = {old.slab.id: new.slab.id for old, new in zip(source.panels, deck.panels, strict=True)}
    rise, (bars, meshes) = deck.slab.elevation - source.slab.elevation, steel
    return (
        [replace(bar, host=hosts[bar.host], points=tuple((x, y, z + rise) for x, y, z in bar.points)) for bar in bars],
        [replace(mesh, host=hosts[mesh.host], elevation=mesh.elevation + rise) for mesh in meshes],
    )
