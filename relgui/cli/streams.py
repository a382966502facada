"""Standard output and error that outlast a full disk or a closed pipe."""

import errno
import io
import os
from contextlib import suppress
from typing import TextIO


class GuardedStream(io.TextIOBase):
    """It keeps its first fault in `error`, and drops whatever is written after it. A closed stream is None."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.error: OSError | None = None
        # A label that the terminal's encoding lacks is escaped, not fatal.
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")

    def write(self, text: str) -> int:
        if self._stream is None:
            self.error = OSError(errno.EBADF, "It is closed")
        elif self.error is None:
            try:
                self._stream.write(text)
            except OSError as error:
                self._give_up(error)
        return len(text)

    def flush(self) -> None:
        if self._stream is not None and self.error is None and not self._stream.closed:
            try:
                self._stream.flush()
            except OSError as error:
                self._give_up(error)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def fileno(self) -> int:
        return super().fileno() if self._stream is None else self._stream.fileno()

    def _give_up(self, error: OSError) -> None:
        self.error = error
        # What is left in the buffer must go somewhere, or Python complains once more as it exits.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), self.fileno())
