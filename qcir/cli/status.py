"""The one live line on a terminal's standard error."""

import os
import sys
from time import monotonic

QUIET = 1.5  # seconds before it first shows
ERASE = "\r\x1b[K"


def clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes >= 60 else f"{minutes}:{rest:02}"


class StatusLine:
    def __init__(self, started: float) -> None:
        self.started = started
        self.enabled = os.isatty(2) and os.environ.get("TERM") != "dumb"
        self.text = ""
        self.visible = False

    def draw(self) -> None:
        elapsed = monotonic() - self.started
        if self.enabled and elapsed >= QUIET and is_in_foreground():
            width = os.get_terminal_size(2).columns or 80
            self.visible = True  # first, as a signal may end this at any point
            sys.stderr.write(ERASE + f"{clock(elapsed)}  {self.text}"[: width - 1])
            sys.stderr.flush()

    def erase(self) -> None:
        """Before anything else is printed."""
        if self.visible:
            self.visible = False
            if is_in_foreground():
                sys.stderr.write(ERASE)
                sys.stderr.flush()


def is_in_foreground() -> bool:
    """A job in the background must not write over the shell's prompt, and a closed terminal takes nothing."""
    try:
        return os.tcgetpgrp(2) == os.getpgrp()
    except OSError:
        return os.isatty(2)
