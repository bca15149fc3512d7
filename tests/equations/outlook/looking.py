"""One draw's outlook, straight from its inputs."""

from vivarium_alzheimers.economics.prices import prices_for
from vivarium_alzheimers.equations.outlook.country import Country
from vivarium_alzheimers.study.person.measures import measures_of
from vivarium_alzheimers.study.person.request import Request


def looked(inputs, settings, stage, ages=(), year=2025):
    """By scenario and measure: the women's ages and then the men's; or women, men and both."""
    scenarios = {name: settings.in_scenario(name) for name in settings.scenario_names}
    prices = prices_for(settings, "United States of America", scenarios)
    return measures_of(Country(inputs, settings), scenarios, prices, Request(stage, ages, year))
