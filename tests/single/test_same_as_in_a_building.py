"""A member of an analysed frame, given its forces in an element file, has the ratios that it has in the frame."""

from dataclasses import replace
from functools import cache

import pytest

from bimnsr.analysis import analyse
from bimnsr.design import beams, columns
from bimnsr.model.forces import MY, MZ, VY, VZ, P, T
from tests.buildings import grid_building, settings
from tests.element_files import single

COLUMN_BARS = {"size": "#6", "count": 8, "hoop_size": "#3", "end_spacing": 100, "middle_spacing": 150}
# In the frame the column's middle bars move aside for those of the beams.
OF_THE_LAYOUT = {"column.bar_spacing", "column.leg_spacing", "column.alternative_hoops", "column.confinement.DMO"}


@cache
def frame(grade):
    building = grid_building((5000, 4000), (4500,), (3000, 3000, 3000))
    chosen = settings(grade, column_bars=[{"members": ["C-B1-N1", "C-B1-N2", "C-B1-N3"], **COLUMN_BARS}])
    return building, chosen, analyse(building, chosen)


def element_file(analysis, ids, table):
    """With the Max and the Min of each case, as a program exports an envelope."""
    rows = ["Span,Case,Step,Station,P,Vh,Mh,Vb,Mb,T"]
    for span, member in enumerate(ids, 1):
        forces = analysis.forces.members[member]
        for step, ends in (("Max", forces.effects.high), ("Min", forces.effects.low)):
            for case, stations in zip(analysis.forces.cases, ends, strict=True):
                for x, values in zip(forces.x, stations[:, [P, VZ, MY, VY, MZ, T]], strict=True):
                    rows.append(",".join([str(span), case, step, *(f"{value:.6e}" for value in (x, *values))]))
    structure, text = analysis.structures[0], "\n".join(rows)
    return f"""
        format = 1
        materials.fc = {frame("DMO")[0].members[0].concrete.fc}
        seismic = {{ dissipation = "{structure.dissipation}", r = 1, overstrength = {structure.overstrength} }}
        {table}
        [forces]
        rows_are = "cases"
        compression = "positive"
        sagging = "positive"
        units = "N, mm"
        cases.Ws = "ignore"
        table = '''{text}'''
    """


def ratios(checks, names, prefix):
    return {(names[c.member], c.id): c.ratio for c in checks if c.member in names and c.id.startswith(prefix)}


@pytest.mark.parametrize("grade", ["DMO", "DES"])
def test_a_beam(grade, tmp_path):
    building, chosen, analysis = frame(grade)
    ids = {"V-1.1": "V-A1-B1-N1", "V-1.2": "V-B1-C1-N1"}
    table = 'beam = { section = "35x45", spans = [5, 4], supports = "45x45" }'
    alone = single(tmp_path, element_file(analysis, ids.values(), table)).design
    bars = [replace(b, host=ids[b.host], points=tuple((x, y, z + 3000) for x, y, z in b.points)) for b in alone.bars]
    within = ratios(beams.verify(building, bars, analysis, chosen).checks, {id: id for id in ids.values()}, "beam.")
    found = ratios(alone.checks, ids, "beam.")
    assert {check for _, check in within.keys() - found.keys()} <= {"beam.eccentricity"}
    assert len(found) > 50 and found == pytest.approx({key: within[key] for key in found}, abs=1e-3)


def test_a_column(tmp_path):
    building, chosen, analysis = frame("DMO")
    bars = columns.reinforce(building, columns.choose_cages(building, analysis, chosen, {}), chosen)[0]
    within = ratios(columns.verify(building, bars, analysis, chosen, {}).checks, {"C-B1-N2": "C"}, "column.")
    stated = ", ".join(f'{key} = "{value}"' for key, value in COLUMN_BARS.items())
    sway = f"stability = {[float(q) for q in analysis.structures[0].storeys[1].stability]}, second_order = true"
    table = f'column = {{ section = "45x45", height = 3, beam_depth = 45, {sway}, bars = {{ {stated} }} }}'
    found = ratios(single(tmp_path, element_file(analysis, ["C-B1-N2"], table)).design.checks, {"C-1": "C"}, "column.")
    found, within = ({key: each[key] for key in each if key[1] not in OF_THE_LAYOUT} for each in (found, within))
    assert len(found) > 20 and found == pytest.approx(within, abs=0.01)
