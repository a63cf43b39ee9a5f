"""Places, counts and lists as the sheets write them."""

import math
from collections.abc import Iterable, Sequence

from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.model.analysis import Structure
from bimnsr.model.bars import Bar
from bimnsr.model.beam_lines import BeamLine
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point2
from bimnsr.model.grid import axes_across, axes_at, axis_along, parallel_axes
from bimnsr.model.members import Member
from bimnsr.model.sections import label


def listed(words: Iterable[str], most: int | None = None) -> str:
    """`A, B y C`, each once."""
    distinct = list(dict.fromkeys(words))
    if most and len(distinct) > most:
        return f"{', '.join(distinct[:most])} y {len(distinct) - most} más"
    return " y ".join(filter(None, [", ".join(distinct[:-1]), *distinct[-1:]]))


def bar_count(count: int, bar: Bar) -> str:
    """`3#5`, or `3×16M`."""
    return f"{count}{'' if bar.size.name.startswith('#') else '×'}{bar.size.name}"


def bar_label(count: int, bar: Bar, spacing: float = 0.0) -> str:
    spaced = f" c/{metres(spacing)}" if spacing else ""
    return f"{bar_count(count, bar)}{spaced} L={centimetres(bar.length)} ({bar.mark})"


def how_many(count: int) -> str:
    return "Es 1" if count == 1 else f"Son {count}"


def scale_note(scale: float) -> str:
    return f"Esc. 1:{scale:g}"


def sizes(members: Iterable[Member]) -> str:
    distinct = list(dict.fromkeys(label(member.section) for member in members))
    return ", ".join(distinct) if len(distinct) <= 3 else "variable"


def strengths(values: Iterable[float]) -> str:
    return f"f'c = {listed(f'{round(value, 1):g}' for value in values)} MPa"


def level_names(building: Building, names: Iterable[str]) -> str:
    """Three or more levels in a row are given by the first and the last."""
    wanted, runs = set(names), list[list[str]]([[]])
    for level in building.levels:
        if level.name in wanted:
            runs[-1].append(level.name)
        elif runs[-1]:
            runs.append([])
    return listed(name for run in runs for name in (run if len(run) < 3 else [f"{run[0]} a {run[-1]}"]))


def point_name(building: Building, point: Point2) -> str:
    """`A-2`, or the coordinates of a point that is at no crossing of axes."""
    axes = axes_at(building.axes, point)
    return "-".join(axis.name for axis in axes) if len(axes) == 2 else _coordinates(point)


def line_places(building: Building, lines: Sequence[BeamLine]) -> str:
    """Where equal beams lie: `Piso 2 a Piso 5, ejes A y B`."""
    ends = {_end_axes(building, line) for line in lines}
    levels_at: dict[tuple[str, str], list[str]] = {}
    for line in lines:
        start, end = line.members[0].start[:2], line.members[-1].end[:2]
        if name := _axis_name(building, start, end):
            place = (name, _end_axes(building, line) if len(ends) > 1 else "")
        else:
            place = ("", f"de {point_name(building, start)} a {point_name(building, end)}")
        levels_at.setdefault(place, []).append(line.members[0].level)
    places_on: dict[str, list[tuple[str, str]]] = {}
    for place, levels in levels_at.items():
        places_on.setdefault(level_names(building, levels), []).append(place)
    return "; ".join(", ".join(filter(None, [levels, _places(places)])) for levels, places in places_on.items())


def _axis_name(building: Building, start: Point2, end: Point2) -> str:
    """`B` for what follows that axis, or `B+1.25` for what runs beside it, towards +X or +Y."""
    if axis := axis_along(building.axes, start, end):
        return axis.name
    dx, dy = end[0] - start[0], end[1] - start[1]
    way = (dy, -dx) if abs(dy) > abs(dx) else (-dy, dx)
    length = math.copysign(math.hypot(dx, dy) or 1.0, max(way, key=abs))
    beside = parallel_axes(building.axes, start, (way[0] / length, way[1] / length))
    away, name = min(beside, key=lambda found: abs(found[0]), default=(0.0, ""))
    return name and f"{name}{'+' if away < 0 else '-'}{centimetres(abs(away))}"


def _places(places: Sequence[tuple[str, str]]) -> str:
    on_axes = [f"{name} {extent}".strip() for name, extent in places if name]
    named = [f"{'ejes' if len(on_axes) > 1 else 'eje'} {listed(on_axes, 20)}"] if on_axes else []
    return ", ".join([*named, *filter(None, [listed((extent for name, extent in places if not name), 4)])])


def _end_axes(building: Building, line: BeamLine) -> str:
    names = [name for _, name in axes_across(building.axes, line)]
    return f"({'–'.join(dict.fromkeys([names[0], names[-1]]))})" if names else ""


def _coordinates(point: Point2) -> str:
    return f"({centimetres(point[0])}; {centimetres(point[1])})"


def system_name(structure: Structure) -> str:
    names = [resistance.name("es") for resistance in structure.resistance]
    return listed(names) if len(set(names)) < 2 else f"{names[0]} en X y {names[1]} en Y"
