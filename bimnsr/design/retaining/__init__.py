"""Retaining walls. `designed` and `Loaded` size, reinforce and verify one wall with no building round it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bimnsr.design import foundations
from bimnsr.design.retaining.forces import stem_pressures
from bimnsr.design.retaining.on_rafts import raft_checks
from bimnsr.design.retaining.remarks import misplaced, remarks
from bimnsr.design.retaining.siting import UNHELD, Surroundings, at_corners, clear_of
from bimnsr.design.retaining.sizing import designed
from bimnsr.design.retaining.verifying import Loaded
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, InputError, error, warning
from bimnsr.model.loads import Thrust
from bimnsr.model.retaining import EarthDiagram, RetainingWall
from bimnsr.model.units import KN_PER_M
from bimnsr.settings import Settings

__all__ = ["Loaded", "designed", "diagrams", "laid_out", "reinforce", "verify"]

THRUST_MARGIN = 1.1  # the wall is sized again over the final footings, which moves its reactions a little
CORNER_GROWTH = 500.0  # by which larger columns may lengthen a wall that goes round them
LEAST_LENGTH = 600.0
OPEN_CORNER = 100.0


def laid_out(building: Building, settings: Settings) -> tuple[Building, tuple[Finding, ...]]:
    """The walls with a first size, and the thrusts of those that lean on floors."""
    if not building.retaining_walls:
        return building, ()
    around = Surroundings(building)
    walls = tuple(designed(_on_floors(wall, around, settings), settings)[0] for wall in building.retaining_walls)
    sited = [around.skirting(wall) if wall.props else wall for wall in walls]
    lengths = (at_corners(wall, sited).length for wall in sited)
    thrusts = tuple(
        each for w, length in zip(walls, lengths, strict=True) for each in _thrusts(Loaded(w, settings), length)
    )
    return replace(building, retaining_walls=walls, thrusts=building.thrusts + thrusts), ()


def reinforce(
    building: Building, analysis: Analysis, settings: Settings, placed: Sequence[Bar]
) -> tuple[Building, tuple[Bar, ...], tuple[Finding, ...]]:
    """The walls keep clear of the frame's concrete, and so of its bars."""
    if not building.retaining_walls:
        return building, (), ()
    around = Surroundings(building)
    sited = [around.skirting(wall) if wall.props else wall for wall in building.retaining_walls]
    sited = [designed(wall, settings, around.ground)[0] if wall.props else wall for wall in sited]
    walls, bars, findings = list[RetainingWall](), list[Bar](), list[Finding]()
    for whole in (at_corners(wall, sited) for wall in sited):
        wall = clear_of(whole, walls)
        if wall.length < LEAST_LENGTH:
            raise InputError("retaining.covered", wall=wall.id, source=wall.source_id)
        if (cut := whole.length - wall.length) > OPEN_CORNER:
            findings.append(error("retaining.open_corner", wall=wall.id, length=cut / 1000).about(members=[wall.id]))
        wall, own = designed(wall, settings, around.ground)
        walls.append(replace(wall, boards=around.boards(wall)))
        bars += own
    return replace(building, retaining_walls=tuple(walls)), tuple(bars), (*findings, *remarks(walls, settings))


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    if not building.retaining_walls:
        return Verdict()
    around, verdict = Surroundings(building), Verdict()
    for wall in building.retaining_walls:
        loaded = Loaded(wall, settings, around.ground(wall))
        checks = loaded.checks([bar for bar in bars if bar.host == wall.id])
        verdict += Verdict((*checks, *_floor_checks(loaded, building)), tuple(misplaced(wall, around)))
    return verdict + _on_rafts(around, bars, analysis, settings)


def diagrams(building: Building, settings: Settings) -> dict[str, EarthDiagram]:
    if not building.retaining_walls:
        return {}
    around, found = Surroundings(building), {}
    for wall in building.retaining_walls:
        stem, earth = Loaded(wall, settings, around.ground(wall)).forces.stem, stem_pressures(wall)
        series = stem.places, earth.static(stem.places), earth.seismic(stem.places), *stem.effects.moments.max(axis=1)
        found[wall.id] = EarthDiagram(earth.k, earth.increment, *(tuple(values.tolist()) for values in series))
    return found


def _on_rafts(around: Surroundings, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    carried = [(wall, seat) for wall in around.building.retaining_walls for seat in around.carrying(wall)]
    if not carried:
        return Verdict()
    under = {each.footing: each for each in foundations.soil_pressures(around.building, analysis, settings)}
    checks = (
        check
        for wall, seat in carried
        for check in raft_checks(wall, seat, bars, under.get(seat.footing.id), settings.soil)
    )
    said = warning("retaining.on_raft").about(members=dict.fromkeys(wall.id for wall, _ in carried))
    return Verdict(governing(checks), (said,))


def _on_floors(wall: RetainingWall, around: Surroundings, settings: Settings) -> RetainingWall:
    """A level with no floor all along the wall does not prop it."""
    held = replace(wall, props=tuple(z for z in wall.props if around.unheld(wall, z) <= UNHELD))
    if wall.props and held.props[-1:] != wall.props[-1:]:
        level, gap = around.building.level_near(wall.props[-1]), around.unheld(wall, wall.props[-1])
        raise InputError("retaining.unheld", source=wall.source_id, level=level.name, length=gap / 1000)
    if not held.strutted and "base_friction" not in settings.soil.model_fields_set:
        raise InputError("retaining.no_friction", source=wall.source_id)
    return held


def _reactions(loaded: Loaded, length: float) -> Iterator[tuple[float, float, float]]:
    """The elevation of each floor, and the static and seismic push of a `length` of wall, spread along its line."""
    if props := loaded.wall.props:
        spread = length / math.dist(loaded.wall.start, loaded.wall.end)
        static, seismic = (spread * pushes[-len(props) :] for pushes in (loaded.forces.static, loaded.forces.seismic))
        yield from zip(props, static.tolist(), seismic.tolist(), strict=True)


def _thrusts(loaded: Loaded, length: float) -> Iterator[Thrust]:
    """`length` is that of the wall round the frame as it is drawn."""
    wall = loaded.wall
    for z, *pushes in _reactions(loaded, length + CORNER_GROWTH if length > wall.length else wall.length):
        static, seismic = (THRUST_MARGIN * max(push, 0.0) for push in pushes)
        yield Thrust((*wall.start, z), (*wall.end, z), static, seismic, name=wall.id)


def _floor_checks(loaded: Loaded, building: Building) -> Iterator[Check]:
    """The frame must have been analysed for what the wall, as it is, gives to it."""
    own = [thrust for thrust in building.thrusts if thrust.name == loaded.wall.id]
    for z, static, seismic in _reactions(loaded, loaded.wall.length):
        taken = sum(thrust.static + thrust.seismic for thrust in own if thrust.start[2] == z)
        inputs = {"RH": (static, KN_PER_M), "RE": (seismic, KN_PER_M)}
        yield Check("retaining.floor_thrust", loaded.wall.id, "H.6.3", static + seismic, taken, KN_PER_M, inputs)
