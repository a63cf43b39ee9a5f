import pytest

from bimnsr.model.findings import InputError
from tests.element_files import checks, failing, findings, sample, single, with_forces

FOOTING = ('column_bars = "#6"', 'size = [2.6, 2.6]\nthickness = 55\nbars = "{}"')
WALL_BARS = '[wall.bars]\nvertical = "#3 @ 200"\nhorizontal = "{}"\nedge_size = "#6"\nedge_rows = 4'
STEM = 'length = 8.0\nthickness = 40\nbars = "{}"'

# The sample, what to replace and with what, what to add, bars that serve, bars that do not, and the check that tells.
SABOTAGE = [
    ("beam", None, '[beam.bars]\ntop = "{}"', "4#6", "2#4", "beam.negative_moment"),
    ("beam", None, "[beam.bars]\nend_spacing = {}", 90, 250, "beam.hinge_spacing"),
    ("column", None, '[column.bars]\ncount = 8\nsize = "{}"', "#7", "#4", "column.least_steel"),
    ("wall", None, WALL_BARS, "#3 @ 200", "#2 @ 450", "wall.horizontal_steel"),
    ("footing", FOOTING, "", "#5 @ 150", "#3 @ 300", "footing.flexure"),
    ("pile", ("lateral = 150", 'bars = "{}"'), "", "16#6", "6#4", "pile.least_steel"),
    ("slab", None, '[slab.bars]\ntop = "{}"', "#4 @ 150", "#3 @ 450", "slab.negative_moment"),
    ("stair", None, '[stair.bars]\nbottom = "{}"', "#4 @ 125", "#3 @ 400", "stair.positive_moment"),
    ("retaining-wall", ("length = 8.0", STEM), "", "#5 @ 100", "#3 @ 400", "retaining."),
    ("tank", ("water = 2.0", 'water = 2.0\nwall_thickness = 25\nbars = "{}"'), "", "#4 @ 120", "#3 @ 450", "tank."),
]


@pytest.mark.parametrize(("name", "change", "more", "good", "bad", "check"), SABOTAGE, ids=[s[5] for s in SABOTAGE])
def test_stated_bars_are_checked_as_they_are(name, change, more, good, bad, check, tmp_path):
    def with_bars(bars):
        changes = [(change[0], change[1].format(bars))] if change else []
        return failing(single(tmp_path, sample(name, *changes, more=more.format(bars))))

    assert not with_bars(good)
    assert any(failure.startswith(check) for failure in with_bars(bad))


def test_the_published_column_carries_its_forces_but_lacks_confinement(tmp_path):
    """Patiño Ruiz, 2025. Ash = 0.20·120·370·21/420·(450²/370² − 1) = 213 mm², and two #3 legs have 142."""
    done = single(tmp_path, sample("column-a2"))
    assert checks(done)["column.bending"].ok and checks(done)["column.compression"].ok
    confinement = next(check for check in done.design.checks if check.clause == "C.21.3.5.7")
    assert (confinement.demand, confinement.capacity) == pytest.approx((213, 142), abs=0.5)
    changes = ("crossties = false", ""), ("middle_spacing = 240", "middle_spacing = 190")
    assert not failing(single(tmp_path, sample("column-a2", *changes)))


def factored(name, rows, *changes, more=""):
    keys = 'rows_are = "factored"\ncompression = "positive"\nsagging = "positive"\nunits = "kN, m"'
    return with_forces(sample(name, *changes), f"{keys}\n{more}\ntable = '''{rows}'''")


def test_a_factored_row_is_all_earthquake_and_all_sustained_unless_it_is_said_to_have_none(tmp_path):
    rows = "Case,P,Vh,Mh\nU1,900,20,30"
    found = checks(single(tmp_path, factored("column", rows)))
    assert found["column.capacity_shear"].demand == pytest.approx(3 * 20e3)
    slender = found["column.slenderness"].inputs
    # Pc = π²·0.4·Ec·Ig / (1 + βdns) / ℓu², with βdns = 1, about the weak axis
    assert slender["Pc"][0] == pytest.approx(9.8696 * 0.4 * 4700 * 28**0.5 * 500 * 400**3 / 12 / 2 / 2550**2, rel=1e-3)
    calm = single(tmp_path, factored("column", rows, more='without_earthquake = "U*"'))
    assert "column.capacity_shear" not in checks(calm) and "not_checked.earthquake" in findings(calm)


@pytest.mark.parametrize("grade", ["DMO", "DES"])
def test_factored_rows_never_ask_less_capacity_shear_than_their_cases(grade, tmp_path):
    span = ("spans = [6.0, 5.0]", 'spans = 6\nbars = { top = "4#6", bottom = "3#6" }'), ('"DMO"', f'"{grade}"')

    def rows(**cases):
        """Each case is a uniform load in kN/m on fixed ends, and an end moment of sway."""
        lines = [
            f"{name},{x},{w * (3 - x) - sway / 3},{w * (x * (6 - x) / 2 - 3) + sway * (1 - x / 3)}"
            for name, (w, sway) in cases.items()
            for x in (0, 1.5, 3, 4.5, 6)
        ]
        return "\n".join(["Case,Station,V,M", *lines])

    by_case = factored("beam", rows(D=(20, 0), L=(6, 0), EX=(0, 40 * 4.5)), *span).replace('"factored"', '"cases"')
    by_row = single(tmp_path, factored("beam", rows(U1=(30, 40), U2=(30, -40), U3=(18, 40), U4=(18, -40)), *span))
    check = "beam.capacity_shear" if grade == "DMO" else "beam.probable_shear"
    assert checks(by_row)[check].ratio >= 0.999 * checks(single(tmp_path, by_case))[check].ratio > 0
    assert "not_checked.deflection" in findings(by_row) and not any("deflection" in id for id in checks(by_row))


