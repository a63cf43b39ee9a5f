"""The floors of a building, reinforced around the bars of its frame."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bimnsr.analysis.floors.decks import Deck
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.diaphragm_demands import diaphragm_sections
from bimnsr.design.floors.diaphragm_needs import InPlane, in_plane_needs
from bimnsr.design.floors.reinforcing.bands import BandReinforcer
from bimnsr.design.floors.reinforcing.cuts import Stated
from bimnsr.design.floors.reinforcing.equal_decks import SolidDecks
from bimnsr.design.floors.reinforcing.meshes import topping_meshes
from bimnsr.design.floors.reinforcing.rib_layout import joists_of
from bimnsr.design.floors.reinforcing.ribs import RibReinforcer
from bimnsr.design.floors.reinforcing.room import Room, room_of
from bimnsr.design.floors.verifying.beam_spare import BeamSpare
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import cast_slabs
from bimnsr.model.geometry import Array
from bimnsr.model.ribs import Joist
from bimnsr.settings import Settings

_BELOW, _ABOVE = np.array([1000.0, 1000.0, 400.0]), np.array([1000.0, 1000.0, 20.0])  # round a deck's own box


def reinforce(
    building: Building,
    settings: Settings,
    obstacles: Sequence[Bar],
    analysis: Analysis | None = None,
    stated: Stated | None = None,
) -> tuple[Building, tuple[Bar, ...]]:
    """The building with its ribs and its mesh, and the bars of its floors. With an `analysis`, as diaphragms too.

    `stated` bars of solid slabs are laid as they are, whether or not they pass.
    """
    needs = _needs(building, settings, obstacles, analysis) if analysis else {}
    found, solid = decks(building, settings), SolidDecks(settings, needs, analysis, stated or {})
    bounds, columns = _bounds(()), {column.id for column in building.columns}
    placed, joists = list(obstacles), list[Joist]()
    meshes = [mesh for mesh in building.meshes if mesh.upright]
    for deck in found:
        bounds = np.concatenate([bounds, _bounds(placed[len(bounds) :])])
        room = room_of(deck, [placed[index] for index in _near(deck, bounds)], columns)
        if deck.slab.ribbed:
            ribs = joists_of(deck, room, settings)
            placed += _rib_bars(deck, ribs, room, settings, analysis)
            meshes += topping_meshes(deck, ribs, needs)
            joists += ribs
        else:
            laid, mats = solid.reinforced(deck, room)
            placed += laid
            meshes += mats
    return replace(building, joists=tuple(joists), meshes=tuple(meshes)), tuple(placed[len(obstacles) :])


def _rib_bars(
    deck: Deck, ribs: Sequence[Joist], room: Room, settings: Settings, analysis: Analysis | None
) -> list[Bar]:
    """Bands have the first call on the room, and are chosen for the bars that the other ribs are likely to get."""
    bands: list[Bar] = []
    if any(rib.kind == "band" for rib in ribs):
        likely = RibReinforcer(deck, ribs, room.copy(), settings).bars()
        bands, _, room = BandReinforcer(deck, ribs, settings, analysis).reinforced(room, likely)
    return bands + RibReinforcer(deck, ribs, room, settings).bars()


def _needs(building: Building, settings: Settings, bars: Sequence[Bar], analysis: Analysis) -> dict[str, InPlane]:
    sections = list(diaphragm_sections(building, cast_slabs(building), analysis))
    return in_plane_needs(sections, BeamSpare(building, bars, analysis), settings) if sections else {}


def _bounds(bars: Sequence[Bar]) -> Array:
    """The least and the greatest corner of each set, shape (sets, 2, 3)."""
    if not bars:
        return np.empty((0, 2, 3))
    points = np.array([point for bar in bars for point in bar.points])
    firsts = np.cumsum([0, *(len(bar.points) for bar in bars[:-1])])
    sweeps = np.array([bar.step for bar in bars]) * np.array([[bar.count - 1] for bar in bars])
    low, high = np.minimum.reduceat(points, firsts), np.maximum.reduceat(points, firsts)
    return np.stack([low + np.minimum(sweeps, 0.0), high + np.maximum(sweeps, 0.0)], axis=1)


def _near(deck: Deck, bounds: Array) -> list[int]:
    x0, y0, x1, y1 = deck.figure.bounds
    deepest = max(panel.slab.thickness for panel in deck.panels)
    corners = np.array([deck.point(x, y, depth=z) for x in (x0, x1) for y in (y0, y1) for z in (0.0, deepest)])
    low, high = corners.min(axis=0) - _BELOW, corners.max(axis=0) + _ABOVE
    return [int(index) for index in np.flatnonzero(((bounds[:, 0] < high) & (bounds[:, 1] > low)).all(axis=1))]
