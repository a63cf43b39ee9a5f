"""The one-way load path: a panel is a row of strips, each simply supported between the supports that it meets."""

import math
from itertools import pairwise

import numpy as np
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.gravity.plane import areal, bands, crossings, edges_of, turning, united
from bimnsr.analysis.gravity.shares import Row, as_shares, piece
from bimnsr.model.geometry import Array

LEAST_OVERHANG = 300.0  # a slab that reaches no farther beyond a centre line is taken to lie on the beam

_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))
_GAUSS_TO_ENDS = np.linalg.inv([[1 - place, place] for place in _GAUSS])


def strip_axes(angle: float) -> Array:
    """The matrix that takes plan coordinates to those across the strips and along them."""
    return turning(np.array([math.sin(angle), -math.cos(angle)]))


def carried_by_strips(figure: BaseGeometry, supports: Array, angle: float) -> tuple[Array, BaseGeometry]:
    """The shares of a unit pressure on strips that span at `angle`, and the part whose strips meet no support."""
    turn = strip_axes(angle)
    lines = supports @ turn
    span = turn[:, 1]
    rows: list[Row] = []
    missed = []
    for left, right, heights in bands(edges_of(figure) @ turn, lines[:, :, 0].ravel().tolist()):
        met, places = crossings(lines, left, right)
        if not met:
            for low, high in zip(heights[::2], heights[1::2], strict=True):
                corners = [(left, low[0]), (right, low[1]), (right, high[1]), (left, high[0])]
                missed.append(areal(Polygon(np.array(corners) @ turn.T)))
            continue
        # Two Gauss strips give a linear load on each support, with the band's exact total.
        sampled = np.array([_reactions(heights @ (1 - g, g), places @ (1 - g, g)) for g in _GAUSS])
        ends = np.tensordot(_GAUSS_TO_ENDS, sampled, axes=1) * (right - left) / 2
        for order, index in enumerate(met):
            start, end = np.clip((np.array([left, right]) - lines[index, 0, 0]) / np.diff(lines[index, :, 0]), 0, 1)
            between, beyond, lever = ends[:, order].T
            mx, my = -lever.sum() * span[1], lever.sum() * span[0]
            rows += [piece(index, start, end, between[0], between[1])] if between.any() else []
            rows += [piece(index, start, end, beyond[0], beyond[1], mx, my)] if beyond.any() else []
    return as_shares(rows), united(missed)


def span_stiffness(point: Array, supports: Array, angle: float) -> float:
    """Of the strip through a point under a load there, but for a constant; 0 unless it is held on both sides."""
    turn = strip_axes(angle)
    across, along = point @ turn
    distances = crossings(supports @ turn, across, across)[1][:, 0] - along
    if not (distances < 0).any() or not (distances >= 0).any():
        return 0.0
    a, b = max(-distances[distances < 0].max(), 1.0), max(distances[distances >= 0].min(), 1.0)
    return float((a + b) / (a * b) ** 2)


def _reactions(limits: Array, supports: Array) -> Array:
    """For each support of a strip: its reaction from the spans, and the force and first moment of its cantilever."""
    result = np.zeros((len(supports), 3))
    starts, ends = limits[::2], limits[1::2]

    def load(low: float, high: float, about: float) -> tuple[float, float]:
        a, b = np.clip(starts, low, high) - about, np.clip(ends, low, high) - about
        return float((b - a).sum()), float((b * b - a * a).sum() / 2)

    for index, (near, far) in enumerate(pairwise(supports)):
        if far > near:
            force, moment = load(near, far, near)
            result[index : index + 2, 0] += (force - moment / (far - near), moment / (far - near))
    for index, low, high in ((0, -math.inf, supports[0]), (-1, supports[-1], math.inf)):
        force, moment = load(low, high, supports[index])
        result[index] += (0.0, force, moment) if abs(moment) > force * LEAST_OVERHANG / 2 else (force, 0.0, 0.0)
    return result
