"""Time limits that work in any thread and on any system.

A watchdog thread raises OutOfTime inside the thread that overruns. It cannot break into one long
call to C, so the readers also bound the size of numbers.
"""

import ctypes
import io
import threading
import time
from contextlib import AbstractContextManager
from itertools import filterfalse
from operator import attrgetter

_POLL_SECONDS = 0.02
_REPEAT_SECONDS = 0.2
# A limit counts processor time, so that a busy machine gives the same results as an idle one.
# This many times the limit on the clock also ends it.
_CLOCK_ALLOWANCE = 8


class OutOfTime(BaseException):
    """Not an Exception, so that no `except Exception` in a library swallows it."""


class _Limit(io.BytesIO):
    """Open while its block runs. A stream's `__exit__` is C code, which OutOfTime cannot cut short."""

    def __init__(self, seconds: float) -> None:
        self.thread = ctypes.c_ulong(threading.get_ident())
        self.processor_end = time.process_time() + seconds
        self.clock_end = time.monotonic() + seconds * _CLOCK_ALLOWANCE
        self.quiet_until = 0.0

    def overrun(self) -> bool:
        return time.process_time() >= self.processor_end or time.monotonic() >= self.clock_end

    def interrupt(self) -> None:
        # One chain of C calls: the block cannot end between the test and the raise.
        threads = map(attrgetter("thread"), filterfalse(attrgetter("closed"), [self]))
        any(map(ctypes.pythonapi.PyThreadState_SetAsyncExc, threads, [ctypes.py_object(OutOfTime)]))
        # It is raised again if the block swallows it, as the handler of an inner limit will.
        self.quiet_until = time.monotonic() + _REPEAT_SECONDS


class _Watchdog:
    def __init__(self) -> None:
        self.limits: set[_Limit] = set()
        self.needed = threading.Event()
        self.thread: threading.Thread | None = None

    def watch(self, limit: _Limit) -> None:
        self.limits.add(limit)
        if self.thread is None or not self.thread.is_alive():
            self.thread = threading.Thread(target=self.run, name="derive time limits", daemon=True)
            self.thread.start()
        if not self.needed.is_set():
            self.needed.set()

    def run(self) -> None:
        while self.needed.wait():
            time.sleep(_POLL_SECONDS)
            for limit in self.limits.copy():
                if limit.closed:
                    self.limits.discard(limit)
                elif limit.overrun() and time.monotonic() >= limit.quiet_until:
                    limit.interrupt()
            if not self.limits:
                self.needed.clear()
                if self.limits:
                    self.needed.set()


_watchdog = _Watchdog()
_own = threading.local()


def time_limit(seconds: float) -> AbstractContextManager[object]:
    """`with time_limit(2):` raises OutOfTime in a block that runs longer. Limits nest."""
    enclosing = [limit for limit in getattr(_own, "limits", ()) if not limit.closed]
    if seconds <= 0 or any(limit.overrun() for limit in enclosing):
        raise OutOfTime
    limit = _Limit(seconds)
    try:
        _own.limits = [*enclosing, limit]
        _watchdog.watch(limit)
    except BaseException:
        limit.close()
        raise
    return limit
