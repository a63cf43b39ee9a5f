import pytest

from bimnsr.model.findings import InputError
from bimnsr.model.sections import Circle, Ell, Rect, Tee
from bimnsr.settings import quantities

LENGTH = quantities.length("m", -2000, 2000)
PRESSURE = quantities.stress("kPa", 10, 5000)
CONCRETE = quantities.strength(17, 100)


@pytest.mark.parametrize(
    ("read", "typed", "value"),
    [
        (LENGTH, 3.075, 3075),
        (LENGTH, "45 cm", 450),
        (LENGTH, " 4,5M ", 4500),
        (LENGTH, "−0,225 m", -225),
        (LENGTH, "3.075 m", 3075),
        (LENGTH, "1.234,5 mm", 1234.5),
        (LENGTH, "1,234.5 mm", 1234.5),
        (PRESSURE, "200", 0.2),
        (PRESSURE, "20,4 t/m²", 20.4 * 9.80665e-3),
        (PRESSURE, "2 Kgf/cm^2", 2 * 0.0980665),
        (PRESSURE, "20.000 kg/m2", 20 * 9.80665e-3),
        (PRESSURE, "150\u00a0kN/m2", 0.15),
        (CONCRETE, "210 kg/cm2", 21),
        (CONCRETE, "3.000 psi", 21),
        (CONCRETE, 28, 28),
        (quantities.moment(0, 1e6), "2 t·m", 2 * 9.80665e6),
        (quantities.angle(-360, 360), "90º", 1.5707963),
    ],
)
def test_quantities_as_people_type_them(read, typed, value):
    assert read(typed) == pytest.approx(value)


@pytest.mark.parametrize(
    ("read", "typed", "refusal"),
    [
        (CONCRETE, 210, "quantity.range"),
        (CONCRETE, float("nan"), "quantity.range"),
        (PRESSURE, "2 m", "quantity.unit"),
        (PRESSURE, "mucho", "quantity.unreadable"),
        (PRESSURE, True, "quantity.unreadable"),
        (PRESSURE, "1.2.3", "quantity.unreadable"),
        (LENGTH, "1.200 mm", "quantity.ambiguous"),
    ],
)
def test_refusals(read, typed, refusal):
    with pytest.raises(InputError) as refused:
        read(typed)
    assert refused.value.message.id == refusal


@pytest.mark.parametrize(
    ("typed", "section"),
    [
        ("40x45", Rect(400, 450)),
        ("0,40 × 0,45 m", Rect(400, 450)),
        ("400X450mm", Rect(400, 450)),
        ("Ø40", Circle(400)),
        ("T60x50x25x20", Tee(600, 500, 250, 200)),
        ("l60x50x25x20", Ell(600, 500, 250, 200)),
    ],
)
def test_sections(typed, section):
    assert quantities.read_section(typed) == section


@pytest.mark.parametrize("typed", ["40", "0.4x0.45", "400x450", "40x0", "T60x50x70x20", 40])
def test_what_is_no_section(typed):
    with pytest.raises(InputError):
        quantities.read_section(typed)


def test_a_number_ten_bar_is_not_ten_millimetres():
    assert quantities.read_bar_size("No. 10").diameter == 32.3
    assert quantities.read_bar_size("10m").diameter == 10
    with pytest.raises(InputError):
        quantities.read_bar_size(10)
