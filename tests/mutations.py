"""Seeded slips in the files that people type and save, and what a run on them may end in."""

import json
import logging
import random
import re
import shutil
import warnings
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import bimnsr
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from bimnsr.resources import shipped

NUMBER = re.compile(r"(?:(?<![\w#.\"-])|(?<=\dx))-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?(?![\d.]| =)")
REFERENCE = re.compile(r"(?<=[(,])#\d+")
LINE = re.compile(r".+\n")
COMMENT = re.compile(r"(^| )# .*", re.MULTILINE)
TEXT = re.compile(r'"[^"\n]*"')
ODD_NUMBERS = ("0", "-1", "0.001", "1e9", "1e400", "nan", "inf", "99999999999999999999")
ODD_VALUES = ('""', '" "', "[]", "{}", "true", "7", '"ñ#$*]"', '["A", "A"]', "1979-05-27")
SITE = {"municipality": "Medellín", "soil": "D", "use_group": "I", "occupancy": "housing", "bearing": 250}

HOUSE = """\
format = 1
site = { municipality = "Medellín", soil = "C", use_group = "I" }
loads = { occupancy = "housing", finishes = 1.2, partitions = 2.0 }
materials = { fc = 28, fy = 420 }
soil = { bearing = 250, depth = 1.2 }
axes = { x = { A = 0, B = 3.5 }, y = { 1 = 0, 2 = 3.2 } }
levels = { Base = 0, Cubierta = 2.6 }
columns = [{ section = "30x30" }]
beams = [{ along = ["A", "B", "1", "2"], section = "25x30" }]
slabs = [{ area = ["A-1", ["B", "2+0.8"]], system = "solid", thickness = 12 }]
openings = [{ area = [[1.0, 1.0], [1.6, 1.6]] }]
walls = [{ line = ["A-1", "B-1"], thickness = 15, height = 1.2 }]
extra_loads = [{ case = "D", levels = "Cubierta", line = ["A-2", "B-2"], value = 2.5 }]
lot = { boundary = [[-0.15, -3.0], [7.0, 7.0]] }
sizing = { mode = "keep" }
"""
ESTATE = """\
format = 1
site = { municipality = "Medellín", soil = "C", use_group = "I" }
loads = { occupancy = "housing" }
soil = { bearing = 250, depth = 1.2, base_friction = 0.5 }
axes = { x = { A = 0, B = 4.2 }, y = { 1 = 0, 2 = 3.2 } }
levels = { Base = 0, Terraza = 2.2 }
columns = [{ section = "30x30" }]
beams = [{ along = ["A", "B", "1", "2"], section = "30x35" }]
slabs = [{ area = ["A-1", "B-2"], system = "solid", thickness = 13 }]
walls = [{ line = ["A-1", "A-2"], thickness = 15, material = "concrete", structural = true }]
stairs = [{ line = [[7.6, 1.6], [4.35, 1.6]], width = 1.0 }]
tanks = [{ area = [[0.0, 7.0], [2.0, 9.0]], bottom = 0.0, height = 1.5, water = 1.2 }]
sizing = { mode = "keep" }

[[retaining_walls]]
kind = "cantilever"
line = [[-5.0, 0.0], [-5.0, 2.5]]
earth_side = "left"
top = 1.5
earth = { weight = 18, friction_angle = 32, surcharge = 5 }
"""
INVENTED = {"house.toml": HOUSE, "estate.toml": ESTATE}


def original(name):
    """The text of an invented project, or of a file under `samples/`. Slips in its comments would be wasted."""
    text = INVENTED.get(name) or (shipped("samples") / name).read_text(encoding="utf-8")
    return COMMENT.sub("", text) if name.endswith(".toml") else text


def mutated(name, seed):
    """One to three slips. Most change a number by a plausible factor, as those get past the reader."""
    text, pick = original(name), random.Random(f"{name} {seed}")
    slips = (*6 * [_scaled], _odd_number, _odd_value, _other_name, _lost_line, _doubled_line, _typo)
    for _ in range(pick.choice((1, 1, 2, 3))):
        text = pick.choice(slips)(text, pick)
    return text


