"""One visit to the page. Each update bears the number of the address that it answers."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from shiny import Inputs, Session, reactive, render

from vivarium_alzheimers.explore import downloads, view
from vivarium_alzheimers.explore.address import Request, read_address
from vivarium_alzheimers.explore.form import Form
from vivarium_alzheimers.explore.remarks import in_page_words
from vivarium_alzheimers.explore.result import (
    Result,
    add_histories,
    add_intervals,
    solve,
    solve_draws,
)
from vivarium_alzheimers.explore.starting import Start
from vivarium_alzheimers.support.errors import InputError

#: Intervals and other histories have their own thread, so they never hold up a central value.
_QUICK, _SLOW = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
_DRAWS_AT_ONCE = 5


class Visit:
    """Everything here runs on the event loop, and all slow work in threads."""

    def __init__(self, start: Start, session: Session) -> None:
        self.start, self.session = start, session
        #: The browser's number for its latest address.
        self.revision: Any = None
        #: What is on the page: the current results, and then the pinned ones.
        self.shown: list[Result] = []
        self._task: asyncio.Task[None] | None = None

    def attend(self, input: Inputs) -> None:
        @reactive.effect
        def _read() -> None:
            sent = input.form()
            sent = sent if isinstance(sent, dict) else {}
            self._stop()
            self.revision = sent.get("revision")
            self._task = asyncio.create_task(self._answer(str(sent.get("address", ""))))

        @render.download_button(filename=downloads.NUMBERS)
        def numbers() -> Iterator[str]:
            if self.shown:
                yield downloads.numbers(self.shown)

        @render.download_button(filename=downloads.SPECIFICATION)
        def specification() -> Iterator[str]:
            if self.shown:
                yield downloads.specification(self.shown[0].form)

        self.session.on_ended(self._stop)

    async def _answer(self, address: str) -> None:
        request = None
        try:
            request = read_address(self.start, address)
            form = request.form
            await self._send(**view.beside_the_boxes(form))
            if form.errors:
                titles = (form.question.controls[name].title for name in form.errors)
                raise InputError(f"Check: {'; '.join(titles)}.")
            await self._solve(request)
        except InputError as error:
            reason = in_page_words(str(error), request.form) if request else str(error)
            await self._send(state="failed", status=reason)
        except Exception:
            logging.getLogger(__name__).exception("These values could not be solved")
            status = "These values could not be solved. The terminal has the details."
            await self._send(state="failed", status=status)

    async def _solve(self, request: Request) -> None:
        forms = [request.form, *filter(None, [request.pinned])]
        results = [self._on_page(x, request) or await _in(_QUICK, solve, x) for x in forms]
        if results[0].lacks_histories:
            status = "Up to date. Adding other courses of the disease…"
            await self._show(request, results, "refining", status)
            results[0] = await _in(_SLOW, add_histories, results[0])
        for place, result in enumerate(results):
            if request.wants_intervals and not result.with_intervals:
                await self._show(request, results, "refining", "Up to date. Adding intervals…")
                draws = result.draws
                for done in range(0, len(draws), _DRAWS_AT_ONCE):
                    await self._send(progress=(place + done / len(draws)) / len(results))
                    await _in(_SLOW, solve_draws, result, draws[done : done + _DRAWS_AT_ONCE])
                results[place] = await _in(_SLOW, add_intervals, result)
        await self._show(request, results, "current", view.describe_draws(results[0]))

    def _on_page(self, form: Form, request: Request) -> Result | None:
        """So that a pinned set is not valued again at every change to the other."""
        same = (x for x in self.shown if x.form.question is form.question)
        found = next((each for each in same if each.form.texts == form.texts), None)
        return (
            replace(found, with_intervals=None) if found and not request.wants_intervals else found
        )

    async def _show(self, request: Request, results: list[Result], state: str, status: str) -> None:
        update = await _in(_QUICK, view.results_update, list(results), request.warnings)
        self.shown = list(results)
        await self._send(state=state, status=status, **update)

    async def _send(self, **update: Any) -> None:
        await self.session.send_custom_message("update", {"revision": self.revision, **update})

    def _stop(self) -> None:
        """Work that has not begun is dropped. The store keeps whatever was solved."""
        if self._task:
            self._task.cancel()


async def _in(thread: ThreadPoolExecutor, work: Callable[..., Any], *arguments: Any) -> Any:
    return await asyncio.wrap_future(thread.submit(work, *arguments))
