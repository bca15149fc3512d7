"""Reading a forecast as a build does."""

from typing import NamedTuple

import yaml
from numpy.testing import assert_array_equal

from vivarium_alzheimers.data.places import place_of
from vivarium_alzheimers.data.sources.forecasts.reading import read_forecast
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.blocks.layout import Layout
from vivarium_alzheimers.settings.blocks.sources import Sources

RATES = "all_cause_mortality"


class Read(NamedTuple):
    table: Yearly
    said: str


def read_and_tell(
    path, quantity="population", location="Canada", select=(), unit=None, layout=(), **keys
):
    """Every table is read again by the layout that was printed, and must come out the same."""
    place = place_of(Sources(location=location, **{quantity: str(path)}, **keys))
    request = Request(
        path, quantity, place, Layout(**{"unit": unit, **dict(layout)}), tuple(select)
    )
    table, used, account = read_forecast(request)
    if used:
        (printed,) = yaml.safe_load(account.partition("\n")[2]).values()
        again = read_forecast(Request(path, quantity, place, Layout(**printed)))
        assert_array_equal(again.table.values, table.values)
        assert again.layout == used
    return Read(table, "\n".join(request.notices))


def read_file(*arguments, **options):
    return read_and_tell(*arguments, **options).table
