"""The bars that the engineer fixes with `[[column_bars]]`."""

from collections.abc import Sequence

from bimnsr.design.columns.reinforcing.layouts import Gaps, Layout, divisions
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect, label
from bimnsr.nsr10.materials import BAR_SIZES
from bimnsr.settings.column_bars import ColumnBars

NOTHING_FIXED = ColumnBars(members=("",))


def fixed_bars(building: Building, entries: Sequence[ColumnBars]) -> dict[str, ColumnBars]:
    """By member id, with later entries laid over earlier ones."""
    fixed: dict[str, ColumnBars] = {}
    for number, entry in enumerate(entries, 1):
        given = {key: value for key, value in entry if value is not None and key != "members"}
        for name in entry.members:
            named = [column for column in building.columns if name and name in (column.id, column.group)]
            if not named:
                raise InputError("column_bars.unknown", number=number, name=name)
            for column in named:
                fixed[column.id] = fixed.get(column.id, NOTHING_FIXED).model_copy(update=given)
    return fixed


def allowed_divisions(member: Member, cover: float, fixed: ColumnBars) -> tuple[Gaps, ...]:
    """The sensible ways of spacing the bars that agree with the engineer's numbers, or else any way that does."""
    section, faces = member.section, (fixed.along_b, fixed.along_h)
    if any(faces) and not isinstance(section, Rect):
        raise InputError("column_bars.faces", member=member.id, section=label(section))
    if not (fixed.count or any(faces)):
        return divisions(section, cover)

    def agrees(gaps: Gaps) -> bool:
        if any(bars and along != (bars - 1,) for bars, along in zip(faces, gaps, strict=True)):
            return False
        return fixed.count in (None, len(Layout(section, cover, BAR_SIZES["#3"], gaps).spots))

    for any_spacing in (False, True):
        if found := tuple(filter(agrees, divisions(section, cover, any_spacing=any_spacing))):
            return found
    raise InputError("column_bars.count", member=member.id, section=label(section))
