"""One member from an element file, designed by the code that designs it in a building."""

from collections.abc import Callable

from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import InputError
from bimnsr.model.single import SingleDesign, SingleKind
from bimnsr.settings.validation import refusal_at
from bimnsr.single.conclusion import concluded
from bimnsr.single.element import Element, open_element
from bimnsr.single.kinds import beam, column, earth_and_water, footing, parapet, slab, stair, wall
from bimnsr.single.setting import Worked

__all__ = ["Element", "designed", "open_element"]

_KINDS: dict[SingleKind, Callable[[Element], tuple[Worked, Exhibits]]] = {
    "beam": beam.worked,
    "column": column.worked,
    "wall": wall.worked,
    "footing": footing.on_soil,
    "pile": footing.on_piles,
    "slab": slab.worked,
    "stair": stair.worked,
    "retaining_wall": earth_and_water.retaining_wall,
    "tank": earth_and_water.tank,
    "parapet": parapet.worked,
}


def designed(element: Element) -> SingleDesign:
    """A refusal names the table that it is about."""
    kind = element.tables.kind
    try:
        worked, exhibits = _KINDS[kind](element)
    except InputError as refusal:
        subject = refusal.message.id.partition(".")[0]
        table = {"forces": "forces", "file": "forces", "site": "site"}.get(subject, kind)
        raise refusal_at([table], refusal.message, element.path, element.text) from None
    return concluded(element, worked, exhibits)
