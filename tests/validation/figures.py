"""Our figure beside a reference. The tests and the validation page both read the modules in `cases`."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

USUAL_TOLERANCE = 0.001


@dataclass(frozen=True)
class Figure:
    """`tolerance` is relative to the reference, and absolute where that is zero."""

    label: str
    ours: float
    reference: float
    tolerance: float
    unit: str = ""

    @classmethod
    def printed(cls, label, ours, reference, unit=""):
        """Against a number as its source prints it: within 0.1 % or half of its last digit."""
        rounding = 0.5 * 10.0 ** -len(reference.partition(".")[2]) * (1 + 1e-9)
        tolerance = max(rounding / abs(float(reference)), USUAL_TOLERANCE) if float(reference) else rounding
        return cls(label, float(ours), float(reference), tolerance, unit)

    @property
    def difference(self):
        return (self.ours - self.reference) / (abs(self.reference) or 1.0)

    @property
    def agrees(self):
        return abs(self.difference) <= self.tolerance


@dataclass(frozen=True)
class Case:
    """The docstring of `function`, if it has one, is printed on the page."""

    title: str
    source: str
    function: Callable[[], list[Figure]]


def printed_row(label, ours, references, unit=""):
    """Figures for references parted by spaces. `label` has `{}` for the number of each."""
    pairs = enumerate(zip(ours, references.split(), strict=True), 1)
    return [Figure.printed(label.format(number), value, reference, unit) for number, (value, reference) in pairs]


def subjects():
    """The module of each subject, by name."""
    paths = sorted(Path(__file__).with_name("cases").glob("[a-z]*.py"))
    return [importlib.import_module(f"tests.validation.cases.{path.stem}") for path in paths]
