"""Reading a forecast as a build does."""

from typing import NamedTuple

from vivarium_alzheimers.data.places import place_of
from vivarium_alzheimers.data.sources.forecasts.reading import read_forecast
from vivarium_alzheimers.data.sources.forecasts.request import Request
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.settings.blocks.sources import Sources

RATES = "all_cause_mortality"


class Read(NamedTuple):
    table: Yearly
    said: str


def read_and_tell(path, quantity="population", location="Canada", select=(), unit=None, **keys):
    place = place_of(Sources(location=location, **{quantity: str(path)}, **keys))
    request = Request(path, quantity, place, tuple(select), unit)
    return Read(read_forecast(request), "\n".join(request.notices))


def read_file(*arguments, **options):
    return read_and_tell(*arguments, **options).table
