"""Solid panels: flexure, least steel, spacing, anchorage, shear and deflection."""

from collections.abc import Iterator, Sequence

import numpy as np

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.design.floors.added_demands import LEVER, panel_demands
from bimnsr.design.floors.sections import strength
from bimnsr.design.floors.slab_demands import PanelDemand, Stations
from bimnsr.design.floors.slab_steel import Steel, deck_runs, steel_at
from bimnsr.design.floors.verifying.clear_spacing import clear_spacing
from bimnsr.design.floors.verifying.deflection import slab_deflection
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array, Mask, Point
from bimnsr.model.meshes import WeldedMesh
from bimnsr.model.units import KN_M_PER_M, KN_PER_M, KPA, MM, MM2_PER_M, MPA, NONE, M, Unit
from bimnsr.nsr10 import slabs as code
from bimnsr.nsr10.flexure import LEAST_TENSILE_STRAIN
from bimnsr.nsr10.shear import concrete_shear
from bimnsr.nsr10.strength_factors import SHEAR
from bimnsr.settings import Settings

Inputs = dict[str, tuple[float, Unit]]


def verify_slabs(
    deck: Deck, bars: Sequence[Bar], meshes: Sequence[WeldedMesh], settings: Settings, analysis: Analysis | None
) -> Iterator[Check]:
    """Of the panels that have some steel of their own."""
    lying = [deck_runs(deck, bars, direction) for direction in (0, 1)]
    for direction, each in enumerate(lying):
        yield from clear_spacing(deck, each, direction, settings.materials.aggregate)
    hosts = {bar.host for bar in bars} | {mesh.host for mesh in meshes}
    for panel, demand in panel_demands(deck, analysis).items():
        if panel.slab.id not in hosts:
            continue
        own = [mesh for mesh in meshes if mesh.host == panel.slab.id]
        steel = [
            [steel_at(deck, panel, demand.stations[k], k, top, lying[k], own) for top in (False, True)] for k in (0, 1)
        ]
        for direction, (below, above) in enumerate(steel):
            yield from Face(deck, panel, demand, direction, False, below).checks()
            yield from Face(deck, panel, demand, direction, True, above).checks()
            yield shear_check(
                deck, panel, demand.stations[direction], direction, np.where(above.present > 0, above.d, below.d)
            )
        yield from slab_deflection(
            deck, panel, demand, [_at_peak(demand, k, faces) for k, faces in enumerate(steel)], settings
        )


