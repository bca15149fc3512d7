"""The command that serves the live page: `explore`."""

from importlib.util import find_spec
from pathlib import Path

import click

from vivarium_alzheimers.cli.options import PATH, set_option
from vivarium_alzheimers.support.errors import InputError


@click.command()
@click.argument("spec", type=PATH, required=False)
@click.option("--port", type=click.IntRange(0, 65535), help="Default: 8642, or else a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
@set_option
def explore(
    spec: Path | None, port: int | None, no_browser: bool, assignments: tuple[str, ...]
) -> None:
    """Try assumptions on a page in your browser.

    It asks about screening, the drugs on sale or prevention. With SPEC, it starts from that
    file's scenarios, data and values.
    """
    if find_spec("shiny") is None:
        raise InputError(
            "The page needs the `explore` extra. In the project's folder, run `make explore` or "
            "`pip install '.[explore]'`. With no checkout, run `pip install shiny`."
        )
    import webbrowser
    from threading import Thread

    from vivarium_alzheimers.explore.server import listen, serve
    from vivarium_alzheimers.explore.starting import read_start

    def announce(address: str) -> None:
        click.echo(f"The page is at {address} (Ctrl+C stops it)")
        if not no_browser:
            # Opening a text-mode browser does not return until it is closed.
            Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with listen(port) as listener:
        serve(read_start(spec, assignments), listener, announce)
