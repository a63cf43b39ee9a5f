"""Each gravity case, whole and unfactored, as actions on the members of the analysis model."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from bimnsr.exporters.ifc.topology import Topology
from bimnsr.exporters.ifc.wording import said
from bimnsr.ifc_file import Entity
from bimnsr.model.geometry import Array
from bimnsr.model.member_loads import LoadSet
from bimnsr.model.members import Member

FIGURES = 7

_SOURCES = {"D": "DEAD_LOAD_G", "L": "LIVE_LOAD_Q", "Lr": "LIVE_LOAD_Q", "G": "ICE", "F": "NOTDEFINED"}
_GLOBAL = {"GlobalOrLocal": "GLOBAL_COORDS", "DestabilizingLoad": False, "ProjectedOrTrue": "TRUE_LENGTH"}


def write_load_cases(
    topology: Topology, members: Sequence[Member], lines: Sequence[Entity], loads: Sequence[LoadSet]
) -> list[Entity]:
    document, groups = topology.document, []
    for case in dict.fromkeys(one.case for one in loads):
        group = document.rooted(
            "IfcStructuralLoadGroup" if document.is_2x3 else "IfcStructuralLoadCase",
            document.id_of("load case", case),
            Name=case,
            Description=said(f"case.{case}"),
            PredefinedType="LOAD_CASE",
            ActionType="PERMANENT_G" if case == "D" else "VARIABLE_Q",
            ActionSource=_SOURCES[case],
        )
        groups.append(group)
        sets = [one for one in loads if one.case == case]
        spread = _by_member([(s.lines.member, s.lines.x, s.lines.w, s.lines.torque) for s in sets])
        points = _by_member([(s.points.member, s.points.x, s.points.force, s.points.moment) for s in sets])
        for index in sorted({*spread, *points} & set(range(len(members)))):
            member, key = members[index], f"{case} {members[index].id}"
            actions = list(_spread_actions(topology, member, spread[index], key)) if index in spread else []
            actions += _point_actions(topology, member, points[index], key) if index in points else []
            for action in actions:
                ends = {"RelatingElement": lines[index], "RelatedStructuralActivity": action}
                document.rooted("IfcRelConnectsStructuralActivity", document.id_of("acts", action.GlobalId), **ends)
            if actions:
                document.relate("IfcRelAssignsToGroup", group, actions)
    return groups


def _by_member(columns: Sequence[tuple[np.ndarray, ...]]) -> dict[int, Array]:
    """The rows of each member, whose index is the first column."""
    rows = np.vstack([np.column_stack(part) for part in columns])
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    indices, starts = np.unique(rows[:, 0], return_index=True)
    return dict(zip(indices.astype(int).tolist(), np.split(rows[:, 1:], starts[1:]), strict=False))


def _stretches(pieces: Array) -> Array:
    """Overlapping pieces of (from, to, load there, load there, torque), summed into ones that follow each other."""
    places = np.unique(pieces[:, :2].round())
    ends = np.column_stack([places[:-1], places[1:]])
    start, end, first, last, torque = pieces.T[..., None]
    middles = ends.mean(axis=1)
    covers = (start < middles) & (middles < end)
    loads = [((first + (last - first) * (x - start) / (end - start)) * covers).sum(axis=0) for x in ends.T]
    return np.column_stack([ends, *loads, (torque * covers).sum(axis=0)])


def _spread_actions(topology: Topology, member: Member, pieces: Array, key: str) -> Iterator[Entity]:
    """One action with the whole diagram. IFC2X3 has none such, and gets each stretch at its mean."""
    document = topology.document
    force, moment = 1e3 / document.size_of_unit("LINEARFORCEUNIT"), 1 / document.size_of_unit("LINEARMOMENTUNIT")

    def load(intensity: float, torque: float) -> Entity:
        values = _tidy([0.0, 0.0, -intensity * force, *(torque * moment * member.axes.basis[0])])
        return document.shared("IfcStructuralLoadLinearForce", None, *values)

    stretches = _stretches(pieces).tolist()
    if document.is_2x3:
        for turn, (start, end, first, last, torque) in enumerate(stretches):
            points = member.axes.to_outer([[start, 0, 0], [end, 0, 0]]).tolist()
            mean = load((first + last) / 2, torque)
            yield topology.item("IfcStructuralLinearAction", f"{key} {turn}", points, AppliedLoad=mean, **_GLOBAL)
    elif stretches:
        samples = [(document.length(row[end]), load(row[2 + end], row[4])) for row in stretches for end in (0, 1)]
        places, values = zip(samples[0], *(b for a, b in pairwise(samples) if a != b), strict=True)
        diagram = document.shared("IfcStructuralLoadConfiguration", None, values, tuple((x,) for x in places))
        about = {"AppliedLoad": diagram, "PredefinedType": "POLYGONAL" if len(values) > 2 else "LINEAR", **_GLOBAL}
        yield document.rooted("IfcStructuralCurveAction", document.id_of("IfcStructuralCurveAction", key), **about)


def _point_actions(topology: Topology, member: Member, rows: Array, key: str) -> Iterator[Entity]:
    document = topology.document
    force, moment = 1 / document.size_of_unit("FORCEUNIT"), 1e-3 / document.size_of_unit("TORQUEUNIT")
    for turn, x in enumerate(np.unique(rows[:, 0].round())):
        weight, mx, my = rows[rows[:, 0].round() == x, 1:].sum(axis=0)
        values = _tidy([0.0, 0.0, -weight * force, mx * moment, my * moment, 0.0])
        load, at = document.shared("IfcStructuralLoadSingleForce", None, *values), member.axes.to_outer([[x, 0, 0]])
        yield topology.item("IfcStructuralPointAction", f"{key} {turn}", at.tolist(), AppliedLoad=load, **_GLOBAL)


def _tidy(values: Sequence[float]) -> list[float | None]:
    return [float(f"{value:.{FIGURES}g}") or None for value in values]
