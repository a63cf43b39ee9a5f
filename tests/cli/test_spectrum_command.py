import csv
from xml.etree import ElementTree

import pytest
from pytest import approx
from typer.testing import CliRunner

from bimnsr.cli import app
from bimnsr.model.findings import InputError

REMEDIOS = ("--municipality", "remedios", "--soil", "e", "--use-group", "III")


def run(*arguments):
    return CliRunner().invoke(app, ["spectrum", *map(str, arguments)], catch_exceptions=False).output


def test_prints_the_figures_a_table_and_a_plot():
    output = run(*REMEDIOS, "--lang", "en")
    assert "Fa = 2.10, Fv = 3.20, I = 1.25" in output
    assert ["1.000", "0.9600"] in [line.split()[:2] for line in output.splitlines()]
    assert "0.98 |**********" in output


def test_exports_and_replaces_its_own_files(tmp_path):
    run("--municipality", "Cali", "--microzone", "5", "--use-group", "I", "-o", tmp_path)
    run(*REMEDIOS, "-o", tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "espectro.csv", "espectro.svg", "espectro_Sa.txt", "espectro_Sad.txt", "spectrum.json",
    ]  # fmt: skip
    rows = csv.DictReader((tmp_path / "espectro.csv").read_text(encoding="utf-8").splitlines())
    assert {float(row["T_s"]): float(row["Sa_g"]) for row in rows}[2.5] == approx(0.384)
    assert "6.000\t0.16000" in (tmp_path / "espectro_Sa.txt").read_text(encoding="utf-8").splitlines()
    assert "amenaza sísmica intermedia" in "".join(ElementTree.parse(tmp_path / "espectro.svg").getroot().itertext())


def test_reads_the_site_of_a_project_and_a_flag_prevails(tmp_path):
    project = tmp_path / "project.toml"
    site = '[site]\nmunicipality = "Remedios"\nuse_group = "I"\n[site.spectrum]\npoints = [[0, 0.8], [4, 0.4]]\n'
    project.write_text(site, encoding="utf-8")
    assert "1.2000" in run(project, "--use-group", "IV")


def test_refusal_writes_nothing(tmp_path):
    with pytest.raises(InputError, match="--use-group"):
        run("--municipality", "Cali", "-o", tmp_path / "out")
    assert not list(tmp_path.iterdir())
