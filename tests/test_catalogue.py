import ast
import re
import tomllib
from collections import Counter
from pathlib import Path
from string import Formatter

import bimnsr
from bimnsr.catalogue import Message, entries

PACKAGE = Path(bimnsr.__file__).parent
MAKERS = {"Message", "InputError", "Check", "info", "warning", "error"}


def fields(template):
    return {re.split(r"[.\[]", name)[0] for _, name, _, _ in Formatter().parse(template) if name}


def calls():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            named = isinstance(node, ast.Call) and getattr(node.func, "id", None) in MAKERS
            if named and node.args and isinstance(node.args[0], ast.Constant):
                yield path, node


def test_both_languages_take_the_same_values():
    assert not [key for key, entry in entries().items() if fields(entry["en"]) != fields(entry["es"])]


def test_no_entry_is_written_twice():
    files = [tomllib.loads(path.read_text(encoding="utf-8")) for path in PACKAGE.glob("catalogue/*.toml")]
    assert not [key for key, count in Counter(key for file in files for key in file).items() if count > 1]


def test_every_message_in_the_source_has_its_entry_and_its_values():
    faults = []
    for path, call in calls():
        key, given = call.args[0].value, {keyword.arg for keyword in call.keywords}
        if key not in entries():
            faults.append((path.name, key))
        elif call.func.id not in ("Message", "Check") and None not in given and fields(entries()[key]["en"]) - given:
            faults.append((path.name, key, given))
    assert not faults


def test_a_users_text_is_not_read_as_a_template():
    assert "{path.__class__}" in Message("file.missing", {"path": "{path.__class__}"}).text("es")
