"""Makes breakpoint() work in a model, whose standard input would otherwise be the command's questions."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

HOW_TO_DEBUG = "To stop there, run the command in a terminal, with no --pace and with standard error not redirected"


class Debugger:
    """Takes over standard input and breakpoint(). `on_stop` is called before each stop."""

    def __init__(self, on_stop: Callable[[], None]) -> None:
        self.is_paced = False
        self._on_stop = on_stop
        self._skipped: set[str] = set()
        keyboard = _open_keyboard()
        os.dup2(keyboard, 0)
        os.close(keyboard)
        # Whoever sets this has a debugger of their own, or wants none.
        if not os.environ.get("PYTHONBREAKPOINT"):
            sys.breakpointhook = self._breakpoint

    def _breakpoint(self, *_: Any, **__: Any) -> None:
        frame = sys._getframe(1)
        if self.is_paced or not os.isatty(0):
            place = f"{os.path.basename(frame.f_code.co_filename)}, line {frame.f_lineno}"
            if place not in self._skipped:
                print(f"Skipping breakpoint() ({place}). {HOW_TO_DEBUG}.", file=sys.stderr)
            self._skipped.add(place)
            return
        import pdb

        self._on_stop()
        print("\nThe run waits while you debug. Type c to go on, or h for help.", file=sys.stderr)
        pdb.Pdb(nosigint=True).set_trace(frame)


def _open_keyboard() -> int:
    """The terminal that standard error goes to, or else a file that is always at its end."""
    if sys.platform != "win32":
        with suppress(OSError):
            return os.open(os.ttyname(2), os.O_RDONLY | os.O_NOCTTY)
    return os.open(os.devnull, os.O_RDONLY)
