"""The checks of one panel, from its bars, the concrete around it and what acts on it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from bimnsr.design.non_structural.actions import MODULE
from bimnsr.design.non_structural.placed import Cell, PanelSteel, Rod, panel_steel
from bimnsr.design.non_structural.surroundings import Socket, Surroundings
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check, governing
from bimnsr.model.masonry import TOP_JOINT, Action, Panel
from bimnsr.model.units import KN, KN_M, KN_M_PER_M, KN_PER_M, KPA, MM, MM2, MPA, NONE, M, Unit
from bimnsr.nsr10 import masonry_steel, masonry_strength
from bimnsr.nsr10 import non_structural as code
from bimnsr.nsr10 import non_structural_anchors as anchors
from bimnsr.nsr10.development import tension_length
from bimnsr.nsr10.gravity_loads import WINDOW
from bimnsr.nsr10.masonry import effective_thickness

LARGEST_SLENDERNESS = 30.0  # where the first branch of D.5.5-2 ends: the regulation sets no limit for these walls
RULES = masonry_steel.RULES["reinforced"]
LEAST_BEARING = 100.0
DOWEL_IN_THE_WALL = 100.0
DEAD_LOAD_FACTOR = 1.4
DEEP_LINTEL = 0.6  # of its span, the most that a lintel's depth counts for

Inputs = dict[str, tuple[float, Unit]]


def slenderness(panel: Panel) -> float:
    """h'/t (D.5.4.3), along the way that it spans."""
    spans = {"held": panel.height, "free": 2 * panel.height, "spanning": panel.length}
    return spans[panel.support] / panel.wall.thickness


@dataclass(frozen=True, slots=True)
class Strip:
    """What one cell carries: its own `width`, and loads per height. Its anchors are `spacing` from the next."""

    cell: Cell
    width: float
    spacing: float
    seismic: float
    wind: float


