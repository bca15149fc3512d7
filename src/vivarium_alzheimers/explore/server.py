"""Serving the page, on loopback only."""

import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import cast

import uvicorn
from htmltools import RenderedHTML
from shiny import App, Inputs, Outputs, Session, ui

from vivarium_alzheimers import report
from vivarium_alzheimers.explore.guard import Guard
from vivarium_alzheimers.explore.session import Visit
from vivarium_alzheimers.explore.starting import Start
from vivarium_alzheimers.explore.view import render_page
from vivarium_alzheimers.support.errors import InputError

_LOOPBACK = "127.0.0.1"
#: The same from day to day, so that a saved address still opens.
_USUAL_PORT = 8642
_LARGEST_MESSAGE = 64 * 1024


def listen(port: int | None) -> socket.socket:
    """Port 0 is any free one. None is the usual one if that is free."""
    try:
        return socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        reason = str(error.strerror).partition(" (while")[0]
        raise InputError(
            f"Cannot use port {port}: {reason}. Choose another, or leave out --port."
        ) from error


def serve(start: Start, listener: socket.socket, announce: Callable[[str], None]) -> None:
    """Until Ctrl+C. `announce` is given the page's address."""

    def visit(input: Inputs, _output: Outputs, session: Session) -> None:
        Visit(start, session).attend(input)

    own, style = Path(__file__).parent, Path(report.__file__).parent / "templates/style.css"
    static = {"/static": own / "static", "/report.css": style}
    page = ui.page_html(render_page(start))
    app = App(page, visit, static_assets=static, test_mode=False)
    configuration = uvicorn.Config(
        Guard(app, own_page=str(cast(RenderedHTML, app.ui)["html"])),
        log_level="warning",
        proxy_headers=False,
        ws_max_size=_LARGEST_MESSAGE,
        # A laptop that sleeps, or a busy machine, should not lose the page.
        ws_ping_timeout=None,
        timeout_graceful_shutdown=2,
    )
    with suppress(KeyboardInterrupt):
        announce(f"http://{_LOOPBACK}:{listener.getsockname()[1]}/")
        uvicorn.Server(configuration).run([listener])
