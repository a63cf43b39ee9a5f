"""The stacked plans as parts: each thing that a plan shows, at the elevations of its floor."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely

from bimnsr.catalogue import Message
from bimnsr.importers.dxf import labels
from bimnsr.importers.dxf.beams import Beam
from bimnsr.importers.dxf.columns import Column
from bimnsr.importers.dxf.outlines import SLOPPY, outline_of, tidy
from bimnsr.importers.dxf.plan import Plan
from bimnsr.importers.dxf.storeys import Floor, Stack
from bimnsr.importers.dxf.walls import LINE_THICKNESS, PlanWall
from bimnsr.importers.parts import Pad, Parts, Plate, Stick, Void
from bimnsr.model.building import GridAxis, Level
from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.loads import FloorUse, Zone
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.members import MemberKind
from bimnsr.model.stairs import Stair
from bimnsr.model.underlays import Underlay
from bimnsr.model.walls import Wall, WallOpening

SILL, HEAD, PARAPET = 900.0, 2100.0, 1000.0
STAIR_THICKNESS = 260.0  # on plan: a 150 mm waist at 30°, and half of a 175 mm riser
STAIR_REACH = 1500.0
MAX_UNDERLAY_LINES = 20_000


class Assembly:
    """Collects the parts floor by floor, with what has to be said of them."""

    def __init__(self, stack: Stack) -> None:
        self.floors, self.z, self.layouts = stack.floors, stack.elevations, stack.layouts
        self.findings = list(stack.findings)
        self.plans = list(dict.fromkeys([*(plan for floor in self.floors for plan in floor.plans), *self.layouts]))

    def parts(self, name: str) -> Parts:
        self._say_storeys()
        grounded = [slab.area.source for plan in self.floors[0].decks for slab in plan.slabs[0]]
        self._say(warning("drawing.slab_on_base", base=self.z[0] / 1000), grounded)
        self._say(warning("drawing.stair_unused"), [line for plan in self.plans for line in plan.unused_stair_lines])
        above = range(1, len(self.floors))
        sticks = [stick for index in above for stick in self._columns(index)]
        sticks += [stick for index in range(len(self.floors)) for stick in self._beams(index)]
        walls = [wall for index in range(len(self.floors)) for wall in self._walls(index)]
        stairs = [stair for index in above for stair in self._stairs(index)]
        return Parts(
            name=name,
            levels=self._levels(),
            axes=self._axes(),
            sticks=tuple(sorted(sticks, key=lambda stick: (stick.end[2], stick.kind, stick.start, stick.end))),
            plates=tuple(plate for index in above for plate in self._plates(index)),
            voids=tuple(void for index in above for void in self._voids(index)),
            pads=tuple(self._pads()),
            walls=tuple(replace(wall, id=f"M{count}") for count, wall in enumerate(walls, 1)),
            stairs=tuple(replace(stair, id=f"E{count}") for count, stair in enumerate(stairs, 1)),
            zones=tuple(zone for index in above for zone in self._zones(index)),
            underlays=tuple(self._underlay(index) for index in range(len(self.floors))),
            findings=grouped(self.findings),
        )

    def _levels(self) -> tuple[Level, ...]:
        names = [floor.name for floor in self.floors]
        return tuple(
            Level(name if name and names.count(name) == 1 else labels.elevation_name(z), z)
            for name, z in zip(names, self.z, strict=True)
        )

    def _say(self, finding: Finding, sources: Sequence[str]) -> None:
        if sources:
            self.findings.append(finding.about(source_ids=sources))

    def _column_plan(self, index: int) -> Plan | None:
        """The plan that shows the columns under a floor; failing that, the nearest below, and then above."""
        floor, below = self.floors[index], self.floors[index - 1]
        own = [plan for plan in floor.decks if plan.is_framed] + below.standing + floor.decks
        lower = [plan for other in reversed(self.floors[:index]) for plan in reversed(other.plans)]
        return next((plan for plan in [*own, *self.layouts, *lower, *self.plans] if plan.columns), None)

    def _say_storeys(self) -> None:
        """Which plans each storey came from, with like storeys in one finding."""

        def sources(index: int) -> tuple[Plan | None, ...]:
            return self._column_plan(index), self._beam_plan(index), self._wall_plan(index - 1)

        for plans, run in groupby(range(1, len(self.floors)), key=sources):
            storeys = list(run)
            columns, beams, walls = (plan.name if plan else Message("drawing.no_plan") for plan in plans)
            bottom, top = self.z[storeys[0] - 1] / 1000, self.z[storeys[-1]] / 1000
            self.findings.append(
                info("drawing.storey", bottom=bottom, top=top, columns=columns, beams=beams, walls=walls)
            )

    def _columns(self, index: int) -> Iterator[Stick]:
        plan = self._column_plan(index)
        floor, below = self.floors[index], self.floors[index - 1]
        if plan is None:
            return
        if plan not in (*floor.decks, *below.standing, *self.layouts):
            self.findings.append(warning("drawing.columns_borrowed", top=self.z[index] / 1000, plan=plan.name))
        columns = self._founded(plan) if index == 1 else plan.columns
        self._say(warning("drawing.column_shape"), [column.source for column in columns if not column.exact])
        self._say(warning("drawing.column_stray"), [column.source for column in plan.strays])
        self._say(warning("drawing.column_layer_unused"), plan.column_layer.unused)
        for column in columns:
            name = self._column_name(plan, column)
            ends = ((*column.centre, self.z[index - 1]), (*column.centre, self.z[index]))
            material = plan.vocabulary.material(plan.layer_of[column.source])
            yield Stick(
                "column", *ends, column.section, column.rotation, material=material, name=name, source_id=column.source
            )

    def _founded(self, plan: Plan) -> Sequence[Column]:
        """A column that the foundation plan lacks, and that goes on upward, starts on the first floor."""
        ground = next((other for other in self.floors[0].footings if other.columns and other is not plan), None)
        if ground is None:
            return plan.columns
        self._say(warning("drawing.column_only_founded"), [c.source for c in ground.columns if not plan.shows(c)])
        upper = self._column_plan(2) if len(self.floors) > 2 else None
        pads = shapely.union_all([footing.area.polygon for footing in ground.footings])
        absent = [c for c in plan.columns if not ground.shows(c) and not pads.intersects(c.polygon)]
        planted = [c for c in absent if upper and upper is not plan and upper.shows(c) and plan.is_framed]
        self._say(warning("drawing.column_planted"), [column.source for column in planted])
        return [column for column in plan.columns if column not in planted]

    def _column_name(self, plan: Plan, column: Column) -> str:
        label = plan.column_labels.get(column)
        drawn = sorted((column.section.b, column.section.h))
        if label and len(label.sizes) == 2 and math.dist(sorted(label.sizes), drawn) > SLOPPY:
            self._say(warning("drawing.column_label_disputed"), [column.source])
        return label.mark if label else ""

    def _beam_plan(self, index: int) -> Plan | None:
        """The few beams of an architect's plan are overhead."""
        shown = [plan for plan in self.floors[index].decks if plan.beam_strips]
        if index == 0:
            shown += [plan for plan in self.floors[0].footings if plan.beam_strips]
        elif not shown:
            standing = self.floors[index - 1].standing
            shown = [plan for plan in standing if plan.beam_strips and plan not in self.floors[index - 1].footings]
        for other in shown[1:]:
            self.findings.append(warning("drawing.beams_twice", used=shown[0].name, skipped=other.name))
        return shown[0] if shown else None

    def _beams(self, index: int) -> Iterator[Stick]:
        plan = self._beam_plan(index)
        beams, findings = plan.beams if plan else ([], [])
        if index == 0:
            shown = next((plan for plan in [*self.floors[0].plans, *self.plans] if plan.tie_beams[0]), None)
            beams, findings = (
                (beams + shown.tie_beams[0], findings + shown.tie_beams[1]) if shown else (beams, findings)
            )
        self.findings += findings
        for beam in beams:
            stick = _beam("beam" if index else "tie_beam", beam, self.z[index])
            yield replace(stick, material=self.plans[0].vocabulary.material(beam.strip.layer))

    def _slab_plans(self, index: int) -> list[Plan]:
        """The plans that draw a floor's slab. One that is its own ceiling draws the slab overhead instead."""
        floor, below = self.floors[index], self.floors[index - 1]
        own = floor.decks + [plan for plan in floor.standing if not plan.is_framed]
        if not own and len({plan for other in self.floors for plan in other.decks + other.standing}) == 1:
            return below.standing
        return own

    def _plates(self, index: int) -> Iterator[Plate]:
        for plan in [plan for plan in self._slab_plans(index) if plan.slabs[0]][:1]:
            slabs, findings = plan.slabs
            self.findings += findings
            for slab in sorted(slabs, key=lambda slab: tidy(slab.area.polygon.bounds[:2])):
                outline = outline_of(slab.area.polygon)
                yield Plate(outline, self.z[index], slab.thickness, slab.system, source_id=slab.area.source)

    def _voids(self, index: int) -> list[Void]:
        areas = next((plan.voids for plan in self._slab_plans(index) if plan.voids), [])
        voids = [Void(outline_of(area.polygon), self.z[index], area.source) for area in areas]
        return sorted(voids, key=lambda void: void.outline.outer)

    def _zones(self, index: int) -> list[Zone]:
        floor = self.floors[index]
        shown = floor.standing + [plan for plan in floor.decks if plan not in self.floors[index - 1].standing]
        rooms = next((plan.rooms for plan in shown if plan.rooms), [])
        for room in rooms:
            self._say(info("drawing.rooms", use=room.use), [room.area.source])
        zones = [
            Zone(outline_of(room.area.polygon), self.z[index], FloorUse(room.use), room.name, room.area.source)
            for room in rooms
        ]
        return sorted(zones, key=lambda zone: zone.outline.outer)

    def _stairs(self, index: int) -> Iterator[Stair]:
        """The stairs that climb to a floor. None climbs to a roof that no plan shows, unless it is the only floor."""
        floor, below = self.floors[index], self.floors[index - 1]
        is_roof = index == len(self.floors) - 1 and index > 1
        shown = (
            [plan for plan in floor.decks if plan not in below.standing] if is_roof else floor.decks + below.standing
        )
        for plan in [plan for plan in shown if plan.stairs][:1]:
            within = shapely.MultiPoint(plan.centres).convex_hull if len(plan.columns) > 2 else plan.extent
            for area in sorted(plan.stairs, key=lambda area: tidy(area.polygon.bounds[:2])):
                if within.distance(area.polygon.centroid) > STAIR_REACH:
                    self._say(warning("drawing.stair_outside"), [area.source])
                    continue
                self._say(warning("drawing.stair_weight", thickness=STAIR_THICKNESS), [area.source])
                weight = round(area.polygon.area * STAIR_THICKNESS * CONCRETE_WEIGHT)
                yield Stair(
                    "", outline_of(area.polygon), self.z[index - 1], self.z[index], weight, source_id=area.source
                )

    def _pads(self) -> list[Pad]:
        footings = next((plan.footings for plan in [*self.floors[0].plans, *self.plans] if plan.footings), [])
        pads = [
            Pad(outline_of(pad.area.polygon), self.z[0], pad.thickness, name=pad.name, source_id=pad.area.source)
            for pad in footings
        ]
        return sorted(pads, key=lambda pad: pad.outline.outer)

    def _wall_plan(self, index: int) -> Plan | None:
        """The plan that shows the walls standing on a floor. Walls drawn by their faces prevail over a diagram."""
        floor = self.floors[index]
        overhead = self.floors[index - 1].standing if index else []
        shown = floor.standing + [plan for plan in floor.decks if plan not in overhead] + floor.footings
        return min((plan for plan in shown if plan.walls), key=lambda plan: plan.walls[0].assumed, default=None)

    def _walls(self, index: int) -> list[Wall]:
        bottom, is_roof = self.z[index], index == len(self.floors) - 1
        top = bottom + PARAPET if is_roof else self.z[index + 1]
        plan = self._wall_plan(index)
        walls = list(plan.walls) if plan else []
        if is_roof:
            self._say(warning("drawing.parapets", height=PARAPET / 1000), [wall.strip.source for wall in walls])
        else:
            shown = self.floors[index + 1].decks + self.floors[index].standing
            walls += next((plan.structural_walls for plan in shown if plan.structural_walls), [])
        self._say(info("drawing.walls_masonry"), [wall.strip.source for wall in walls if not wall.structural])
        self._say(warning("drawing.walls_concrete"), [w.strip.source for w in walls if w.material == "concrete"])
        self._say(warning("drawing.wall_lines", thickness=LINE_THICKNESS), [w.strip.source for w in walls if w.assumed])
        self._say(
            info("drawing.openings", sill=SILL / 1000, head=HEAD / 1000), [w.strip.source for w in walls if w.gaps]
        )
        return sorted((_wall(wall, bottom, top) for wall in walls), key=lambda wall: (wall.start, wall.end))

    def _axes(self) -> tuple[GridAxis, ...]:
        named: dict[str, GridAxis] = {}
        for axis in sorted((axis for plan in self.plans for axis in plan.axes if axis.name), key=_axis_order):
            named.setdefault(axis.name, axis)
        return tuple(named.values())

    def _underlay(self, index: int) -> Underlay:
        floor: Floor = self.floors[index]
        plans = floor.plans or self.floors[index - 1].standing
        shapes = []
        for plan in plans:
            low, high = np.array(plan.extent.bounds).reshape(2, 2) + np.array([[-1.0], [1.0]]) * 4 * STAIR_REACH
            shapes += [
                s
                for s in plan.drawing.shapes
                if s.role != "ignore" and (s.role or ((s.plan >= low) & (s.plan <= high)).all())
            ]
        shapes.sort(key=lambda shape: shape.role is None)
        lines = (tuple(map(tuple, shape.plan.round().tolist())) for shape in shapes[:MAX_UNDERLAY_LINES])
        return Underlay(self.z[index], tuple(sorted(lines)))


def grouped(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """Findings that say the same are one, with all their sources."""
    same: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        same.setdefault((finding.id, finding.message.text()), []).append(finding)
    return tuple(
        first.about(source_ids=sorted(source for other in (first, *rest) for source in other.source_ids))
        for first, *rest in same.values()
    )


def _axis_order(axis: GridAxis) -> tuple[int, str, float]:
    return len(axis.name), axis.name, -math.dist(axis.start, axis.end)


def _beam(kind: MemberKind, beam: Beam, z: float) -> Stick:
    start, end = sorted([tidy(beam.strip.start), tidy(beam.strip.end)])
    return Stick(kind, (*start, z), (*end, z), beam.section, hangs=True, name=beam.name, source_id=beam.strip.source)


def _wall(wall: PlanWall, bottom: float, top: float) -> Wall:
    strip = wall.strip
    openings = tuple(
        WallOpening(round(gap.start, 1), round(gap.end, 1), bottom + SILL * gap.window, min(bottom + HEAD, top))
        for gap in wall.gaps
    )
    ends = tidy(strip.start), tidy(strip.end)
    return Wall("", *ends, bottom, top, strip.width, wall.material, wall.structural, openings, source_id=strip.source)
