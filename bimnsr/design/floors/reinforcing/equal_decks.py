"""Solid decks that are alike in their panels, their loads and the steel already in them, reinforced once."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

from bimnsr.design.floors.decks import Deck
from bimnsr.design.floors.diaphragm_needs import InPlane
from bimnsr.design.floors.reinforcing.room import Room
from bimnsr.design.floors.reinforcing.slabs import reinforce_slabs
from bimnsr.design.floors.slab_demands import slab_demands
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.meshes import WeldedMesh
from bimnsr.settings import Settings

Steel = tuple[list[Bar], list[WeldedMesh]]


class SolidDecks:
    def __init__(self, settings: Settings, needs: Mapping[str, InPlane], analysis: Analysis | None) -> None:
        self._settings, self._needs, self._analysis = settings, needs, analysis
        self._known: dict[Hashable, tuple[Deck, Steel]] = {}

    def reinforced(self, deck: Deck, room: Room) -> Steel:
        """The sway of a slab on columns is its own, so none of those is like another."""
        needs = tuple(self._needs.get(panel.slab.id) for panel in deck.panels)
        key = deck if deck.strips else (*slab_demands(deck).values(), deck.turn.tobytes(), needs, room.signature)
        if key not in self._known:
            self._known[key] = deck, reinforce_slabs(deck, room, self._settings, self._needs, self._analysis)
        return _moved(*self._known[key], deck)


def _moved(source: Deck, steel: Steel, deck: Deck) -> Steel:
    hosts = {old.slab.id: new.slab.id for old, new in zip(source.panels, deck.panels, strict=True)}
    rise, (bars, meshes) = deck.slab.elevation - source.slab.elevation, steel
    return (
        [replace(bar, host=hosts[bar.host], points=tuple((x, y, z + rise) for x, y, z in bar.points)) for bar in bars],
        [replace(mesh, host=hosts[mesh.host], elevation=mesh.elevation + rise) for mesh in meshes],
    )
