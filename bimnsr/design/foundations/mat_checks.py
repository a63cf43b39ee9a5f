"""Flexure, least steel and spacing of a footing's bars (C.15.4, C.15.6, C.10.5.4, C.15.10.4)."""

import math
from collections.abc import Iterator

import numpy as np

from bimnsr.design.foundations.bending import BOTTOM, TOP, Cuts, pulled
from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.placed import Layer, Layers
from bimnsr.design.foundations.plan import chords
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN_M, MM, MM2, MPA, NONE
from bimnsr.nsr10 import cover, footings

EDGE_MARGIN = 200.0  # the gap beside the outer bar is measured from this far inside the edge
END_ZONE = 300.0  # bars may have ended this close to an edge
SURVEY_STEP = 1000.0
_FLEXURE = {BOTTOM: "footing.flexure", TOP: "footing.top_flexure"}


def layer_checks(loaded: LoadedFooting, layers: Layers, cuts: Cuts, face: int) -> list[Check]:
    """For the bars of one face along the axis of `cuts`."""
    layer = layers[face, cuts.axis]
    checks = list(_flexure(loaded, layer, cuts, face))
    if face == BOTTOM or works_on_top(loaded, cuts):
        counted = [layers[BOTTOM, cuts.axis], layers[TOP, cuts.axis]] if loaded.flexible else [layer]
        checks += [_least_steel(loaded, counted, cuts.axis), *_spacing(loaded, layer, cuts.axis)]
    return checks


def works_on_top(loaded: LoadedFooting, cuts: Cuts) -> bool:
    """Whether the top needs bars: for a moment, because something pulls (C.21.12.2.4), or under a basement wall."""
    return bool(cuts.need_top_bars(loaded).any()) or pulled(loaded) or loaded.under_earth


def _flexure(loaded: LoadedFooting, layer: Layer, cuts: Cuts, face: int) -> Iterator[Check]:
    footing = loaded.footing
    fc, fy = footing.concrete.fc, float(layer.fy.max(initial=0.0)) or loaded.settings.materials.fy
    live = np.flatnonzero(cuts.need_top_bars(loaded) if face == TOP else cuts.moments[face] > 0)
    if not len(live):
        return
    area, force, d = layer.developed(cuts)
    phi, nominal = footings.moment_strength(force, fy, fc, cuts.widths, d)
    cut = live[(cuts.moments[face] / np.maximum(phi * nominal, 1.0))[live].argmax()]
    inputs = {
        "As": (float(area[cut]), MM2),
        "fy": (float(force[cut] / area[cut]) if area[cut] else fy, MPA),
        "fc": (fc, MPA),
        "b": (float(cuts.widths[cut]), MM),
        "d": (float(d[cut]), MM),
        "a": (float(force[cut] / (0.85 * fc * cuts.widths[cut])), MM),
        "phi": (float(phi[cut]), NONE),
    }
    across = np.clip(cuts.bands[cut], *loaded.plan.bounds[:, 1 - cuts.axis]).mean()
    place = loaded.plan.place(np.roll([cuts.stations[cut], across], cuts.axis), footing.top)
    name = loaded.strength.combinations[cuts.states[face, cut]].name
    demand, capacity = float(cuts.moments[face, cut]), float(phi[cut] * nominal[cut])
    yield Check(_FLEXURE[face], footing.id, "C.15.4.2", demand, capacity, KN_M, inputs, name, place)


def _survey(loaded: LoadedFooting, axis: int) -> Array:
    low, high = loaded.plan.bounds[:, axis]
    margin = min(END_ZONE + 1, (high - low) / 2)
    return np.linspace(low + margin, high - margin, math.ceil((high - low) / SURVEY_STEP) + 2)


def _least_steel(loaded: LoadedFooting, layers: list[Layer], axis: int) -> Check:
    """A raft counts both faces. The narrow tips of a plan that is no rectangle are left to the spacing."""
    footing, stations = loaded.footing, _survey(loaded, axis)
    widths = loaded.plan.widths(axis, stations)
    stations, widths = stations[widths >= widths.max() / 2], widths[widths >= widths.max() / 2]
    areas = np.sum([layer.crossing(stations) @ layer.area for layer in layers], axis=0)
    fy = min((float(layer.fy.min()) for layer in layers if len(layer)), default=loaded.settings.materials.fy)
    ratio, worst = footings.least_steel_ratio(fy), int((areas / widths).argmin())
    inputs = {"rho": (ratio, NONE), "b": (float(widths[worst]), MM), "h": (footing.thickness, MM)}
    least, clause = ratio * widths[worst] * footing.thickness, "C.15.10.4" if loaded.flexible else "C.10.5.4"
    return Check("footing.least_steel", footing.id, clause, float(least), float(areas[worst]), MM2, inputs)


def _spacing(loaded: LoadedFooting, layer: Layer, axis: int) -> Iterator[Check]:
    footing, stations = loaded.footing, _survey(loaded, axis)
    crossing = layer.crossing(stations)
    widest = 0.0
    margin = min(END_ZONE, loaded.plan.sides.min() / 3)
    core = loaded.plan.polygon.buffer(-margin, join_style="mitre")
    for station, (start, end) in zip(*chords(core, axis, stations), strict=True):
        bars = layer.across[crossing[station]]
        near = bars[(bars > start - margin) & (bars < end + margin)]
        ends = (start - margin + EDGE_MARGIN, end + margin - EDGE_MARGIN)
        widest = max(widest, float(np.diff(np.sort([*ends, *near])).max()))
    inputs = {"h": (footing.thickness, MM)}
    yield Check("footing.spacing", footing.id, "C.10.5.4", widest, footings.max_spacing(footing.thickness), MM, inputs)

    # Bars that touch are a lap or a bundle.
    clear = np.diff(layer.across) - (layer.diameter[:-1] + layer.diameter[1:]) / 2
    beside = np.minimum(layer.ends[:-1, 1], layer.ends[1:, 1]) > np.maximum(layer.ends[:-1, 0], layer.ends[1:, 0])
    apart = np.flatnonzero(beside & (clear > 1) & (np.abs(np.diff(layer.depth)) < layer.diameter[1:]))
    if len(apart):
        pair, aggregate = apart[clear[apart].argmin()], loaded.settings.materials.aggregate
        db = float(layer.diameter[pair])
        least, sizes = cover.clear_spacing_in_layer(db, aggregate), {"db": (db, MM), "dag": (aggregate, MM)}
        yield Check("footing.clear_spacing", footing.id, "C.7.6.1", least, float(clear[pair]), MM, sizes)
