"""Handing a finished table to Vivarium's results system."""

from collections.abc import Callable

import pandas as pd
from vivarium.engine.framework.engine import Builder


def publish(builder: Builder, name: str, table: Callable[[], pd.DataFrame]) -> None:
    """`table` is called whenever results are asked for. The engine gathers nothing for it."""
    builder.results.register_unstratified_observation(
        name,
        results_gatherer=lambda population: pd.DataFrame(),
        results_updater=lambda old, new: old,
        results_formatter=lambda name, gathered: table(),
        to_observe=lambda event: False,
    )