class Face:
    """The bottom or the top of a panel in one direction."""

    def __init__(self, deck: Deck, panel: Panel, demand: PanelDemand, direction: int, top: bool, steel: Steel) -> None:
        self._deck, self._slab, self._demand, self._direction = deck, panel.slab, demand, direction
        self._stations, self._top, self._steel = demand.stations[direction], top, steel
        self._moment = self._stations.moment(top)

    def checks(self) -> Iterator[Check]:
        needed = self._moment > 0 if self._top else self._stations.inner
        if needed.any():
            yield from self._flexure()
            yield self._least_steel(needed)
            yield self._spacing(needed)
        if not self._top and self._stations.inward.any():
            row = _worst((self._stations.inward != 0) / np.maximum(self._steel.embedment, 1.0))
            found = float(self._steel.embedment[row]) + 1.0  # stations lie half a millimetre off the face
            yield Check(
                "slab.embedment",
                self._slab.id,
                "C.13.3.3",
                code.EDGE_EMBEDMENT,
                round(found - 1),
                MM,
                place=self._at(row),
            )

    def spare_tension(self) -> float:
        """Per width, what its bending leaves: at the bottom in the span, or at the top where the slab goes on."""
        steel, rows = self._steel, self._stations.onward if self._top else self._stations.inner
        moments = strength(1.0, self._slab.concrete.fc, steel.fy, steel.developed, steel.present, steel.d).moment
        return max(float((moments - self._moment)[rows].min(initial=np.inf)) / (LEVER * self._slab.thickness), 0.0)

    def _flexure(self) -> Iterator[Check]:
        steel, fc = self._steel, self._slab.concrete.fc
        found = strength(1.0, fc, steel.fy, steel.developed, steel.present, steel.d)
        row = _worst(self._moment / np.maximum(found.moment, 1e-6))
        inputs: Inputs = {
            "As": (float(steel.developed[row]), MM2_PER_M),
            "fy": (steel.fy, MPA),
            "fc": (fc, MPA),
            "d": (float(steel.d[row]), MM),
            "a": (float(found.block[row]), MM),
            "phi": (float(found.phi[row]), NONE),
        }
        name, clause = ("slab.negative_moment" if self._top else "slab.positive_moment"), "C.13.5.1"
        if self._stations.tabled[self._top][row]:
            name, clause, inputs = f"{name}_tabled", "C.13.9.6", inputs | self._table_inputs()
        moment, capacity = float(self._moment[row]), float(found.moment[row])
        yield Check(name, self._slab.id, clause, moment, capacity, KN_M_PER_M, inputs, place=self._at(row))
        row = int(found.strain.argmin())
        if steel.present[row] > 0:
            strain = float(found.strain[row])
            yield Check(
                "slab.ductility", self._slab.id, "C.10.3.5", LEAST_TENSILE_STRAIN, strain, NONE, place=self._at(row)
            )

    def _table_inputs(self) -> Inputs:
        table, k = self._demand.table, self._direction
        assert table is not None
        loads: Inputs = {"qD": (table.dead, KPA), "qL": (table.live, KPA), "ln": (table.spans[k], M)}
        if self._top:
            return loads | {"C": (table.factors.negative[k], NONE)}
        return loads | {"CD": (table.factors.dead[k], NONE), "CL": (table.factors.live[k], NONE)}

    def _least_steel(self, needed: Mask) -> Check:
        ratio, h = code.shrinkage_ratio(self._steel.fy), self._slab.thickness
        row = _worst(needed / np.maximum(self._steel.present, 1e-9))
        inputs: Inputs = {"rho": (ratio, NONE), "h": (h, MM)}
        found = float(self._steel.present[row])
        return Check(
            "slab.min_steel", self._slab.id, "C.7.12.2.1", ratio * h, found, MM2_PER_M, inputs, place=self._at(row)
        )

    def _spacing(self, needed: Mask) -> Check:
        limit, clause = spacing_limit(self._slab.thickness, self._demand, self._direction, self._top)
        row = _worst(needed * self._steel.gap)
        gap, inputs = round(float(self._steel.gap[row]), 1), {"h": (self._slab.thickness, MM)}
        return Check("slab.spacing", self._slab.id, clause, gap, limit, MM, inputs, place=self._at(row))

    def _at(self, row: int) -> Point:
        return self._deck.point(self._stations.along[row], self._stations.across[row], self._direction)


def spacing_limit(thickness: float, demand: PanelDemand, direction: int, top: bool) -> tuple[float, str]:
    if demand.two_way:
        return code.max_bar_spacing(thickness, two_way=True), "C.13.3.2"
    if top or direction == demand.main:
        return min(
            (code.max_bar_spacing(thickness, two_way=False), "C.7.6.5"), (code.CRACK_CONTROL_SPACING, "C.10.6.4")
        )
    return code.max_shrinkage_spacing(thickness), "C.7.12.2.2"


def shear_check(deck: Deck, panel: Panel, stations: Stations, direction: int, d: Array) -> Check:
    fc, row = panel.slab.concrete.fc, _worst(stations.shear / d)
    capacity = SHEAR * concrete_shear(fc, 1.0, float(d[row]))
    inputs: Inputs = {"fc": (fc, MPA), "d": (float(d[row]), MM), "phi": (SHEAR, NONE)}
    place = deck.point(stations.along[row], stations.across[row], direction)
    return Check(
        "slab.shear", panel.slab.id, "C.11.2.1.1", float(stations.shear[row]), capacity, KN_PER_M, inputs, place=place
    )


def _at_peak(demand: PanelDemand, direction: int, faces: Sequence[Steel]) -> list[tuple[float, float]]:
    """The area and the depth of the bottom steel and of the top steel, where each is most needed."""
    rows = [_worst(demand.stations[direction].moment(top)) for top in (False, True)]
    return [(float(steel.present[row]), float(steel.d[row])) for steel, row in zip(faces, rows, strict=True)]


def _worst(ratios: Array) -> int:
    return int(np.argmax(ratios))
