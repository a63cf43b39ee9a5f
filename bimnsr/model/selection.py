"""Elements picked by the names that a project file uses for them."""

import re
from collections.abc import Iterable
from functools import cache


@cache
def _pattern(selector: str) -> re.Pattern[str]:
    pieces = re.split(r"\*+", selector.strip())
    # Atomic groups keep a selector with many stars from backtracking.
    middle = "".join(f"(?>.*?{re.escape(piece)})" for piece in pieces[1:-1])
    tail = f".*{re.escape(pieces[-1])}" if len(pieces) > 1 else ""
    return re.compile(re.escape(pieces[0]) + middle + tail, re.IGNORECASE)


def selects(selector: str, names: Iterable[str]) -> bool:
    """Whether it matches one of an element's names. Case is ignored, and `*` stands for any text."""
    return any(name and _pattern(selector).fullmatch(name) for name in names)
