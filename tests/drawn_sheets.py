"""Sheets read back from their DXF files as a plotter would see them, and designs to draw."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import ezdxf
import shapely
from ezdxf import bbox
from shapely import affinity

from bimnsr.design import foundations
from bimnsr.design.conclusion import concluded
from bimnsr.design.sizing import sized
from bimnsr.exporters.drawing.fonts import text_width
from bimnsr.exporters.dxf import write_sheets
from bimnsr.model.progress import silent

MARK = re.compile(r"[BEG]\d+")


def design_of(building, settings):
    tied, findings = foundations.propose_tie_beams(building, settings)
    trial, resized = sized(tied, settings, silent)
    return concluded(trial, findings + resized)


def drawn(design, settings, folder, project_folder=None):
    findings = write_sheets(design, settings, folder, dxf=True, pdf=False, project_folder=project_folder or folder)
    return [ReadSheet(ezdxf.readfile(path)) for path in sorted(folder.glob("planos/*.dxf"))], findings


@dataclass(frozen=True)
class Word:
    value: str
    at: tuple
    height: float
    box: shapely.Polygon


@dataclass(frozen=True)
class ReadSheet:
    document: object

    @cached_property
    def layout(self):
        return self.document.paperspace()

    @cached_property
    def viewports(self):
        return [viewport for viewport in self.layout.query("VIEWPORT") if viewport.dxf.id != 1]

    @cached_property
    def border(self):
        (frame,) = self.layout.query("LWPOLYLINE[layer=='EST-MARCO']")
        return shapely.Polygon(frame.get_points("xy"))

    @cached_property
    def title(self):
        (insert,) = self.layout.query("INSERT")
        return {attribute.dxf.tag: attribute.dxf.text for attribute in insert.attribs}

    @cached_property
    def windows(self):
        """The part of model space that each viewport shows."""
        return shapely.STRtree([shapely.box(*viewport.get_modelspace_limits()) for viewport in self.viewports])

    @cached_property
    def words(self):
        words = [_word(text, 1.0, (0.0, 0.0)) for text in self._texts(self.layout)]
        for text in self._texts(self.document.modelspace()):
            (index,) = self.windows.query(shapely.Point(text.dxf.insert.xyz[:2]))
            viewport = self.viewports[index]
            scale = viewport.dxf.view_height / viewport.dxf.height
            words.append(_word(text, scale, viewport.dxf.center.vec2 - viewport.dxf.view_center_point.vec2 / scale))
        return words

    @cached_property
    def text(self):
        return "\n".join(word.value for word in self.words)

    def overlapping_words(self):
        boxes = [word.box for word in self.words]
        pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
        return [(self.words[a].value, self.words[b].value) for a, b in pairs if a < b]

    def outside_the_border(self):
        frames = [shapely.MultiPoint(list(map(tuple, v.clipping_rect_corners()))) for v in self.viewports]
        outside = [frame.wkt for frame in frames if not self.border.contains(frame)]
        outside += [word.value for word in self.words if not self.border.contains(word.box)]
        for line in self.document.modelspace().query("LINE LWPOLYLINE CIRCLE"):
            points = [line.dxf.start, line.dxf.end] if line.dxftype() == "LINE" else bbox.extents([line], fast=True)
            if len(self.windows.query(shapely.MultiPoint([point.xyz[:2] for point in points]), "within")) != 1:
                outside.append(str(line))
        return outside

    def bar_rows(self):
        """(mark, size, length in mm, count) of each row of the sheet's table of bars."""
        lines = {}
        for word in self.words:
            lines.setdefault(round(word.at[1], 2), []).append(word)
        for words in lines.values():
            for mark in (word for word in words if MARK.fullmatch(word.value)):
                cells = {round(word.at[0] - mark.at[0]): word.value for word in words}
                if {87, 99, 116} <= cells.keys():
                    yield mark.value, cells.get(11) or cells[12], round(1000 * float(cells[87])), int(cells[99])

    def _texts(self, space):
        for entity in space:
            if entity.dxftype() == "TEXT":
                yield entity
            elif entity.dxftype() == "DIMENSION":
                yield from entity.get_geometry_block().query("TEXT")
            elif entity.dxftype() == "INSERT":
                yield from (attribute for attribute in entity.attribs if attribute.dxf.text)
                if entity.block().query("TEXT"):
                    yield from (part for part in entity.virtual_entities() if part.dxftype() == "TEXT")


def _word(text, scale, shift):
    value, height = text.dxf.text, round(text.dxf.height / scale, 6)
    width = text_width(text.plain_text(), height, "NEGRITA" in text.dxf.style)
    left = -width * text.dxf.halign / 2
    x, y = text.dxf.insert.vec2 / scale + shift
    box = affinity.rotate(
        shapely.box(x + left, y - 0.2 * height, x + left + width, y + height), text.dxf.rotation, (x, y)
    )
    return Word(value, (x, y), height, box)


def assert_sound(design, sheets):
    """Legible, inside the border, with every member, and with the model's bars in the tables."""
    counts, described = Counter(), {}
    for sheet in sheets:
        assert not sheet.overlapping_words(), sheet.layout.name
        assert not sheet.outside_the_border(), sheet.layout.name
        assert min(word.height for word in sheet.words) >= 2
        assert len(sheet.viewports) < 64
        for mark, size, length, count in sheet.bar_rows():
            counts[mark] += count
            assert described.setdefault(mark, (size, length)) == (size, length)
    in_model = Counter()
    for bar in design.bars:
        in_model[bar.mark] += bar.count
    assert counts == in_model
    assert described == {bar.mark: (bar.size.name, bar.length) for bar in design.bars}

    titles = {word.value.split()[0] for sheet in sheets for word in sheet.words if word.height == 3.5}
    labels = {
        word.value.split()[0] for sheet in sheets if "lanta" in sheet.text for word in sheet.words if word.height < 3
    }
    for element in (*design.building.members, *design.building.footings):
        assert design.type_of[element.id].mark in titles & labels, element.id
