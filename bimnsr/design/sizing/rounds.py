"""How many whole designs sizing may spend. It counts rounds and never time, so that equal input gives equal output."""

from collections.abc import Sequence
from itertools import accumulate

LEAST_ROUNDS, MAX_ROUNDS = 6, 10
MEMBER_ROUNDS = 1500  # members × rounds, between those limits
SPARE_MEMBER_ROUNDS = 500
IDLE_IN_A_ROW = 5
IDLE_IF_LARGE = 2
WORTHWHILE = 0.8  # of the least shortfall so far, which a round of a large building must get under


def most_rounds(members: int) -> int:
    return min(max(MEMBER_ROUNDS // members, LEAST_ROUNDS), MAX_ROUNDS)


def spare_rounds(members: int) -> int:
    """For taking growth back, once the building passes."""
    return min(max(SPARE_MEMBER_ROUNDS // members, 1), LEAST_ROUNDS)


def stalled(shortfalls: Sequence[float], members: int) -> bool:
    """Whether the rounds have stopped paying. Those of a large building are dear, so more is asked of them."""
    pairs = list(zip(shortfalls[1:], accumulate(shortfalls, min), strict=False))
    if members * LEAST_ROUNDS > MEMBER_ROUNDS:
        return sum(now >= WORTHWHILE * best for now, best in pairs) >= IDLE_IF_LARGE
    return sum(now >= best for now, best in pairs[-IDLE_IN_A_ROW:]) == IDLE_IN_A_ROW
