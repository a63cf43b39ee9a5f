from collections import Counter
from dataclasses import replace
from string import Formatter

import pytest

from bimnsr.catalogue import steps
from bimnsr.design import beams
from bimnsr.model.findings import InputError
from bimnsr.model.sections import Rect, Tee
from bimnsr.settings.beam_bars import read_continuous_bars, read_extra_bars
from tests.buildings import column, grid_building, settings
from tests.design.beams.frames import designed, split, varied_frame

BEAM = "V-A2-B2-N1"


@pytest.fixture(scope="module", params=[(0, "DMI"), (10, "DMO"), (5, "DES")], ids=lambda case: case[1])
def varied(request):
    seed, grade = request.param
    return designed(varied_frame(seed), settings(grade))


def test_varied_frames_have_no_clash_and_fail_only_where_a_column_is_too_crowded(varied):
    failing = varied.verdict().failing
    assert {check.id for check in failing} <= {"beam.anchorage", "beam.anchorage_room"}
    assert {check.place for check in failing} == {check.place for check in failing if check.grow}
    assert not varied.misplaced()


def test_varied_frames_pass_where_the_columns_leave_room(varied):
    assert not designed(varied.building, varied.settings, varied.analysis, with_columns=False).failing()


def test_the_draft_covers_the_bars_at_the_columns(varied):
    draft = beams.draft_strengths(varied.building, varied.analysis, varied.settings)
    placed = beams.strengths(varied.building, varied.bars)
    for beam in varied.building.beams:
        for node, mine, promised in zip((beam.start, beam.end), placed[beam.id], draft[beam.id], strict=True):
            if any(member.kind == "column" for member in varied.building.at_node[node]):
                assert 0 < mine.my_negative <= promised.my_negative
                assert 0 < mine.my_positive <= promised.my_positive


def test_bars_come_from_stock_at_round_spacings(varied):
    assert max(bar.length for bar in varied.bars) <= 12_000
    assert all(round(bar.spacing, 1) % 10 == 0 for bar in varied.bars if bar.role == "hoop" and bar.count > 2)


def test_a_secondary_beam_rests_on_its_girders_bars_and_is_hung(varied):
    lowest = [min(p[2] for bar in varied.on_line(id, "bottom") for p in bar.points) for id in ("S1", BEAM)]
    assert lowest[0] > lowest[1] + 12
    assert any(check.id == "beam.hanger" and check.demand > 10e3 for check in varied.verdict().checks)


def test_every_step_has_its_inputs(varied):
    for check in varied.verdict().checks:
        symbols = {name for step in steps(check.id) for _, name, _, _ in Formatter().parse(step) if name}
        assert symbols <= {*check.inputs, "demand", "capacity"}, check.id


def edited(change, grade="DMO", **tables):
    grid = grid_building(storeys=(3000, 3000))
    return designed(replace(grid, members=tuple(change(list(grid.members)))), settings(grade, **tables), None, False)


def test_equal_lines_get_equal_bars():
    done = edited(list)
    first, last = (Counter((b.size, b.length, b.count) for b in done.on_line(f"V-A{n}-B{n}-N1")) for n in (1, 3))
    assert first == last


@pytest.mark.parametrize("section", [Rect(350, 600), Rect(450, 550)])
def test_a_section_that_changes_within_a_span(section):
    done = edited(lambda members: split(members, BEAM, 0.3, section)[0])
    assert not done.failing()
    assert not done.misplaced()


def test_a_flanged_beam_is_reinforced_in_its_web():
    done = edited(lambda members: [m.resized(Tee(900, 500, 300, 120)) if m.id == BEAM else m for m in members])
    assert not done.failing()
    assert not done.misplaced()
    assert [f.members for f in done.verdict().findings if f.id == "beam.web_only"] == [(BEAM,)]


def test_a_beam_too_small_for_a_planted_column_keeps_its_bars_and_asks_to_grow():
    def planted(members):
        members = [m.resized(Rect(250, 300)) if m.id == BEAM else m for m in members]
        members, node = split(members, BEAM, 0.5)
        members, top = split(members, "V-A2-B2-N2", 0.5)
        return [*members, column("P", *node, top[2], level="N2")]

    done = edited(planted, loads={"live": 20})
    assert done.on_line(BEAM, "bottom")
    assert any(check.member == BEAM and check.grow == "h" for check in done.verdict().failing)


def test_fixed_bars_are_placed_as_given_and_verified():
    given = {"top": "3#6", "bottom": "2 No. 7", "extra_top": "1#5", "hoop_size": "#4", "end_spacing": "15 cm"}
    done = edited(list, beam_bars=[{"members": [BEAM]} | given])
    counts = Counter()
    for bar in done.on_line(BEAM, "top", "bottom"):
        counts[bar.role, bar.size.name] += bar.count
    assert counts == {("top", "#6"): 3, ("bottom", "#7"): 2, ("top", "#5"): 2}
    assert {bar.size.name for bar in done.on_line(BEAM, "hoop")} == {"#4"}
    assert {c.member for c in done.verdict().failing if c.id == "beam.hinge_spacing"} == {BEAM}
    assert [f.members for f in done.findings if f.id == "beam.fixed_spread"] == [("V-B2-C2-N1",)]


def test_fixed_bars_of_an_unknown_beam_are_refused():
    with pytest.raises(InputError, match=r"beam_bars\[1\].*V-99"):
        edited(list, beam_bars=[{"members": ["V-99"], "top": "3#6"}])


@pytest.mark.parametrize(("typed", "count", "size"), [("3#5", 3, "#5"), ("2 x 20M", 2, "20M"), ("4 No.6", 4, "#6")])
def test_bars_as_people_type_them(typed, count, size):
    assert (read_extra_bars(typed).count, read_extra_bars(typed).size.name) == (count, size)


@pytest.mark.parametrize("typed", ["#5", "1#5", "none", "99#5", "3#12", 7])
def test_unreadable_or_too_few_continuous_bars(typed):
    with pytest.raises(InputError):
        read_continuous_bars(typed)
