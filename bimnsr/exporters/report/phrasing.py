"""Findings as a reviewer reads them. The catalogue words them for the engineer at the terminal."""

import re

from bimnsr.exporters.dxf.wording import listed
from bimnsr.model.findings import Finding
from bimnsr.settings import Settings

MOST_NAMED = 6

_TABLES = "|".join([*Settings.model_fields, "source", "overrides", "lot", "levels", "axes"])
_PROJECT_KEY = re.compile(rf"`|\[(?:{_TABLES})[\].]|\b(?:{_TABLES})\.[a-z]|(?<!\S)--[a-z]|\b[a-z]+_[a-z]+\b")
_CLAUSE_END = re.compile(r"(?<=[.:;]) ")
_NUMBER_OR_PLURAL = re.compile(r"(?<![\w.])(\d+)(?= )|\((e?s)\)")


def phrased(finding: Finding) -> str:
    """Without its advice on what to type in the project file, and with `panel(es)` settled by its number."""
    first, *others = _CLAUSE_END.split(finding.message.text("es"))
    kept = [first]
    for clause in others:
        if not _PROJECT_KEY.search(clause):
            kept.append(clause)
        elif kept[-1].endswith((":", ";")):
            kept[-1] = f"{kept[-1][:-1]}."
    return counted(" ".join(kept))


def counted(text: str) -> str:
    single = False

    def settled(match: re.Match[str]) -> str:
        nonlocal single
        single = match[1] == "1" if match[1] else single
        return match[1] or match[2] * (not single)

    return _NUMBER_OR_PLURAL.sub(settled, text)


def with_members(text: str, finding: Finding, most: int = MOST_NAMED) -> str:
    unnamed = [member for member in finding.members if member not in text]
    return f"{text} [{listed(finding.members, most)}]" if unnamed else text
