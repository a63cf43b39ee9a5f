"""The decks of a building, with the loads that stand on them."""

from bimnsr.analysis.floors.decks import Deck, decks_of
from bimnsr.analysis.gravity import slab_loads
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import cast_slabs
from bimnsr.settings import Settings


def decks(building: Building, settings: Settings) -> list[Deck]:
    return decks_of(building, settings, *slab_loads(building, settings)) if cast_slabs(building) else []
