from dataclasses import replace

import numpy as np
from PIL import Image, ImageColor

from bimnsr.exporters.import_picture import COLOURS, PLAN_WIDTH, SEVERITIES, write_import_pictures
from bimnsr.exporters.plan_canvas import Canvas
from bimnsr.model.building import Level
from bimnsr.model.findings import error
from bimnsr.model.underlays import Underlay
from tests.buildings import grid_building


def shows(path, colour):
    with Image.open(path) as image:
        return bool((np.asarray(image)[:, :PLAN_WIDTH] == ImageColor.getrgb(colour)).all(axis=2).any())


def test_each_level_has_a_picture_and_a_finding_is_marked_on_its_own(tmp_path):
    building = grid_building(storeys=(3000,))
    building = replace(building, levels=(Level("../Cimentación", 0.0), building.levels[1]))
    finding = error("framing.floating", where="").about(place=(2500.0, 2000.0, 3000.0))
    far_line = Underlay(0.0, (((0.0, 0.0), (1e12, 1e12)),))
    paths = write_import_pictures(building, [far_line], [finding], tmp_path)
    assert [path.name for path in paths] == ["level-00-cimentacion.png", "level-01-n1.png"]
    assert [shows(path, SEVERITIES["error"]) for path in paths] == [False, True]
    assert all(shows(path, COLOURS["column"]) for path in paths)


def test_accents_are_drawn(tmp_path):
    pictures = set()
    for letter in "nñńň?":
        canvas = Canvas(40, 40, (0.0, 0.0), 1.0)
        canvas.text((10, 20), letter, 20, "black")
        canvas.save(tmp_path / "letter.png")
        pictures.add((tmp_path / "letter.png").read_bytes())
    assert len(pictures) == 4  # the caron is not among the marks, so its letter is drawn bare
