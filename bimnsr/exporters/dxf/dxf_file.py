"""One sheet as a DXF file: details at true size in model space, seen through scaled viewports on a layout."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ezdxf import units
from ezdxf._options import options
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Paperspace

from bimnsr.exporters.drawing.figures import View
from bimnsr.exporters.drawing.shapes import box_of, shifted
from bimnsr.exporters.dxf.dxf_entities import Frame, Styles, add_shapes
from bimnsr.exporters.dxf.sheets import Sheet
from bimnsr.model.geometry import Point2

VIEWPORTS = "EST-VENTANAS"
UNSCALED = 50.0  # the scale in model space of a sheet that has only notes and tables
VIEWPORT_MARGIN = 1.0
LOCKED_VIEWPORT = 16384


def write_dxf(sheet: Sheet, path: Path) -> None:
    with _without_clock():
        document = new("R2013", units=units.MM)
        document.header["$MEASUREMENT"] = document.header["$LWDISPLAY"] = 1
        document.layers.add(VIEWPORTS, color=8, plot=False)
        document.layouts.rename("Layout1", sheet.number)
        layout = document.paperspace(sheet.number)
        layout.page_setup(size=sheet.size, margins=(0, 0, 0, 0), units="mm")
        _draw(sheet, document, layout)
        # ezdxf lists these in the order of a set.
        for name in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(name)
        document.saveas(path)


def _draw(sheet: Sheet, document: Drawing, layout: Paperspace) -> None:
    """Model space is laid out like the sheet. Its first plan lies at the building's own coordinates."""
    spread = max((view.scale for view in sheet.views if view.scale), default=UNSCALED)
    origin = (0.0, 0.0)
    if plan := sheet.plan:
        (x, y), shrink = plan.pieces[0][0], (plan.scale or spread) / spread
        origin = shifted(plan.box[:2], (x - plan.box[0], y - plan.box[1]), shrink)
    styles, corners = Styles(document, spread), list[Point2]()
    for view in sheet.views:
        scale = view.scale or spread
        corner = ((view.box[0] - origin[0]) * spread, (view.box[1] - origin[1]) * spread)
        frame = Frame(shifted(corner, view.box[:2], -scale), scale)
        for piece_origin, shapes in view.pieces:
            add_shapes(document.modelspace(), shapes, Frame(frame.point(piece_origin), scale), styles)
        _add_viewport(layout, view, frame)
        corners += [corner, frame.point(view.box[2:])]
    add_shapes(layout, sheet.frame, Frame((0.0, 0.0), 1.0), styles)
    x0, y0, x1, y1 = box_of(corners)
    document.modelspace().reset_extents((x0, y0, 0.0), (x1, y1, 0.0))
    document.set_modelspace_vport(1.1 * max(y1 - y0, (x1 - x0) / 1.5), ((x0 + x1) / 2, (y0 + y1) / 2))


def _add_viewport(layout: Paperspace, view: View, frame: Frame) -> None:
    x0, y0, x1, y1 = view.box
    centre, size = ((x0 + x1) / 2, (y0 + y1) / 2), (x1 - x0 + VIEWPORT_MARGIN, y1 - y0 + VIEWPORT_MARGIN)
    viewport = layout.add_viewport(
        centre, size, frame.point(centre), size[1] * frame.scale, dxfattribs={"layer": VIEWPORTS}
    )
    viewport.dxf.flags |= LOCKED_VIEWPORT


@contextmanager
def _without_clock() -> Iterator[None]:
    """ezdxf has only this option for leaving the time and random ids out of a file."""
    before = options.write_fixed_meta_data_for_testing
    options.write_fixed_meta_data_for_testing = True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before
