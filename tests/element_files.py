"""Element files for tests: the shipped samples with changes, and members with a table of forces."""

from bimnsr.resources import shipped
from bimnsr.single import designed, open_element

SAMPLES = shipped("samples") / "elements"


def sample(name, *changes, more=""):
    """Its text, with each pair of old and new text replaced."""
    text = (SAMPLES / f"{name}.toml").read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text, old
        text = text.replace(old, new)
    return f"{text}\n{more}"


def with_forces(text, forces):
    return f"{text.partition('[forces]')[0]}[forces]\n{forces}"


def single(folder, text):
    path = folder / "element.toml"
    path.write_text(text, encoding="utf-8")
    return designed(open_element(path))


def checks(done):
    """The worst of each."""
    return {check.id: check for check in sorted(done.design.checks, key=lambda check: check.ratio)}


def failing(done):
    return {check.id for check in done.design.checks if not check.ok}


def findings(done):
    return {finding.id for finding in done.design.findings}
