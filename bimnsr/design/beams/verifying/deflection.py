"""Immediate and long-term deflection, by integrating the curvature under service loads (C.9.5.2)."""

from dataclasses import dataclass

import numpy as np

from bimnsr.design.beams.actions import Actions
from bimnsr.design.beams.shape import BOTTOM, TOP
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.mechanics.beam_section import cracked_inertia
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN_M, MM, MM4, NONE
from bimnsr.nsr10 import deflection
from bimnsr.settings.detailing import Detailing


@dataclass(frozen=True, slots=True)
class Stiffness:
    """At the section that stands for a span (C.9.5.2.4). `effective` is Ie under dead load, and with live load."""

    ma: float
    mcr: float
    ig: float
    icr: float
    effective: tuple[float, float]
    compression_ratio: float


@dataclass(frozen=True, slots=True)
class Sag:
    """The greatest downward deflection of a span under dead load, and what live load adds to it."""

    x: float
    dead: float
    live: float
    stiffness: Stiffness


def check_deflection(ledger: Ledger, steel: Steel, actions: Actions, detailing: Detailing) -> None:
    shape = steel.stations.shape
    for bay, sag in zip(shape.bays, sags(steel, actions), strict=True):
        if bay.borne:
            continue
        own, span = sag.stiffness, (bay.length, MM)
        roof = ledger.line.flanges[int(shape.web_index(sag.x))].roof
        inputs = {"Ma": (own.ma, KN_M), "Mcr": (own.mcr, KN_M), "Ig": (own.ig, MM4), "Icr": (own.icr, MM4)}
        divisor = deflection.live_load_divisor(roof=roof)
        inputs |= {"Ie": (own.effective[1], MM4), "ln": span, "n": (divisor, NONE)}
        ledger.add("beam.live_deflection", "C.9.5.2.6", sag.x, sag.live, bay.length / divisor, MM, "h", **inputs)

        factor, sustained = deflection.long_term_factor(own.compression_ratio), detailing.sustained_live
        later = sag.live + factor * (sag.dead + sustained * sag.live)
        divisor = deflection.long_term_divisor(brittle=detailing.partitions == "brittle" and not roof)
        inputs = {"dD": (sag.dead, MM), "dL": (sag.live, MM), "k": (sustained, NONE), "lam": (factor, NONE)}
        inputs |= {"rho2": (own.compression_ratio, NONE), "ln": span, "n": (divisor, NONE)}
        ledger.add("beam.long_term_deflection", "C.9.5.2.6", sag.x, later, bay.length / divisor, MM, "h", **inputs)


def sags(steel: Steel, actions: Actions) -> list[Sag]:
    stations = steel.stations
    bays = stations.shape.bays
    rigidity = stations.by_web(lambda web: web.ec * web.b * web.h**3 / 12)
    faces = [TOP if bay.cantilever else BOTTOM for bay in bays]
    stiffness = [_stiffness(steel, actions, part, face) for part, face in zip(stations.of_bay, faces, strict=True)]

    def curve(index: int, face: int) -> Array:
        """The shape of a span under the two loads, from its left end's tangent. Live load bends `face` most."""
        part, own = stations.of_bay[index], stiffness[index]
        dead, live = actions.dead[BOTTOM, part], actions.live[face, part] * (-1 if face == TOP else 1)
        curvature = np.array([dead, dead + live]) / rigidity[part] * own.ig / np.array(own.effective)[:, None]
        return _integrated(stations.x[part], curvature)

    found = []
    for index, (bay, part) in enumerate(zip(bays, stations.of_bay, strict=True)):
        x = stations.x[part]
        slope, rise = curve(index, faces[index])
        if not bay.cantilever:
            rise = rise - rise[:, -1:] * (x - x[0]) / (x[-1] - x[0])
        else:
            root = 0 if bay.left else -1
            turn, back = np.zeros((2, 1)), index - 1 if bay.left else index + 1
            if 0 <= back < len(bays) and not bays[back].cantilever:
                back_slope, back_rise = curve(back, TOP)
                turn = back_slope[:, [-1 - root]] - back_rise[:, -1:] / bays[back].length
            rise = rise - rise[:, [root]] + (turn - slope[:, [root]]) * (x - x[root])
            rise *= bay.length / (x[-1] - x[0])
        at = int(rise[1].argmin())
        dead, total = -float(rise[0, at]), -float(rise[1, at])
        found.append(Sag(float(x[at]), max(dead, 0.0), max(total - dead, 0.0), stiffness[index]))
    return found


def _integrated(x: Array, curvature: Array) -> Array:
    """Slope and rise, exact for a curvature that is linear between the stations."""
    step = np.diff(x)
    before, after = curvature[:, :-1], curvature[:, 1:]
    shapes = np.zeros((2, *curvature.shape))
    shapes[0, :, 1:] = np.cumsum((before + after) / 2 * step, axis=1)
    shapes[1, :, 1:] = np.cumsum(shapes[0, :, :-1] * step + (2 * before + after) / 6 * step**2, axis=1)
    return shapes


def _stiffness(steel: Steel, actions: Actions, part: slice, face: int) -> Stiffness:
    service = actions.dead[face, part] + actions.live[face, part]
    at = part.start + int(service.argmax())
    web, layer = steel.stations.shape.webs[steel.stations.web[at]], steel.placed
    (area, area2), (d, opposite) = (values[[face, 1 - face], at].tolist() for values in (layer.area, layer.d))
    ig = web.b * web.h**3 / 12
    mcr = deflection.cracking_moment(web.fc, ig, web.h / 2)
    icr = cracked_inertia(web.b, web.ec, area, d, area2, web.h - opposite)
    ma = float(service.max())
    dead, total = (deflection.effective_inertia(m, mcr, ig, icr) for m in (float(actions.dead[face, at]), ma))
    return Stiffness(ma, mcr, ig, icr, (dead, total), area2 / (web.b * d))
