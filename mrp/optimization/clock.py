"""The time limit, and Ctrl-C."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace


class OutOfTimeError(Exception):
    """Unwinds a step that cannot finish. The best plan so far stands."""


@dataclass(frozen=True)
class Clock:
    deadline: float
    interrupted: threading.Event = field(default_factory=threading.Event)
    tick: Callable[[], None] = lambda: None  # called whenever the time is looked at

    @classmethod
    def of(cls, seconds: float) -> "Clock":
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        self.tick()
        return 0.0 if self.interrupted.is_set() else max(self.deadline - time.monotonic(), 0.0)

    def check(self) -> None:
        if not self.left:
            raise OutOfTimeError

    def within(self, seconds: float) -> "Clock":
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def share(self, part: float) -> "Clock":
        """A clock for a step that may take this part of what is left."""
        return self.within(self.left * part)

    def steps(self, most: int) -> Iterator[float]:
        """Before each step, the share of the steps or of the time that is used up, whichever is more."""
        seconds = self.left
        for step in range(most):
            if not (left := self.left):
                return
            yield max(step / most, 1 - left / seconds)

    @contextmanager
    def stopped_by_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl-C only ends the search. A second one does what it always does."""
        usual = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or not callable(usual):
            yield
            return

        def stop(*_: object) -> None:
            self.interrupted.set()
            signal.signal(signal.SIGINT, usual)

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