def test_sway_magnifies_first_order_forces_and_is_not_passed_without_q(tmp_path):
    def column(stability):
        return single(tmp_path, sample("column", ("stability = 0.02", stability)))

    unknown, first, second = column(""), column("stability = 0.08"), column("stability = 0.08\nsecond_order = true")
    assert "column.slenderness" not in checks(unknown) and "not_checked.sway" in findings(unknown)
    # δs = 1 / (1 − 1.2·0.08 / 0.5) on the 310 / 4.5 kN of EY and 30 % of the 20 / 4.5 of EX
    growth = (checks(first)["column.capacity_shear"].inputs["Vu"][0], checks(second)["column.capacity_shear"].inputs)
    assert growth[0] - growth[1]["Vu"][0] == pytest.approx((1 / (1 - 0.192) - 1) * 316e3 / 4.5, rel=1e-3)


def test_a_wall_is_the_same_whichever_earthquake_lies_along_it(tmp_path):
    turned = sample("wall", ("EX", "EZ"), ("EY", "EX"), ("EZ", "EY"))
    ratios = [{id: c.ratio for id, c in checks(single(tmp_path, text)).items()} for text in (sample("wall"), turned)]
    assert ratios[0] == pytest.approx(ratios[1])


def test_a_wall_does_not_pass_on_edge_bars_that_were_not_stated(tmp_path):
    done = single(tmp_path, sample("wall", more=WALL_BARS.format("#3 @ 200").replace("rows = 4", "rows = 1")))
    assert "element.wall_edges" in findings(done) and not done.design.passes


def test_the_pressure_under_a_stated_footing_is_that_of_a_hand_calculation(tmp_path):
    """600/6 + 24·0.5 + 18·1.0 + 0.2·(24 − 18)·1.0/6 + (30 + 10·1.5)·6/(2·3²) = 145.2 kPa, at 24 kN/m³."""
    text = sample("footing", ('column_bars = "#6"', "size = [2, 3]\nthickness = 50"))
    forces = 'rows_are = "cases"\ncompression = "positive"\nunits = "kN, m"\nrows = [{case="D", P=600, Vh=-10, Mh=30}]'
    bearing = checks(single(tmp_path, with_forces(text, forces)))["footing.bearing"]
    assert bearing.demand == pytest.approx(0.1452, rel=0.003)


VARIANTS = {
    "secondary beam": ("beam", ('"45x45"', '"40x55"\nrests_on = "beams"\nfloor = "both_sides"')),
    "round column on a roof": ("column", ('"40x50"', '"D55"\ntop = "roof"\nfooting_thickness = 60')),
    "special column": ("column", ('"DMO"', '"DES"')),
    "one storey of wall": ("wall", ("total_height = 20.8", "total_height = 2.6")),
    "group of piles": ("pile", ("grid = [1, 1]\ncap_thickness = 100", ""), ("diameter = 1.0", "diameter = 0.5")),
    "joists": ("slab", ("thickness = 13", 'system = "joist"')),
    "one way": ("slab", ("thickness = 13", 'beams = "across_x"')),
    "one flight": ("stair", ("rise = 2.8\nflights = 2", "rise = 1.4\nlandings = [0.5, 1.0]")),
}


@pytest.mark.parametrize("variant", VARIANTS.values(), ids=VARIANTS)
def test_other_arrangements_pass_with_nothing_of_their_setting_in_the_result(variant, tmp_path):
    done = single(tmp_path, sample(*variant))
    assert not failing(done)
    assert {check.member for check in done.design.checks} | {bar.host for bar in done.design.bars} <= done.own


def test_a_grade_that_the_site_does_not_allow_fails(tmp_path):
    site = '[site]\nmunicipality = "Pasto"\nsoil = "D"\nuse_group = "I"'
    assert "findings.errors" in failing(single(tmp_path, sample("column", more=site)))


REFUSED = [
    (("slab", ('[loads]\noccupancy = "housing"\nfinishes = 1.2\npartitions = 2.0', "")), "needs `[loads]`"),
    (("slab", ("thickness = 13", "overhangs = [1, 0]")), "needs `[site]`"),
    (("column", ('dissipation = "DMO"', "")), "needs `[seismic] dissipation`"),
    (("column", ("[column]", "[columna]")), "column"),
    (("column", ("beam_depth = 45", "")), "beam_depth"),
    (("beam", ('"45x45"', '["45x45", "40x40"]')), "3 support(s)"),
    (("footing", ('"cases"', '"factored"')), "needs load cases"),
    (("stair", ("rise = 2.8\nflights = 2", "rise = 6")), "cannot span"),
    (("column", ("EY    head", "EZ    head")), "forces.table A9"),
]


@pytest.mark.parametrize(("changed", "said"), REFUSED, ids=[said for _, said in REFUSED])
def test_a_refusal_names_the_file_and_the_remedy(changed, said, tmp_path):
    with pytest.raises(InputError) as refused:
        single(tmp_path, sample(*changed))
    assert said in str(refused.value) and "element.toml" in str(refused.value)
