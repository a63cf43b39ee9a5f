"""Walls, stairs, and the point, line and patch loads that the engineer places."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from bimnsr.analysis.gravity.layout import SAME_FLOOR
from bimnsr.analysis.gravity.ledger import Ledger
from bimnsr.analysis.gravity.placing import Placed, Placer
from bimnsr.analysis.gravity.plane import areal
from bimnsr.analysis.gravity.stair_loads import seat_loads
from bimnsr.analysis.gravity.wall_weight import face_weight, wall_weight
from bimnsr.model.building import Building
from bimnsr.model.findings import info, warning
from bimnsr.model.loads import GravityCase, LineLoad, Load, PatchLoad, PointLoad
from bimnsr.model.stairs import Stair
from bimnsr.model.take_off import LoadSource
from bimnsr.model.units import KN
from bimnsr.model.wall_tops import carriers
from bimnsr.model.walls import Wall

DEEPEST_BEAM = 1000.0  # a wall that stops this far under a floor is held by it
MOST_NAMES = 12


class PlacedLoads:
    """Loads them into a ledger. `report` then says what found nothing under it, and what stands on the ground."""

    def __init__(self, building: Building, ledger: Ledger) -> None:
        self._building, self._ledger = building, ledger
        self._placer = Placer(building, ledger.layout)
        self._astray: list[tuple[str, str, float]] = []
        self._on_ground: list[tuple[str, str, float]] = []

    def add_loads(self, live_in_mass: float) -> None:
        for load in self._building.loads:
            placed, intensity, elevation = self._place(load)
            in_mass = {"D": 1.0, "F": 1.0, "L": live_in_mass}.get(load.case, 0.0) if intensity > 0 else 0.0
            self._add(placed, load.case, "placed", intensity, elevation, in_mass)
            self._track(placed, intensity, load.name or load.case, load.source_id)

    def add_stairs(self, live: float) -> None:
        """A stair bears on its seats. Half of one that has none rests on the floor at each of its ends."""
        for stair in self._building.stairs:
            if stair.runs:
                self._add_seated(stair)
                continue
            figure = areal(stair.outline.polygon)
            for elevation in () if figure.is_empty else (stair.bottom, stair.top):
                placed = self._placer.patch(figure, elevation)
                dead = (stair.weight / figure.area + (stair.finishes or 0.0)) / 2
                self._add(placed, "D", "stairs", dead, elevation, in_mass=1.0)
                self._add(placed, "L", "stairs", (live if stair.live is None else stair.live) / 2, elevation)
                self._track(placed, dead, stair.name or stair.id, stair.source_id)

    def add_walls(self, masonry: float | None) -> dict[str, float]:
        """Returns the weight of the partitions and façades on each level."""
        partitions: dict[str, float] = defaultdict(float)
        walls = [wall for wall in self._building.walls if not wall.structural and wall.length >= 1.0]
        for wall in walls:
            for bottom, top in self._storeys_of(wall):
                weight = wall_weight(wall, bottom, top, face_weight(wall, masonry))
                partitions[self._building.level_near(bottom).name] += self._add_wall(wall, bottom, top, weight)
        if masonry is None and any(wall.material == "masonry" for wall in walls):
            self._ledger.findings.append(info("gravity.masonry_weight"))
        return partitions

    def report(self) -> None:
        kinds = ((warning, "gravity.astray", self._astray), (info, "gravity.on_ground", self._on_ground))
        for finding, message, cases in kinds:
            if cases:
                names, sources, forces = zip(*cases, strict=True)
                distinct = list(dict.fromkeys(names))
                listed = ", ".join(distinct[:MOST_NAMES]) + (", …" if len(distinct) > MOST_NAMES else "")
                said = finding(message, force=KN.of(sum(forces)), names=listed)
                self._ledger.findings.append(said.about(source_ids=sources))

    def _add_seated(self, stair: Stair) -> None:
        """What bears on a footing of the stair's own does not reach the frame."""
        elevations = {member.id: member.start[2] for member in carriers(self._building)}
        for load in seat_loads(stair):
            start, end = ((*point, elevations[load.beam]) for point in load.line)
            placed, length = self._placer.line(start, end), math.dist(start, end)
            self._add(placed, "D", "stairs", load.dead / length, start[2])
            self._add(placed, "L", "stairs", load.live / length, start[2])
            for parcel in placed.parcels:
                self._ledger.weigh(parcel, load.moving / length)
            self._track(placed, load.dead / length, stair.name or stair.id, stair.source_id)

    def _place(self, load: Load) -> tuple[Placed, float, float]:
        match load:
            case PointLoad():
                return self._placer.point(load.at), load.force, load.at[2]
            case LineLoad():
                return self._placer.line(load.start, load.end), load.intensity, (load.start[2] + load.end[2]) / 2
            case PatchLoad():
                return self._placer.patch(areal(load.outline.polygon), load.elevation), load.pressure, load.elevation

    def _storeys_of(self, wall: Wall) -> Iterator[tuple[float, float]]:
        """A wall that passes through floors rests on each of them that reaches most of it."""
        passed = (level.elevation for level in self._building.levels)
        floors = [z for z in passed if wall.bottom + SAME_FLOOR < z < wall.top - 1.0]
        held = [z for z in floors if self._wall_at(wall, z, rescue=False).size > math.dist(wall.start, wall.end) / 2]
        return pairwise([wall.bottom, *held, max(wall.top, wall.bottom)])

    def _add_wall(self, wall: Wall, bottom: float, top: float, weight: float) -> float:
        """The weight bears on the floor below. Half of the mass moves with the floor above, where that holds it."""
        length = math.dist(wall.start, wall.end)
        placed = self._wall_at(wall, bottom)
        levels = (level.elevation for level in self._building.levels)
        above = [z for z in levels if -SAME_FLOOR <= z - top <= DEEPEST_BEAM and z > bottom + SAME_FLOOR]
        held = self._wall_at(wall, above[0], rescue=False) if above else Placed()
        for parcel in held.parcels:
            self._ledger.weigh(parcel, weight / 2)
        self._add(placed, "D", "walls", weight, bottom, in_mass=1 - held.size / length / 2)
        self._track(placed, weight, wall.name or wall.id, wall.source_id)
        return weight * placed.size

    def _wall_at(self, wall: Wall, elevation: float, rescue: bool = True) -> Placed:
        return self._placer.line((*wall.start, elevation), (*wall.end, elevation), rescue)

    def _add(
        self, placed: Placed, case: GravityCase, source: LoadSource, intensity: float, z: float, in_mass: float = 0.0
    ) -> None:
        for parcel in placed.parcels:
            self._ledger.load(case, parcel, intensity)
            self._ledger.weigh(parcel, in_mass * intensity)
        self._ledger.note(self._building.level_near(z).name, case, source, intensity * placed.size)

    def _track(self, placed: Placed, intensity: float, name: str, source_id: str) -> None:
        for size, cases in ((placed.astray, self._astray), (placed.on_ground, self._on_ground)):
            if abs(size * intensity) > 1.0:
                cases.append((name, source_id, abs(size * intensity)))