@dataclass(frozen=True)
class Judge:
    """`deep` says that anchors must be those of A.9.4.9.2."""

    panel: Panel
    action: Action
    around: Surroundings
    fm: float
    deep: bool

    def checks(self, bars: Sequence[Bar]) -> tuple[Check, ...]:
        return governing(self._every(bars))

    def first_failing(self, bars: Sequence[Bar]) -> Check | None:
        return next((check for check in self._every(bars) if not check.ok), None)

    def _every(self, bars: Sequence[Bar]) -> Iterator[Check]:
        panel, steel = self.panel, panel_steel(self.panel, bars)
        yield self._check("slenderness", "A.9.5.7", slenderness(panel), LARGEST_SLENDERNESS, NONE)
        yield self._check("gap", "A.9.4.1", self.action.drift, panel.gap, MM)
        yield from self._spanning(steel) if panel.support == "spanning" else self._standing(steel)

    @property
    def _largest_spacing(self) -> tuple[str, float]:
        return "D.7.3.2", RULES.vertical_spacing

    @property
    def _pressure(self) -> float:
        return max(self.action.seismic, self.action.wind)

    @property
    def _loading(self) -> Inputs:
        a = self.action
        factors = {"ax": (a.ax, NONE), "ap": (a.ap, NONE), "Rp": (a.rp, NONE), "k": (a.coefficient, NONE)}
        return factors | {"w": (a.weight, KPA), "Fp": (a.seismic, KPA), "W": (a.wind, KPA)}

    def _check(
        self, name: str, clause: str, demand: float, capacity: float, unit: Unit, **inputs: tuple[float, Unit]
    ) -> Check:
        loaded = unit in (KN, KN_M, KN_M_PER_M)
        case = ("Viento" if self.action.wind > self.action.seismic else "Fp") if loaded else ""
        return Check(f"partition.{name}", self.panel.id, clause, demand, capacity, unit, inputs, case)

    def _standing(self, steel: PanelSteel) -> Iterator[Check]:
        panel, places = self.panel, [cell.vertical.at for cell in steel.cells]
        between = max((b - a for a, b in pairwise(places)), default=0.0)
        overhang = max(places[0] - panel.near, panel.far - places[-1]) if places else panel.length
        span = max(between, 2 * overhang)
        clause, limit = self._largest_spacing
        yield self._check("spacing", clause, span, limit if places else 0.0, MM)
        strips = list(self._strips(steel.cells))
        if strips and panel.support == "free":
            yield self._on_the_floor(strips)
        if span > 2 * MODULE:
            yield self._between_cells(steel, span)
        for strip in strips:
            yield from self._of_the_strip(strip)
            yield from self._at_the_foot(strip)
            yield from self._at_the_top(strip) if panel.support == "held" else ()

    def _on_the_floor(self, strips: Sequence[Strip]) -> Check:
        """The floor's bars were chosen without this moment, so its concrete must take it alone."""
        panel = self.panel
        moment = sum(max(s.seismic, s.wind) * (s.cell.top - panel.bottom) ** 2 / 2 for s in strips) / panel.length
        places = panel.wall.axes.to_outer([(0.0, strip.cell.vertical.at, 0.0) for strip in strips])[:, :2]
        strength = min(self.around.floor_moment(place, panel.bottom) for place in places)
        return self._check("floor_moment", "A.9.4.5", moment, strength, KN_M_PER_M, **self._loading)

    def _strips(self, cells: Sequence[Cell]) -> Iterator[Strip]:
        """The cells within the effective width of an opening share what it leaves them."""
        panel, action, places = self.panel, self.action, [cell.vertical.at for cell in cells]
        edges = [panel.near, *((a + b) / 2 for a, b in pairwise(places)), panel.far]
        reach = masonry_strength.WIDTH_IN_THICKNESSES * panel.wall.thickness
        for index, (cell, (near, far)) in enumerate(zip(cells, pairwise(edges), strict=False)):
            masonry, glazed = far - near, 0.0
            for flank, end in zip(panel.flanks, (0, -1), strict=True):
                sharing = [at for at in places if abs(at - places[end]) < reach]
                share = (places[index] in sharing) / len(sharing)
                masonry, glazed = masonry + share * flank.masonry, glazed + share * flank.glazed
            spacing = min((abs(at - places[index]) for i, at in enumerate(places) if i != index), default=math.inf)
            seismic = action.coefficient * (action.weight * masonry + WINDOW * glazed)
            yield Strip(cell, far - near, spacing, seismic, action.wind * (masonry + glazed))

    def _bending(self, rod: Rod, width: float, developed: float = 1.0) -> tuple[float, Inputs]:
        """Mn with no axial load, the weaker way. Steel beyond the limit of D.5.6.2 is not counted."""
        t, fy = self.panel.wall.thickness, rod.bar.fy
        b, d = min(width, masonry_strength.WIDTH_IN_THICKNESSES * t), max(t / 2 - abs(rod.offset), 0.0)
        area = min(developed * rod.bar.size.area, masonry_strength.ductile_area(b, d, self.fm, fy))
        a = masonry_strength.block_depth(area, fy, self.fm, b)
        inputs = {"As": (area, MM2), "fy": (fy, MPA), "fm": (self.fm, MPA), "b": (b, MM), "d": (d, MM), "a": (a, MM)}
        return area * fy * (d - a / 2), inputs

    def _lap(self, rod: Rod) -> float:
        clear = self.panel.wall.thickness / 2 - abs(rod.offset) - rod.db / 2
        return masonry_steel.development_length(rod.db, rod.bar.fy, self.fm, clear)

    def _of_the_strip(self, strip: Strip) -> Iterator[Check]:
        panel, cell, t = self.panel, strip.cell, self.panel.wall.thickness
        height, load, held = cell.top - panel.bottom, max(strip.seismic, strip.wind), panel.support == "held"
        rods = [cell.vertical] if held or not cell.starter else [cell.vertical, cell.starter]
        developed = min(height / (2 if held else 1) / self._lap(cell.vertical), 1.0)
        strength, inputs = min((self._bending(rod, strip.width, developed) for rod in rods), key=lambda found: found[0])
        inputs |= self._loading | {"q": (load, KN_PER_M), "h": (height, M)}
        moment, capacity = load * height**2 / (8 if held else 2), masonry_strength.PHI_OUT_OF_PLANE * strength
        yield self._check("flexure" if held else "cantilever", "A.9.5.7", moment, capacity, KN_M, **inputs)
        area = t * min(strip.width, MODULE)
        capacity = masonry_strength.PHI_SHEAR * masonry_strength.out_of_plane_shear(area, self.fm)
        shear = load * height / (2 if held else 1)
        yield self._check("shear", "D.5.7.4", shear, capacity, KN, Amv=(area, MM2), fm=(self.fm, MPA))
        if cell.starter is not cell.vertical:
            lap = cell.starter.end - cell.vertical.start if cell.starter else 0.0
            yield self._check("lap", "D.4.2.5.3", self._lap(cell.vertical), lap, MM)

    def _anchor_load(self, strip: Strip, factor: float) -> float:
        return code.anchor_load(strip.seismic, strip.wind, factor if self.panel.role == "facade" else 1.0)

    def _socket(self, rod: Rod | None, face: float, *, upward: bool) -> tuple[Socket | None, float]:
        if not rod:
            return None, 0.0
        embedment = rod.end - face if upward else face - rod.start
        axes = self.panel.wall.axes
        place, across = axes.to_outer((rod.offset, rod.at, 0.0))[:2], axes.basis[0, :2]
        return self.around.socket(place, across, face, embedment, upward=upward), embedment

    def _in_shear(self, name: str, strip: Strip, rod: Rod | None, socket: Socket | None, embedment: float) -> Check:
        height = strip.cell.top - self.panel.bottom
        shear = self._anchor_load(strip, code.BOLT) * height / (2 if self.panel.support == "held" else 1)
        clause = "A.9.4.10" if self.panel.role == "facade" else "A.9.4.5"
        if not rod or not socket:
            return self._check(name, clause, shear, 0.0, KN)
        where = socket.fc, (socket.edge, socket.ahead), strip.spacing, socket.depth
        strengths = anchors.shear_strengths(rod.db, rod.bar.size.area, rod.bar.fy, embedment, *where)
        inputs = {key: (value, KN) for key, value in zip(("Vsa", "Vcb", "Vcp"), strengths, strict=True)}
        inputs |= {"db": (rod.db, MM), "hef": (embedment, MM), "ca": (socket.edge, MM), "fc": (socket.fc, MPA)}
        return self._check(name, clause, shear, min(strengths), KN, **inputs)

    def _depth(self, rod: Rod | None, embedment: float) -> Iterator[Check]:
        if self.deep and rod:
            yield self._check("anchor_depth", "A.9.4.9.2", code.DEEP_ANCHOR * rod.db, embedment, MM, db=(rod.db, MM))

    def _at_the_foot(self, strip: Strip) -> Iterator[Check]:
        rod = strip.cell.starter
        socket, embedment = self._socket(rod, self.panel.bottom, upward=False)
        yield (shear := self._in_shear("foot_anchor", strip, rod, socket, embedment))
        yield from self._depth(rod, embedment)
        if self.panel.support == "held" or not rod or not socket:
            return
        _, inputs = self._bending(rod, strip.width)
        arm, fy = max(inputs["d"][0] - inputs["a"][0] / 2, 1.0), rod.bar.fy
        developed = embedment >= tension_length(rod.db, fy, socket.fc, min(socket.edge, strip.spacing / 2))
        load = self._anchor_load(strip, code.CONNECTOR if developed else code.BOLT)
        moment = load * (strip.cell.top - self.panel.bottom) ** 2 / 2
        if developed:
            strength = anchors.PHI_BENDING * rod.bar.size.area * fy
        else:
            where = socket.fc, socket.edge, strip.spacing
            strength = anchors.tension_strength(rod.db, rod.bar.size.area, fy, embedment, *where)
        given = {"Mu": (moment, KN_M), "z": (arm, MM), "hef": (embedment, MM), "ca": (socket.edge, MM)}
        yield (pull := self._check("anchor_tension", "C-D.5", moment / arm, strength, KN, **given))
        yield self._check("anchor_interaction", "C-D.7", anchors.combined(pull.ratio, shear.ratio), 1.0, NONE)

    def _at_the_top(self, strip: Strip) -> Iterator[Check]:
        cell, rod = strip.cell, strip.cell.dowel
        socket, embedment = self._socket(rod, cell.top, upward=True)
        yield self._in_shear("top_anchor", strip, rod, socket, embedment)
        if not rod:
            return
        yield from self._depth(rod, embedment)
        shear = self._anchor_load(strip, code.BOLT) * (cell.top - self.panel.bottom) / 2
        strength = anchors.dowel_strength(rod.db, rod.bar.fy, TOP_JOINT)
        inputs = {"db": (rod.db, MM), "fy": (rod.bar.fy, MPA), "e": (TOP_JOINT, MM)}
        yield self._check("dowel", "A.9.4.10", shear, strength, KN, **inputs)
        yield self._bursting(strip, rod)
        yield self._check("dowel_reach", "A.9.4.5", DOWEL_IN_THE_WALL, cell.top - TOP_JOINT - rod.start, MM)
        slide = min(abs(rod.at - bar.at) - (rod.db + bar.db) / 2 for bar in cell.cage or (cell.vertical,))
        yield self._check("slide", "A.9.5.5", self.action.drift, slide, MM)

    def _bursting(self, strip: Strip, dowel: Rod) -> Check:
        """The dowel pushes towards a face of the wall as an anchor does towards an edge."""
        panel, top = self.panel, strip.cell.top
        shear = self._anchor_load(strip, code.CONNECTOR) * (top - panel.bottom) / 2
        fc, edge = code.COLUMN_FC if panel.confined else self.fm, panel.wall.thickness / 2 - abs(dowel.offset)
        reach = max(top - TOP_JOINT - dowel.start, 0.0)
        nominal = anchors.edge_breakout(dowel.db, reach, fc, max(edge, 1.0), strip.spacing, top - panel.bottom)
        inputs = {"db": (dowel.db, MM), "ca": (edge, MM), "fc": (fc, MPA), "Vcb": (nominal, KN)}
        strength = anchors.SEISMIC * anchors.PHI_CONCRETE_SHEAR * nominal
        return self._check("dowel_breakout", "C-D.6.2", shear, strength, KN, **inputs)

    def _wire_strength(self, wires: Sequence[Rod]) -> float:
        """The Mn of the wires along one face, for the weaker face."""
        half, moments = self.panel.wall.thickness / 2, [0.0, 0.0]
        for wire in wires:
            area, fy = wire.bar.size.area, wire.bar.fy
            arm = half + abs(wire.offset) - masonry_strength.block_depth(area, fy, self.fm, MODULE) / 2
            moments[wire.offset > 0] += area * fy * arm
        return min(moments)

    def _between_cells(self, steel: PanelSteel, span: float) -> Check:
        """In the bay that has the least wire for its height."""
        panel, per_height = self.panel, []
        for near, far in pairwise([panel.near, *(cell.vertical.at for cell in steel.cells), panel.far]):
            if far - near > MODULE:
                middle = (near + far) / 2
                wires = [wire for wire in steel.wires if wire.start < middle < wire.end]
                per_height.append(self._wire_strength(wires) / (float(panel.top_at(middle)) - panel.bottom))
        capacity = masonry_strength.PHI_OUT_OF_PLANE * min(per_height, default=0.0)
        inputs = {"p": (self._pressure, KPA), "s": (span, M)}
        return self._check("between_cells", "A.9.5.7", self._pressure * span**2 / 8, capacity, KN_M_PER_M, **inputs)

    def _spanning(self, steel: PanelSteel) -> Iterator[Check]:
        """Half of each opening over it or under it leans on it too."""
        panel, action = self.panel, self.action

        def across(rods: Sequence[Rod], bearing: float) -> list[Rod]:
            return [rod for rod in rods if rod.start < panel.near - bearing and rod.end > panel.far + bearing]

        middle, span = (panel.near + panel.far) / 2, panel.length + LEAST_BEARING
        glazed = sum(o.top - o.bottom for o in panel.wall.openings if o.start < middle < o.end) / 2
        seismic = action.coefficient * (action.weight * panel.height + WINDOW * glazed)
        load, bars = max(seismic, action.wind * (panel.height + glazed)), across(steel.level_bars, LEAST_BEARING)
        developed = [min((rod.end - rod.start) / 2 / self._lap(rod), 1.0) for rod in bars]
        strength = sum(self._bending(rod, panel.height, share)[0] for rod, share in zip(bars, developed, strict=True))
        strength += self._wire_strength(across(steel.wires, LEAST_BEARING / 2))
        inputs = self._loading | {"q": (load, KN_PER_M), "L": (span, M), "Mn": (strength, KN_M)}
        capacity = masonry_strength.PHI_OUT_OF_PLANE * strength
        yield self._check("spanning", "A.9.5.7", load * span**2 / 8, capacity, KN_M, **inputs)
        if hangs(panel):
            weight = DEAD_LOAD_FACTOR * action.weight * panel.height
            strength = sum(self._upright(rod, share, span) for rod, share in zip(bars, developed, strict=True))
            inputs = {"q": (weight, KN_PER_M), "L": (span, M), "Mn": (strength, KN_M)}
            capacity = masonry_strength.PHI_FLEXURE * strength
            yield self._check("lintel", "D.5.6.2", weight * span**2 / 8, capacity, KN_M, **inputs)

    def _upright(self, rod: Rod, developed: float, span: float) -> float:
        """Mn in the plane of the wall, on the face shells alone."""
        lowest = min(top for _, top in self.panel.steps)
        d, b = min(lowest - TOP_JOINT - rod.at, DEEP_LINTEL * span), effective_thickness(self.panel.wall.thickness, 0.0)
        area = min(developed * rod.bar.size.area, masonry_strength.ductile_area(b, d, self.fm, rod.bar.fy))
        return max(area, 0.0) * rod.bar.fy * (d - masonry_strength.block_depth(area, rod.bar.fy, self.fm, b) / 2)


def hangs(panel: Panel) -> bool:
    """Whether there is an opening under it."""
    middle = (panel.near + panel.far) / 2
    return any(o.start < middle < o.end and abs(o.top - panel.bottom) < TOP_JOINT for o in panel.wall.openings)
