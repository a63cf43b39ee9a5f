"""Standard output and error, which must never cost a run its results or its exit code."""

import errno
import io
import os
from collections.abc import Callable
from typing import Any, TextIO

_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)  # Windows gives the second


class Forgiving:
    """A stream that falls silent when its reader goes away, as `head` does."""

    def __init__(self, stream: TextIO) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks φ and ≥
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._unless_closed(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._unless_closed(self._stream.flush)

    def _unless_closed(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as fault:
            if fault.errno not in _CLOSED_PIPE:
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
