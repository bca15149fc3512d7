"""One visit to the page: forms come in, and each update bears the number of the form it answers."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from typing import Any

from shiny import Inputs, Session, reactive, render

from vivarium_alzheimers.explore import downloads, view
from vivarium_alzheimers.explore.form import FormError, Reading, hints, read_form
from vivarium_alzheimers.explore.result import Result
from vivarium_alzheimers.explore.solving import Outdated, Solver, same_solution
from vivarium_alzheimers.explore.starting import Start
from vivarium_alzheimers.support.errors import InputError


class Visit:
    """Everything here runs on the event loop, and all slow work in the solver's threads."""

    def __init__(self, start: Start, solver: Solver, session: Session) -> None:
        self.start, self.solver, self.session = start, solver, session
        #: The browser's number for its latest form, and that form if it could be read.
        self.revision: Any = None
        self.wanted: Reading | None = None
        self.wants_intervals = False
        self.shown: Result | None = None
        self.pinned: Result | None = None
        self._tasks: set[asyncio.Task[None]] = set()

    def attend(self, input: Inputs) -> None:
        @reactive.effect
        def _read() -> None:
            self.receive(input.form())

        @reactive.effect
        @reactive.event(input.pin)
        async def _pin() -> None:
            await self.pin(self.shown)

        @reactive.effect
        @reactive.event(input.unpin)
        async def _unpin() -> None:
            await self.pin(None)

        @render.download_button(filename=downloads.NUMBERS)
        def numbers() -> Iterator[str]:
            if self.shown:
                yield downloads.numbers(self.shown, self.pinned)

        @render.download_button(filename=downloads.SPECIFICATION)
        def specification() -> Iterator[str]:
            if self.shown:
                yield downloads.specification(self.shown)

        self.session.on_ended(self._forget)

    def receive(self, form: Any) -> None:
        form = form if isinstance(form, dict) else {}
        self.revision, self.wants_intervals = form.get("revision"), form.get("intervals") is True
        try:
            reading = self.wanted = read_form(self.start, form.get("values"))
        except FormError as error:
            self._forget()
            self._spawn(self._refuse(self.revision, error))
        else:
            self._spawn(self._answer(self.revision, reading))

    async def pin(self, result: Result | None) -> None:
        self.pinned = result
        if self.shown:
            await self._send(self.revision, **self._figures(self.shown))

    async def _answer(self, revision: Any, reading: Reading) -> None:
        await self._send(revision, errors={}, hints=hints(self.start, reading))
        try:
            result = await self._solve(reading, intervals=False)
            if self.wants_intervals and not result.draws:
                await self._show(revision, result, "refining", "Up to date. Adding intervals…")
                result = await self._solve(reading, intervals=True)
            await self._show(revision, result, "current", view.describe_draws(result))
        except Outdated:
            pass
        except InputError as error:
            await self._refuse(revision, error)
        except Exception:
            logging.getLogger(__name__).exception("These values could not be solved")
            status = "These values could not be solved. The terminal has the details."
            await self._send(revision, state="failed", status=status)

    async def _solve(self, reading: Reading, intervals: bool) -> Result:
        """Central values, or intervals too. Those already known come with the central values."""
        loop = asyncio.get_running_loop()

        def progress(status: str, share: float | None) -> None:
            if not self._still_needs(reading, intervals):
                raise Outdated
            loop.call_soon_threadsafe(self._report, intervals, status, share)

        if reading is not self.wanted:
            raise Outdated
        work: Callable[..., Any] = self.solver.intervals if intervals else self.solver.central
        result: Result = await asyncio.wrap_future(work(reading, progress, self.wants_intervals))
        return result

    def _still_needs(self, reading: Reading, intervals: bool) -> bool:
        """A change of price leaves a solution as useful as it was."""
        wanted = self.wanted
        if wanted is None or (intervals and not self.wants_intervals):
            return False
        return same_solution(wanted, reading)

    def _report(self, intervals: bool, status: str, share: float | None) -> None:
        state = "refining" if intervals else "working"
        self._spawn(self._send(self.revision, during=state, status=status, progress=share))

    async def _show(self, revision: Any, result: Result, state: str, status: str) -> None:
        if result.reading is self.wanted:
            self.shown = result
            await self._send(revision, state=state, status=status, **self._figures(result))

    def _figures(self, result: Result) -> dict[str, Any]:
        html = view.render_results(self.start, result, self.pinned)
        return {"html": html, "usual": view.usual_values(result), "pinned": bool(self.pinned)}

    async def _refuse(self, revision: Any, error: InputError) -> None:
        errors = error.errors if isinstance(error, FormError) else {}
        labels = ", ".join(self.start.controls[key].label for key in errors)
        status = f"Check: {labels}." if errors else str(error)
        await self._send(revision, errors=errors, state="failed", status=status)

    async def _send(self, revision: Any, **update: Any) -> None:
        await self.session.send_custom_message("update", {"revision": revision, **update})

    def _spawn(self, work: Any) -> None:
        # The event loop holds its tasks only weakly.
        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self._tasks.discard)

    def _forget(self) -> None:
        self.wanted = None
