"""`visor.html`: the building and its bars in plain WebGL, as one file that needs no network."""

import base64
import hashlib
import html
import json
from pathlib import Path
from string import Template

from bimnsr.exporters.drawing.fonts import printable
from bimnsr.exporters.viewer.scene import scene
from bimnsr.model.design import Design
from bimnsr.settings import Settings

FOLDER = Path(__file__).parent
SCRIPTS = ("vectors.js", "camera.js", "geometry.js", "renderer.js", "section.js", "panels.js", "viewer.js")


def write_viewer(design: Design, settings: Settings, path: Path) -> None:
    title = printable(settings.project.name or design.building.name)
    data = json.dumps(scene(design, title), ensure_ascii=True, allow_nan=False, separators=(",", ":"))
    script = "\n".join(['"use strict";', *map(_source, SCRIPTS)])
    page = Template(_source("page.html")).substitute(
        title=html.escape(title),
        style=_source("viewer.css"),
        # With no "<" left in the data, no name can close its element.
        data=data.replace("<", "\\u003c"),
        script=script,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    path.write_text(page, encoding="utf-8", newline="\n")


def _source(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")
