import pytest
from pytest import approx

from bimnsr.analysis.places import find_municipality
from bimnsr.analysis.site import hazard
from bimnsr.model.findings import InputError
from bimnsr.nsr10.municipalities import municipalities
from bimnsr.nsr10.spectrum import hazard_zone
from bimnsr.settings.site import Site
from bimnsr.settings.validation import validated


def site(municipality="Remedios", use_group="I", **more):
    return hazard(validated(Site, {"municipality": municipality, "use_group": use_group, **more}, "site"))


def said(found):
    return {finding.id.removeprefix("site."): finding.severity for finding in found.findings}


def test_every_municipality_is_found_by_code_and_by_name_with_department():
    assert len(municipalities()) == 1123
    for town in municipalities():
        assert find_municipality(f"{town.name.upper()}, {town.department}") == town
    assert all(find_municipality(town.code) == town for town in municipalities()[::20])


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("Bogota", "11001"), ("BOGOTÁ, D.C.", "11001"), ("bogota, cundinamarca", "11001"),
        ("Cali", "76001"), ("Santiago de Cali", "76001"), ("Cali, Valle", "76001"), ("Cartagena", "13001"),
        ("Cartagena de Indias", "13001"), ("cucuta", "54001"), ("Dosquebradas", "66170"), ("5001", "05001"),
        ("Rionegro (Antioquia)", "05615"), ("El Carmen de Viboral", "05148"), ("Riohacha, La Guajira", "44001"),
        ("San Andrés, San Andrés", "88001"), ("Itagui", "05360"), ("Bogotá, Colombia", "11001"),
    ],
)  # fmt: skip
def test_names_as_people_type_them(typed, code):
    assert find_municipality(typed).code == code


@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ("Armenia", r"Several.*Armenia, Antioquia.*Armenia, Quindío"),
        ("Medelin", r'Did you mean "Medellín, Antioquia" \(05001\)'),
        ("Pasto, Cauca", r"Did you mean \"Pasto, Nariño"),
        ("Xyzzy", "no municipality"),
        ("", "no municipality"),
        ("99999", "DANE code 99999"),
    ],
)
def test_doubtful_names_are_refused_with_the_candidates(typed, told):
    with pytest.raises(InputError, match=told):
        find_municipality(typed)


@pytest.mark.parametrize(
    ("aa", "av", "zone"),
    [(0.1, 0.1, "low"), (0.1, 0.15, "intermediate"), (0.2, 0.2, "intermediate"), (0.25, 0.2, "high")],
)
def test_zone_goes_by_the_greater_coefficient(aa, av, zone):
    assert hazard_zone(aa, av) == zone


def test_threshold_spectrum_only_for_groups_iii_and_iv():
    assert site(soil="D", use_group="II").threshold is None
    # Medellín: Ad = 0.07, Fv = 2.4 on soil D, S = 3.0, TCd = 1.5 s, TLd = 7.2 s. No importance factor.
    threshold = site("Medellín", "IV", soil="D").threshold
    assert threshold.sa([0, 0.125, 1.5, 3, 9]) == approx([0.07, 0.14, 0.21, 0.105, 0.315 * 7.2 / 81])


def test_bogota_microzone_replaces_the_soil():
    found = site("Bogota", "III", microzone="lacustre 200", soil="C")
    # Fa = 1.20, Fv = 3.50, TC = 1.87 s and TL = 4.0 s, with I = 1.25.
    assert found.sa([0, 1.87, 3, 5]) == approx([0.5625, 0.5625, 0.35, 0.168])
    assert found.threshold.sa([0, 1, 2]) == approx([0.08, 3 * 0.06 * 1.35, 1.5 * 0.06 * 4.75 / 2])


def test_cali_zone_with_two_curves():
    found = site("Cali", microzone="Zona 4c")
    assert [float(curve.sa(0.2)) for curve in found.spectra] == approx([1.0, 0.65])
    assert found.sa([0.2, 1.0]) == approx([1.0, 0.65])


@pytest.mark.parametrize("town", ["Bogotá", "Cali"])
def test_soil_letter_alone_runs_with_a_warning(town):
    assert said(site(town, soil="D")) == {"microzone_missing": "warning"}


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({}, "soil profile is missing"),
        ({"soil": "F"}, "site study"),
        ({"municipality": "Bogotá"}, "LACUSTRE-200"),
        ({"municipality": "Cali", "microzone": "9"}, 'no microzone "9"'),
        ({"microzone": "1"}, "Only the microzonations"),
        ({"spectrum": {"fa": 1.2}}, "both `fa` and `fv`"),
        ({"spectrum": {"points": [[1, 0.5], [0.5, 0.5]]}}, "must increase"),
        ({"spectrum": {"fa": 1.2, "fv": 2, "tl": 0.3}}, "shorter than tc"),
        ({"layers": [{"thickness": 30}]}, "needs `vs`"),
        ({"layers": [{"thickness": 10, "n": 20}, {"thickness": 20, "vs": 300}]}, "cannot be classified"),
    ],
)
def test_refusals(keys, told):
    with pytest.raises(InputError, match=told):
        site(**keys)


def test_tabulated_spectrum_takes_the_importance_and_keeps_its_peak_down_to_zero():
    found = site(use_group="III", soil="F", spectrum={"points": [[0, 0.3], [0.1, 0.8], [0.6, 0.8], [2, 0.24]]})
    assert found.sa([0, 0.6, 1.3, 5]) == approx([1.0, 1.0, 0.65, 0.3])
    assert said(found) == {"study": "info", "threshold_assumed": "warning"}


def test_spectrum_under_that_of_rock_is_an_error():
    assert said(site(spectrum={"points": [[0, 0.16], [2, 0.05]]}))["study_low"] == "error"


def layers(*rows):
    return [{"thickness": thickness, **values} for thickness, values in rows]


@pytest.mark.parametrize(
    ("table", "letter"),
    [
        # 30 / (10/120 + 20/400) = 225 m/s, where the arithmetic mean is 307; what lies below 30 m does not count.
        (layers((10, {"vs": 120}), (20, {"vs": 400}), (50, {"vs": 2000})), "D"),
        (layers((15, {"vs": 100}), (15, {"vs": 700})), "E"),
        (layers((30, {"vs": 360})), "C"),
        (layers((30, {"vs": 359, "n": 80})), "D"),
        (layers((2, {"vs": 500}), (28, {"vs": 1400})), "B"),
        (layers((4, {"vs": 500}), (26, {"vs": 1400})), "C"),
        (layers((30, {"vs": 1500})), "A"),
        (layers((30, {"n": 15})), "D"),
        (layers((1, {"n": 0}), (29, {"n": 60})), "E"),
        (layers((20, {"n": 60}), (10, {"su": 70})), "D"),
        (layers((4, {"vs": 300, "su": 30, "plasticity": 30, "moisture": 60}), (26, {"vs": 500})), "E"),
        (layers((4, {"vs": 300, "su": 30, "plasticity": 10}), (26, {"vs": 500})), "C"),
    ],
)
def test_profile_from_layers(table, letter):
    assert site(layers=table).soil == letter


@pytest.mark.parametrize("values", [{"kind": "liquefiable"}, {"kind": "organic"}, {"plasticity": 80}])
def test_layers_that_make_an_f_need_a_study(values):
    with pytest.raises(InputError, match="site study"):
        site(layers=layers((8, {"vs": 200, **values}), (22, {"vs": 400})))


def test_short_or_contradicted_layers_are_told():
    found = site(soil="C", layers=layers((12, {"n": 20})))
    assert (found.soil, said(found)) == ("C", {"profile_differs": "warning", "layers_short": "warning"})
