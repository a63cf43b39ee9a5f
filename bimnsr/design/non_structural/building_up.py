"""Every panel given its bars, or the reason why it has none."""

from collections.abc import Sequence
from dataclasses import replace

from bimnsr.design.clashes import clashes
from bimnsr.design.non_structural.actions import MODULE, Exposure
from bimnsr.design.non_structural.column_checks import ColumnJudge
from bimnsr.design.non_structural.columns import THINNEST, ColumnMason
from bimnsr.design.non_structural.drilling import PlacedSteel
from bimnsr.design.non_structural.panels import beside, has_cells
from bimnsr.design.non_structural.placed import panel_steel
from bimnsr.design.non_structural.reinforcing import Mason
from bimnsr.design.non_structural.surroundings import Surroundings
from bimnsr.design.non_structural.verifying import LARGEST_SLENDERNESS, Judge, slenderness
from bimnsr.model.bars import Bar
from bimnsr.model.masonry import Omission, Panel
from bimnsr.nsr10.masonry import cell_size
from bimnsr.nsr10.non_structural import DUCTILE

NARROWEST = 150.0  # that holds a cell
LOWEST = 200.0


def judge_of(panel: Panel, around: Surroundings, exposure: Exposure) -> Judge:
    """Stairs and public corridors cannot be told from other walls, so the best grade asks deep anchors of all."""
    fm = exposure.settings.non_structural.fm
    kind = ColumnJudge if panel.confined and panel.support != "spanning" else Judge
    return kind(panel, exposure.on(panel), around, fm, deep=panel.ductile or exposure.performance == "superior")


def built_wall(panels: Sequence[Panel], around: Surroundings, exposure: Exposure, steel: PlacedSteel) -> list[Panel]:
    """The panels that stand come first, since the others lean on them."""
    fy, done = exposure.settings.materials.fy, []
    confined = exposure.settings.non_structural.reinforcement == "columns"
    for panel in sorted((replace(p, confined=confined) for p in panels), key=lambda p: p.support == "spanning"):
        judge = judge_of(panel, around.with_plinth(panel) if panel.plinth else around, exposure)
        if panel.omitted:
            done.append(_with(judge, panel.omitted))
        elif panel.support == "spanning":
            done.append(_spanning(judge, done, fy))
        else:
            built = _held_somehow(judge, exposure, steel)
            done.append(built)
            steel.add(bar for bar in built.bars if bar.role == "anchor")
    return sorted(done, key=lambda panel: (panel.near, panel.bottom))


def _held_somehow(judge: Judge, exposure: Exposure, steel: PlacedSteel) -> Panel:
    """One that is too weak tries the deep anchors of A.9.4.9.2, and one with no hold at its top stands free."""
    fy, panel = exposure.settings.materials.fy, judge.panel
    built = standing(judge, steel, fy)
    if built.omitted in ("weak", "weak_floor") and judge.action.rp < DUCTILE:
        other = replace(panel, ductile=True)
    elif built.omitted == "unfounded" and panel.support == "held" and not (panel.typical or panel.plinth):
        other = replace(panel, support="free")
    else:
        return built
    second = _held_somehow(judge_of(other, judge.around, exposure), exposure, steel)
    return built if second.omitted else second


def standing(judge: Judge, steel: PlacedSteel, fy: float) -> Panel:
    if judge.panel.plinth and judge.panel.support == "free":
        return _with(judge, "unfounded")
    mason = ColumnMason if judge.panel.confined else Mason
    return _with(judge, _unfit(judge.panel, NARROWEST) or mason(judge, steel, fy).standing())


def without_clashes(panels: Sequence[Panel]) -> list[Panel]:
    """Only a panel that spans puts bars into its neighbours, so it is the one that gives way."""
    crowded = {bar.host for c in clashes([bar for p in panels for bar in p.bars]) for bar in (c.first, c.second)}
    return [
        replace(p, bars=(), omitted="no_jambs") if p.id in crowded and p.support == "spanning" else p for p in panels
    ]


def _jambs(panel: Panel, panels: Sequence[Panel]) -> list[Panel]:
    """At each side where there is one, the panel that stands beside all its height."""
    upright = [p for p in panels if p.support != "spanning" and not p.omitted and p.bottom <= panel.bottom + 1]
    sides = [[p for p in upright if beside(panel, p, side) and _reaches(p, panel, side)] for side in (0, 1)]
    return [found[0] for found in sides if found]


def _reaches(jamb: Panel, panel: Panel, side: int) -> bool:
    near, far = (jamb.near, jamb.near + 2 * MODULE) if side else (jamb.far - 2 * MODULE, jamb.far)
    tops = jamb.top_at([max(near, jamb.near) + number * (far - near) / 8 for number in range(9)])
    return bool(tops.min() >= min(top for _, top in panel.steps) - 1)


def _spanning(judge: Judge, done: Sequence[Panel], fy: float) -> Panel:
    jambs = _jambs(judge.panel, done)
    if reason := _unfit(judge.panel, 0.0) or ("no_jambs" if len(jambs) < 2 else None):
        return _with(judge, reason)
    side = 1 if len({p.near for p in done if p.support == "spanning"} - {judge.panel.near}) % 2 else -1
    return _with(judge, Mason(judge, PlacedSteel(()), fy).spanning(jambs, side))


def _unfit(panel: Panel, narrowest: float) -> Omission | None:
    if not has_cells(panel.wall.thickness):
        return "thin"
    if panel.confined and panel.wall.thickness < THINNEST:
        return "no_cage"
    if panel.length < narrowest or panel.height < LOWEST:
        return "narrow"
    return "slender" if slenderness(panel) > LARGEST_SLENDERNESS else None


def _with(judge: Judge, bars: tuple[Bar, ...] | Omission) -> Panel:
    panel = replace(judge.panel, action=judge.action)
    if isinstance(bars, str):
        return replace(panel, omitted=bars)
    t = panel.wall.thickness
    across, along = (t, panel.column_length) if panel.confined else cell_size(t, MODULE)
    steel = panel_steel(panel, bars)
    cells = along * sum(cell.top - panel.bottom for cell in steel.cells)
    return replace(panel, bars=bars, grout=across * (cells + bool(steel.level_bars) * MODULE * panel.length))
