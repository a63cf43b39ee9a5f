import pytest

from tests.validation.figures import Figure, subjects


@pytest.mark.parametrize("case", [case for subject in subjects() for case in subject.CASES], ids=lambda c: c.title)
def test_agrees_with_its_reference(case):
    figures = case.function()
    assert figures
    assert [figure for figure in figures if not figure.agrees] == []


def test_a_printed_reference_allows_its_rounding_and_no_more():
    assert Figure.printed("", 0.246, "0.25").agrees
    assert not Figure.printed("", 0.244, "0.25").agrees
    assert Figure.printed("", 9877, "9868").agrees
    assert not Figure.printed("", 9879, "9868").agrees
    assert not Figure("", float("nan"), 1.0, 0.1).agrees
