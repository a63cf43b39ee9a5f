"""The governing case of each check on each member of a line."""

from collections.abc import Mapping
from itertools import repeat

import numpy as np

from bimnsr.design.beams.lines import Line
from bimnsr.design.beams.shape import Seat
from bimnsr.design.beams.stations import Stations
from bimnsr.model.checks import Check, Side
from bimnsr.model.geometry import Array, Indices, Mask, Point
from bimnsr.model.members import Member
from bimnsr.model.units import Unit
from bimnsr.model.wall_supports import IN_PLANE
from bimnsr.model.walls import Wall

SKEW = 0.25  # the sine of the angle beyond which a beam's bars may leave a column by either face

Values = float | Array


class Ledger:
    """`combinations` are the names that a line's actions index."""

    def __init__(self, line: Line, stations: Stations, combinations: tuple[str, ...]) -> None:
        self.line, self.stations, self.combinations = line, stations, combinations
        self._ids = line.ids
        self._origin, self._direction = line.axes.origin.tolist(), line.axes.basis[0].tolist()
        self._checks: dict[tuple[str, str], Check] = {}
        parts = [part for part in stations.of_web if part.stop > part.start]
        widest = max((part.stop - part.start for part in parts), default=0)
        self._rows = np.array([np.minimum(np.arange(widest) + part.start, part.stop - 1) for part in parts])

    @property
    def checks(self) -> list[Check]:
        return list(self._checks.values())

    def add(
        self,
        id: str,
        clause: str,
        x: float,
        demand: float,
        capacity: float,
        unit: Unit,
        grow: Side | None = None,
        **inputs: tuple[float, Unit],
    ) -> Check:
        """A comparison at one place."""
        member = self._ids[int(self.stations.shape.web_index(x))]
        return self._keep(
            Check(id, member, clause, float(demand), float(capacity), unit, inputs, "", self._at(x), grow)
        )

    def blame_support(self, check: Check, id: str, seat: Seat) -> None:
        """Repeat a failing check on the support whose enlargement would cure it."""
        support = self.line.supports[self.stations.shape.seats.index(seat)]
        if support is not None and not check.ok:
            values = (check.clause, check.demand, check.capacity, check.unit, check.inputs)
            self._keep(Check(id, support.id, *values, "", check.place, self._side_along(support)))

    def _side_along(self, support: Member | Wall) -> Side | None:
        """A wall can only grow thicker, which is no help to a beam in its plane."""
        direction = self.line.axes.basis[0]
        if isinstance(support, Wall):
            return "b" if abs(support.axes.basis[1] @ direction) < IN_PLANE else None
        if support.kind != "column":
            return "b"
        along_b, along_h = np.abs(support.body_axes.basis[1:] @ direction)
        return "both" if min(along_b, along_h) > SKEW else "b" if along_b > along_h else "h"

    def worst(
        self,
        id: str,
        clause: str,
        where: Mask | bool,
        demand: Values,
        capacity: Values,
        unit: Unit,
        grow: Side | None = None,
        inputs: Mapping[str, tuple[Values, Unit]] | None = None,
        combination: Indices | None = None,
    ) -> None:
        """A comparison at every station `where` it applies. Arrays may have a row for each face."""
        if not (where.any() if isinstance(where, np.ndarray) else where):
            return
        x = self.stations.x
        ratio = np.where(where, np.maximum(demand / np.maximum(capacity, 1e-9), 0.0) + 0 * x, -1.0).reshape(-1, len(x))
        best = ratio.max(axis=0)
        at = self._rows[np.arange(len(self._rows)), best[self._rows].argmax(axis=1)]
        at = at[~(best[at] < 0)]  # a NaN is kept, and fails
        row = ratio[:, at].argmax(axis=0)

        def picked(values: Values | Indices) -> list[float]:
            if not isinstance(values, np.ndarray) or not values.ndim:
                return [float(values)] * len(at)
            return (values[row, at] if values.ndim == 2 else values[at]).astype(float).tolist()

        symbols = list(inputs or ())
        columns = [zip(picked(values), repeat(shown)) for values, shown in (inputs or {}).values()]
        names = repeat("") if combination is None else [self.combinations[int(i)] for i in picked(combination)]
        rows = zip(
            self.stations.web[at].tolist(), picked(demand), picked(capacity), names, picked(x), *columns, strict=False
        )
        for web, needed, found, name, place, *figures in rows:
            given = dict(zip(symbols, figures, strict=True))
            self._keep(Check(id, self._ids[web], clause, needed, found, unit, given, name, self._at(place), grow))

    def _at(self, x: float) -> Point:
        (x0, y0, z0), (dx, dy, dz) = self._origin, self._direction
        return (x0 + x * dx, y0 + x * dy, z0 + x * dz)

    def _keep(self, check: Check) -> Check:
        known = self._checks.get(key := (check.member, check.id))
        if known is None or check.ratio > known.ratio:
            self._checks[key] = check
        return check
