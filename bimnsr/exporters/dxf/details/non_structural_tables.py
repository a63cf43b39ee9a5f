"""The tables of the non-structural walls: what acts on them at each level, and the bars of each panel."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.masonry_views import ALONG, UP, is_wire
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.masonry import Panel
from bimnsr.model.masonry_shapes import panels
from bimnsr.model.units import KPA

NOTHING = "—"
ACTIONS_HEAD = ("Nivel", "Elemento", "e (m)", "h (m)", "ax", "ap", "Rp", "Fp (kPa)", "Viento (kPa)", "Holgura (mm)")
STEEL_HEAD = ("Anclajes: profundidad (mm)", "Pasadores: profundidad (mm)", "Refuerzo horizontal")
_ROLES = {"partition": "Divisorio", "facade": "Fachada", "parapet": "Antepecho"}
_SUPPORTS = {"held": "de piso a techo", "free": "en voladizo", "spanning": "entre jambas"}


def described(panel: Panel) -> str:
    return f"{_ROLES[panel.role]} {'en material liviano' if panel.omitted == 'light' else _SUPPORTS[panel.support]}"


def upright(panel: Panel) -> str:
    return "columneta" if panel.confined else "dovela"


def centres(panel: Panel, bars: Sequence[Bar]) -> list[float]:
    """Of its grouted cells or its confining columns, along the wall."""
    if not panel.confined:
        return [at for _, at, _ in anchors(panel, bars, at_the_top=False)]
    rings = (panel.wall.axes.to_local(bar.points)[:, ALONG] for bar in bars if bar.role == "hoop")
    return sorted(float(ring.min() + ring.max()) / 2 for ring in rings)


def action_rows(building: Building) -> list[list[str]]:
    """The greatest figures of each kind of wall on each level."""
    order, alike = [level.name for level in building.levels], dict[tuple[int, str, float, bool], list[Panel]]()
    for panel in panels(building):
        if panel.omitted in (None, "light"):
            key = order.index(panel.level), described(panel), panel.wall.thickness, panel.ductile
            alike.setdefault(key, []).append(panel)
    rows = []
    for (level, kind, thickness, _), group in sorted(alike.items()):
        acting = [panel.action for panel in group if panel.action]
        worst, wind = max(acting, key=lambda action: action.seismic), max(action.wind for action in acting)
        sizes = metres(thickness), centimetres(max(panel.height for panel in group))
        factors = f"{worst.ax:.2f}", f"{worst.ap:.1f}", f"{worst.rp:.1f}"
        pressures = f"{KPA.of(worst.seismic):.2f}", f"{KPA.of(wind):.2f}" if wind else NOTHING
        rows.append([order[level], kind, *sizes, *factors, *pressures, f"{max(p.gap for p in group):.0f}"])
    return rows


def anchors(panel: Panel, bars: Iterable[Bar], *, at_the_top: bool) -> list[tuple[Bar, float, float]]:
    """Along the panel, each with its place and its embedment."""
    found = []
    for bar in (bar for bar in bars if bar.role == "anchor"):
        start, end = panel.wall.axes.to_local(bar.points).tolist()
        embedment = end[UP] - float(panel.top_at(start[ALONG])) if at_the_top else panel.bottom - start[UP]
        if embedment > 0:
            found.append((bar, start[ALONG], embedment))
    return sorted(found, key=lambda anchor: anchor[1])


def steel_cells(panel: Panel, bars: Sequence[Bar]) -> list[str]:
    """Its verticals, and then what goes under `STEEL_HEAD`."""
    feet, dowels = (anchors(panel, bars, at_the_top=top) for top in (False, True))
    verticals = _counted(bar for bar in bars if bar.role == "vertical") or (
        "De una pieza con el anclaje" if feet else NOTHING
    )
    places, hoops = centres(panel, bars), [bar for bar in bars if bar.role == "hoop"]
    if panel.typical and feet:
        spacing = max((b - a for a, b in pairwise(places)), default=0.0)
        size = next(f"4{bar.size.name}" for bar in bars if bar.role == "vertical") if hoops else feet[0][0].size.name
        verticals = f"{size} c/{centimetres(round(spacing, -2))}"
    elif feet:
        verticals += f", a {' · '.join(centimetres(at - panel.near) for at in places)}"
    if hoops:
        named = hoops[0].size.name if panel.typical else _counted(hoops)
        verticals += f"; de {metres(panel.column_length)}, con estribos {named} c/{centimetres(hoops[0].step[UP])}"
    level = [bar for bar in bars if bar.role == "horizontal"]
    wires, beams = [bar for bar in level if is_wire(bar)], [bar for bar in level if not is_wire(bar)]
    if panel.typical:
        horizontal = [f"2×{wire.size.name} c/0.40" for wire in wires[:1]] + [
            f"1{bar.size.name} de remate" for bar in beams[:1]
        ]
    else:
        horizontal = [_counted(beams), _counted(wires)]
    return [verticals, _drilled(panel, feet), _drilled(panel, dowels), "; ".join(filter(None, horizontal)) or NOTHING]


def _counted(bars: Iterable[Bar]) -> str:
    counts: Counter[str] = Counter()
    samples = {}
    for bar in bars:
        counts[bar.mark] += bar.count
        samples[bar.mark] = bar
    return ", ".join(f"{wording.bar_count(count, samples[mark])} ({mark})" for mark, count in counts.items())


def _drilled(panel: Panel, found: Sequence[tuple[Bar, float, float]]) -> str:
    if not found:
        return NOTHING
    depths = [f"{embedment:.0f}" for _, _, embedment in found]
    bar = found[0][0]
    named = f"{bar.size.name} L={centimetres(bar.length)}" if panel.typical else _counted(bar for bar, _, _ in found)
    return f"{named}: {' · '.join(depths if len(set(depths)) > 1 else depths[:1])}"
