"""Turning a request to stop into an exception, so that workers and jobs are cleared away."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker
from types import FrameType

#: Windows has no SIGHUP.
_STOPS = [signal.Signals[name] for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def _handling(
    signals: list[signal.Signals], handler: Callable[[int, FrameType | None], None]
) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    before = {each: signal.signal(each, handler) for each in signals if is_main}
    try:
        yield
    finally:
        for each, earlier in before.items():
            signal.signal(each, earlier)


@contextmanager
def orderly_exit() -> Iterator[None]:
    """A signal that is ignored, as under `nohup`, or that the caller handles, is left alone."""

    def stop(number: int, _: FrameType | None) -> None:
        raise SystemExit(128 + number)

    with _handling([each for each in _STOPS if signal.getsignal(each) is signal.SIG_DFL], stop):
        yield


@contextmanager
def undisturbed() -> Iterator[None]:
    """Put off Ctrl-C and the like until a step that must not be cut short is over."""
    caught: list[int] = []
    handled = [each for each in (signal.SIGINT, *_STOPS) if callable(signal.getsignal(each))]
    try:
        with _handling(handled, lambda number, _: caught.append(number)):
            yield
    finally:
        if caught:
            signal.raise_signal(caught[0])


@contextmanager
def deaf_to_interrupts() -> Iterator[None]:
    """Threads started in this block, and their processes, leave Ctrl-C to the main thread."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # Starting it would unblock the signal.
    with undisturbed():
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
