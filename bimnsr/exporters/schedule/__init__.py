"""The bar schedule, the quantities and the cutting plan: a workbook, a CSV file and a file for bending machines."""

from pathlib import Path

from bimnsr.exporters.schedule.bill import Bill
from bimnsr.exporters.schedule.bvbs import write_bvbs
from bimnsr.exporters.schedule.csv_file import write_csv
from bimnsr.exporters.schedule.cutting import cutting_plans
from bimnsr.exporters.schedule.workbook import write_workbook
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding, warning
from bimnsr.settings import Settings


def write_schedule(design: Design, settings: Settings, folder: Path) -> tuple[Finding, ...]:
    """Writes `cantidades.xlsx`, `cartilla.csv` and `cartilla.abs` in `folder`."""
    bill, stock = Bill(design), settings.detailing.stock_lengths
    title = settings.project.name or design.building.name
    write_workbook(bill, cutting_plans(design.bars, stock), settings, title, folder / "cantidades.xlsx")
    write_csv(bill, folder / "cartilla.csv")
    write_bvbs(design.bars, title, folder / "cartilla.abs", approved=design.passes)
    long = [bar for bar in design.bars if bar.length > max(stock)]
    finding = warning("schedule.beyond_stock", count=sum(bar.count for bar in long), stock=max(stock) / 1000)
    return (finding.about(members=(bar.host for bar in long)),) if long else ()
