"""Lines, polylines and text, written straight as DXF tags. As objects of ezdxf they take ten times as long."""

from collections.abc import Iterable, Mapping
from typing import Any

from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.layouts.base import BaseLayout
from ezdxf.lldxf.tagwriter import AbstractTagWriter

from bimnsr.model.geometry import Point2


class Tags(DXFEntity):
    """Entities of one space, which ezdxf holds as a single one and writes in its turn."""

    def __init__(self, space: BaseLayout) -> None:
        super().__init__()
        self._handles = space.doc.entitydb
        self._owner = f"330\n{space.block_record_handle}\n100\nAcDbEntity\n" + " 67\n1\n" * space.is_any_paperspace
        self._written: list[str] = []
        space.entity_space.add(self)

    def export_dxf(self, tagwriter: AbstractTagWriter) -> None:
        tagwriter.write_str("".join(self._written))

    def line(self, layer: str, start: Point2, end: Point2) -> None:
        self._add("LINE", layer, f"100\nAcDbLine\n{_point(0, start)}{_point(1, end)}")

    def polyline(self, layer: str, points: Iterable[Point2], closed: bool) -> None:
        corners = [f" 10\n{x}\n 20\n{y}\n" for x, y in points]
        self._add("LWPOLYLINE", layer, f"100\nAcDbPolyline\n 90\n{len(corners)}\n 70\n{closed:d}\n{''.join(corners)}")

    def dot(self, layer: str, centre: Point2, radius: float) -> None:
        """A doughnut with no hole."""
        x, y = centre
        halves = "".join(f" 10\n{x + side * radius / 2}\n 20\n{y}\n 42\n1.0\n" for side in (-1, 1))
        self._add("LWPOLYLINE", layer, f"100\nAcDbPolyline\n 90\n2\n 70\n1\n 43\n{radius}\n{halves}")

    def text(self, line: str, attributes: Mapping[str, Any]) -> None:
        """`attributes` go by the names that ezdxf gives them."""
        tags = f"100\nAcDbText\n{_point(0, attributes['insert'])} 40\n{attributes['height']}\n  1\n{line}\n"
        if "rotation" in attributes:
            tags += f" 50\n{attributes['rotation']}\n"
        tags += f"  7\n{attributes['style']}\n"
        if "halign" in attributes:
            tags += f" 72\n{attributes['halign']}\n{_point(1, attributes['align_point'])}"
        self._add("TEXT", attributes["layer"], tags + "100\nAcDbText\n")

    def _add(self, kind: str, layer: str, tags: str) -> None:
        self._written.append(f"  0\n{kind}\n  5\n{self._handles.next_handle()}\n{self._owner}  8\n{layer}\n{tags}")


def _point(number: int, point: Point2) -> str:
    return f" 1{number}\n{point[0]}\n 2{number}\n{point[1]}\n 3{number}\n0.0\n"
