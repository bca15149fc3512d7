"""The page and its results, as HTML. The templates escape every text."""

from functools import cache

import jinja2
import numpy as np

from vivarium_alzheimers.economics.prices import key_of
from vivarium_alzheimers.explore import charts, figures
from vivarium_alzheimers.explore.controls import GROUPS, LOCATION, Control
from vivarium_alzheimers.explore.kinds import Choice
from vivarium_alzheimers.explore.result import Result
from vivarium_alzheimers.explore.starting import PRESET_KEYS, Start, Texts
from vivarium_alzheimers.report.limits import limits
from vivarium_alzheimers.report.page import templates


def render_page(start: Start) -> str:
    texts = {name: start.texts(name) for name in start.presets}
    return _template("page.html").render(
        start=start,
        groups={name: [start.controls[x.key] for x in each] for name, each in GROUPS.items()},
        texts=next(iter(texts.values())),
        filled={name: {k: x[k] for k in PRESET_KEYS if k in x} for name, x in texts.items()},
    )


def render_results(start: Start, result: Result, pinned: Result | None) -> str:
    shown, settings = [result, *([pinned] if pinned else [])], result.reading.specification.settings
    labels = figures.HEALTH | figures.MONEY
    totals = {measure: [figures.total(each, measure) for each in shown] for measure in labels}
    years = settings.time.timeline.years
    return _template("results.html").render(
        result=result,
        pinned=pinned,
        location=result.reading.texts[LOCATION][0],
        period=f"{years[0]} to {years[-1]}",
        followed_to=years[-1] + settings.economics.follow_years,
        tiles={labels[measure]: totals[measure] for measure in figures.TILES},
        totals={labels[measure]: cells for measure, cells in totals.items()},
        differences=_differences(start, result.reading.texts, pinned.reading.texts)
        if pinned
        else [],
        by_year=figures.charts(result, pinned, "event_year"),
        by_age=figures.charts(result, pinned, "age_group"),
        frame=charts,
        limits=[*limits([(settings, settings.scenario_names)]), *result.limits],
    )


def describe_draws(result: Result) -> str:
    intervals = f", with 95% intervals over {result.draws} draws" if result.draws else ""
    return f"Up to date: central values from the equations{intervals}."


def usual_values(result: Result) -> Texts:
    """What an empty box of money stands for."""
    prices = result.prices
    return {
        key_of(name): [f"{each:.0f}" for each in np.atleast_1d(prices.money[name])]
        for name in prices.defaults
    }


def _differences(start: Start, now: Texts, pinned: Texts) -> list[tuple[Control, str, str]]:
    def text(control: Control, texts: Texts) -> str:
        boxes = texts.get(control.key)
        if boxes is None:
            return "not used"
        if isinstance(control.kind, Choice):
            return control.kind.options[boxes[0]]
        return ", ".join(boxes) if any(boxes) else "the usual"

    rows = [(each, text(each, now), text(each, pinned)) for each in start.controls.values()]
    return [row for row in rows if row[1] != row[2]]


@cache
def _template(name: str) -> jinja2.Template:
    return templates(__package__).get_template(name)
