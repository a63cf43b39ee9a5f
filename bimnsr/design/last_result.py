"""The stages of a design are separate calls that start from the same large objects; they share that work."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def remembering_last(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Gives the last result again for the very same positional arguments, which must be immutable."""
    last: list[tuple[tuple[object, ...], Result]] = []

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        for known, result in last:
            if not keywords and all(a is b for a, b in zip(known, arguments, strict=True)):
                return result
        result = function(*arguments, **keywords)
        last[:] = [] if keywords else [(arguments, result)]
        return result

    return call
