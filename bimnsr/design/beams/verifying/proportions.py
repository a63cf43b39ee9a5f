"""Checks of a beam's concrete alone: its sizes, its fit to its columns, and the forces that keep it a beam."""

import numpy as np

from bimnsr.design.beams.actions import LATERAL_ARM, NEGLIGIBLE_MOMENT, Actions
from bimnsr.design.beams.shape import Bay, Seat
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.mechanics.beam_section import BLOCK_STRESS
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE
from bimnsr.nsr10 import columns, flexure, seismic_beams, strength_factors, tie_beams

LATERAL_BLOCK = 0.25  # of the width: the deepest stress block for which the weak-axis arm holds
NEGLIGIBLE_FORCE = 1e3


def check_proportions(ledger: Ledger, steel: Steel, actions: Actions) -> None:
    stations = steel.stations
    shape, size = stations.shape, stations.sections
    clause = "C.21.5.1.3" if shape.grade == "DES" else "C.21.3.4.1"
    least = stations.by_web(lambda web: seismic_beams.least_width(shape.grade, web.h))
    ledger.worst("beam.width", clause, stations.ductile, least, np.round(size.b), MM, "b")
    ledger.worst("beam.concrete", "C.21.1.4.2", stations.ductile, seismic_beams.LEAST_CONCRETE, size.fc, MPA)
    for bay, part in zip(shape.bays, stations.of_bay, strict=True):
        if shape.tie:
            _check_tie_size(ledger, bay)
            continue
        middle = (bay.start + bay.end) / 2
        web = int(shape.web_index(middle))
        if not (ledger.line.flanges[web].cast or bay.borne):
            stops = [bay.start, *(c.at for c in shape.carried if not c.column and bay.start < c.at < bay.end), bay.end]
            limit = flexure.LATERAL_SUPPORT_WIDTHS * shape.webs[web].b
            ledger.add("beam.lateral_support", "C.10.4.1", middle, np.diff(stops).max(), limit, MM, "b")
        if bay.coupling and shape.grade != "DMI":
            _check_coupling(ledger, bay, float(actions.shear[part].max()))
        elif shape.ductile(bay) and shape.grade == "DES":
            d = float(steel.shear_depth[part].max())
            least_span = seismic_beams.LEAST_SPAN_DEPTHS * d
            ledger.add("beam.clear_span", "C.21.5.1.2", middle, least_span, bay.length, MM, d=(d, MM))
        for x, inward, seat in bay.ends:
            if shape.ductile(bay) and seat and (seat.kind == "column" or (seat.rigid and shape.grade == "DES")):
                _check_fit(ledger, seat, x + inward)
    _check_axial_force(ledger, steel, actions)


def _check_coupling(ledger: Ledger, bay: Bay, vu: float) -> None:
    """A short coupling beam may do without diagonal bars only while its shear is low."""
    middle = (bay.start + bay.end) / 2
    web = ledger.stations.shape.web_at(middle)
    if bay.length < seismic_beams.DIAGONAL_SPAN_DEPTHS * web.h:
        limit = seismic_beams.shear_without_diagonals(web.fc, web.b * web.h)
        inputs = {"ln": (bay.length, MM), "b": (web.b, MM), "h": (web.h, MM), "fc": (web.fc, MPA)}
        ledger.add("beam.diagonals", "C.21.9.7.2", middle, vu, limit, KN, "b", **inputs)


def _check_tie_size(ledger: Ledger, bay: Bay) -> None:
    shape = ledger.stations.shape
    span = (bay.right.at if bay.right else bay.end) - (bay.left.at if bay.left else bay.start)
    for web in shape.webs:
        if not bay.cantilever and web.start < bay.end and web.end > bay.start:
            x = (max(web.start, bay.start) + min(web.end, bay.end)) / 2
            needed = tie_beams.least_larger_side(span, shape.grade)
            inputs = {"L": (span, MM), "n": (span / needed, NONE)}
            ledger.add("beam.tie_size", "C.15.13.3.1", x, needed, round(max(web.b, web.h)), MM, "h", **inputs)
            if needed := tie_beams.least_smaller_side(bay.length, shape.grade):
                side, ln = round(min(web.b, web.h)), (bay.length, MM)
                ledger.add("beam.tie_side", "C.21.12.3.2", x, needed, side, MM, "b" if web.b <= web.h else "h", ln=ln)


def _check_fit(ledger: Ledger, column: Seat, x: float) -> None:
    shape = ledger.stations.shape
    web = shape.web_at(x)
    u0, y0, u1, y1 = column.polygon.bounds
    c1, c2 = u1 - u0, y1 - y0
    if shape.grade == "DES":
        overhang = max(round(y0 - web.y0), round(web.y1 - y1), 0)
        limit = seismic_beams.max_overhang(c1, c2)
        ledger.add("beam.overhang", "C.21.5.1.4", x, overhang, limit, MM, c1=(c1, MM), c2=(c2, MM))
    else:
        offset = round(abs(web.y0 + web.y1 - y0 - y1) / 2)
        # A wider beam moves towards the column's centre only if its outer face stays where it is.
        flush = ledger.line.members[int(shape.web_index(x))].flush[0] * (web.y0 + web.y1 - y0 - y1) > 0
        limit = round(seismic_beams.MAX_ECCENTRICITY * c2)
        ledger.add("beam.eccentricity", "C.21.3.4.2", x, offset, limit, MM, "b" if flush else None, c2=(c2, MM))


def _check_axial_force(ledger: Ledger, steel: Steel, actions: Actions) -> None:
    stations = steel.stations
    shape, size = stations.shape, stations.sections
    gross, pressed = size.b * size.h, actions.compression > NEGLIGIBLE_FORCE
    inputs = {"Ag": (gross, MM2), "fc": (size.fc, MPA)}
    if shape.tie:
        area, force = steel.placed.area.sum(axis=0), (steel.placed.area * steel.placed.fy).sum(axis=0)
        limit = columns.max_axial_strength(1.0) * (BLOCK_STRESS * size.fc * (gross - area) + force)
        inputs |= {"Ast": (area, MM2), "fy": (steel.placed.fy.min(axis=0), MPA)}
        ledger.worst("beam.tie_compression", "C.10.3.6.2", pressed, actions.compression, limit, KN, "both", inputs)
    else:
        limit = stations.by_web(lambda web: columns.flexural_member_load(web.b * web.h, web.fc))
        clause = {"DMI": "C.10.3.5", "DMO": "C.21.3.2", "DES": "C.21.5.1.1"}[shape.grade]
        ledger.worst("beam.axial", clause, pressed, actions.compression, limit, KN, "both", inputs)
    block = strength_factors.TENSION_CONTROLLED * BLOCK_STRESS * size.fc * size.h * LATERAL_BLOCK * size.b
    bent = actions.lateral_moment > NEGLIGIBLE_MOMENT
    inputs = {"b": (size.b, MM), "h": (size.h, MM), "fc": (size.fc, MPA)}
    limit = block * LATERAL_ARM * size.b
    ledger.worst("beam.weak_axis", "C.10.3.1", bent, actions.lateral_moment, limit, KN_M, "b", inputs)
