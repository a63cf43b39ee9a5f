from dataclasses import replace

import pytest

from bimnsr.exporters.schedule import write_schedule
from bimnsr.exporters.schedule.bill import Bill
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building, Level
from bimnsr.model.design import Design, ElementType
from bimnsr.model.foundations import Footing, Support
from bimnsr.model.geometry import Outline
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import column, settings


def straight(host, length, count, mark):
    return Bar(host, "vertical", BAR_SIZES["#5"], 420, ((0, 0, 0), (0, 0, length)), count=count, mark=mark)


@pytest.fixture
def design():
    """Two equal columns of 45 × 45 cm and 3 m, one of them on a footing of 2 × 2 × 0.4 m whose top is 1 m down."""
    columns = tuple(replace(column(name, x, 0, 0, 3000), level="Piso 2") for name, x in (("C1", 0), ("C2", 5000)))
    footing = Footing(
        "Z", "isolated", Outline.box(-1e3, -1e3, 1e3, 1e3), -1000, 400, columns[0].concrete, (columns[0].start,)
    )
    supports = tuple(Support(member.start) for member in columns)
    building = Building("x", (Level("Piso 1", 0), Level("Piso 2", 3000)), columns, supports, footings=(footing,))
    bars = (straight("C1", 3000, 8, "B1"), straight("C2", 3000, 8, "B1"))
    return Design(building, None, bars, (ElementType("COL-1", "column", (("C1",), ("C2",))),), (), ())


def test_equal_elements_share_a_row(design):
    (entry,) = Bill(design).entries
    assert (entry.element, entry.level, entry.each, entry.elements) == ("COL-1", "Piso 2", 8, 2)
    assert entry.kg == pytest.approx(16 * 3.0 * 1.552)


def test_concrete_formwork_and_excavation(design):
    total = Bill(design).total
    assert total.concrete == pytest.approx(0.45**2 * (3 + 3 + 1) + 2 * 2 * 0.4)
    assert total.formwork == pytest.approx(4 * 0.45 * 7)
    assert total.excavation == pytest.approx(2 * 2 * 1.4)


def test_the_steel_of_an_unknown_host_is_not_lost(design):
    bill = Bill(replace(design, bars=(*design.bars, straight("elsewhere", 1000, 2, "B2"))))
    assert bill.total.steel == pytest.approx(sum(entry.kg for entry in bill.entries))
    assert bill.total.steel == pytest.approx((48 + 2) * 1.552)


def test_a_bar_beyond_the_stock_is_a_finding(design, tmp_path):
    (finding,) = write_schedule(replace(design, bars=(straight("C1", 13_000, 4, "B1"),)), settings(), tmp_path)
    assert (finding.id, finding.members) == ("schedule.beyond_stock", ("C1",))


def test_a_design_without_bars_still_has_a_workbook(design, tmp_path):
    assert write_schedule(replace(design, bars=()), settings(), tmp_path) == ()
    assert (tmp_path / "cantidades.xlsx").stat().st_size