def _replaced(pattern, text, pick, change):
    if not (found := list(pattern.finditer(text))):
        return text
    match = pick.choice(found)
    return text[: match.start()] + change(match.group()) + text[match.end() :]


def _scaled(text, pick):
    factor, shift = pick.choice((0.1, 0.3, 0.5, 0.9, 1.1, 2, 3, 10, -1)), pick.choice((0, 0, 0.013))
    return _replaced(NUMBER, text, pick, lambda number: _like(number, float(number) * factor + shift))


def _like(typed, value):
    """A whole number stays one where it can, and a real number stays real."""
    return f"{value:.10g}" if typed.lstrip("-").isdigit() else str(round(value, 6))


def _odd_number(text, pick):
    return _replaced(NUMBER, text, pick, lambda _: pick.choice(ODD_NUMBERS))


def _odd_value(text, pick):
    return _replaced(pick.choice((TEXT, NUMBER)), text, pick, lambda _: pick.choice(ODD_VALUES))


def _other_name(text, pick):
    pattern = REFERENCE if text.startswith("ISO-10303") else TEXT
    return _replaced(pattern, text, pick, lambda _: pick.choice(pattern.findall(text)))


def _lost_line(text, pick):
    return _replaced(LINE, text, pick, lambda _: "")


def _doubled_line(text, pick):
    return _replaced(LINE, text, pick, lambda line: 2 * line)


def _typo(text, pick):
    return _replaced(re.compile(r"[A-Za-z]"), text, pick, lambda letter: pick.choice(("", 2 * letter, "é")))


def outcome(name, text, folder, depth):
    """One of "read", "pass", "fail" and "refused". Anything else raises. `depth` is "read", "results" or "all"."""
    path, output = _written(name, text, folder), folder / "out"
    flags = {} if path.suffix == ".toml" else SITE
    only = ["results"] if depth == "results" else None
    try:
        with _nothing_on_the_terminal():
            if depth == "read":
                return _read(path, flags)
            if name.startswith("elements/"):
                return _judged(bimnsr.design_element(path, output, only=only))
            return _judged(bimnsr.design_building(path, output, only=only, **flags))
    except bimnsr.InputError as refusal:
        assert not output.exists()
        assert all(path.name in refusal.message.text(language) for language in ("en", "es")), refusal
        return "refused"


def _written(name, text, folder):
    """The file to run, which for a table of forces is the element file that names it."""
    folder.mkdir(exist_ok=True)
    if name.startswith("elements/"):
        shutil.copytree(shipped("samples") / "elements", folder, dirs_exist_ok=True)
    (path := folder / Path(name).name).write_text(text, encoding="utf-8")
    return folder / "beam-from-csv.toml" if path.suffix == ".csv" else path


@contextmanager
def _nothing_on_the_terminal():
    with warnings.catch_warnings(), mock.patch.object(logging.lastResort, "emit") as logged:
        warnings.simplefilter("error", RuntimeWarning)
        yield
    logged.assert_not_called()


def _read(path, flags):
    building, _ = open_project(path, Flags(**flags)).building()
    assert building.members or building.walls or building.tanks or building.retaining_walls
    assert not re.search(r"\bnan\b", re.sub(r"'[^']*'", "", repr(building)))
    return "read"


def _judged(results):
    json.dumps(results, allow_nan=False)
    checks, findings = results["checks"], results["findings"]
    sound = all(check["ok"] and check["ratio"] <= 1 for check in checks)
    assert checks
    assert results["status"] == ("pass" if sound else "fail")
    assert not (sound and any(finding["severity"] == "error" for finding in findings))
    assert not any(re.search(r"\b(nan|inf)\b", finding["message"]) for finding in findings)
    return results["status"]
