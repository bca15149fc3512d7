"""One person's outlook in every scenario, with intervals over the draws."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from vivarium_alzheimers.analysis.summary import ALL, spread
from vivarium_alzheimers.data.inputs import Draws
from vivarium_alzheimers.economics.prices import SCANS, THRESHOLD, MissingPrices, Prices, prices_for
from vivarium_alzheimers.equations.outlook.country import Country
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.states import BBBM
from vivarium_alzheimers.report.words.descriptions import cautions
from vivarium_alzheimers.settings.unused_settings import HISTORY, Reason
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.study.person import request as asking
from vivarium_alzheimers.study.person.measures import HORIZONS, Measures, measures_of
from vivarium_alzheimers.study.person.result import Outlook
from vivarium_alzheimers.study.solving import Source, case_of
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import Notice, in_order, note

_NOT_PRICED = (THRESHOLD, "blood_test", *SCANS, "risk_reduction_year")
_UNUSED: Reason = (
    (
        *("mslt", "testing.specificity", "economics.threshold", "economics.follow_years"),
        *(f"economics.costs.{name}" for name in (*_NOT_PRICED[1:], "results")),
    ),
    "an outlook follows someone who has the disease for life, and counts only care and drugs",
)
_ONLY_FOR_THE_TREATED: Reason = (
    (
        *(f"testing.{x}" for x in ("coverage", "sensitivity", "retest_years", "confirmation")),
        *(*HISTORY, "treatment.initiation", "risk_reduction"),
    ),
    "this person has the disease already, and takes the drug whoever else does",
)
_STARTED_NOW: Reason = (
    (
        *("testing", "treatment", "artifact.hazard_ratio_range", "economics.costs.drug_month"),
        *(f"symptomatic_treatment.{x}" for x in ("eligible_share", "uptake", "starts_per_year")),
    ),
    "this person has symptoms already, and takes any drug for them whoever else does",
)
_NEEDED = "number_needed_to_treat"
#: Each ratio's top, or None for 1, and its bottom.
_RATIOS = {
    **{_NEEDED + end: (None, f"dementia_risk_averted{end}") for end in HORIZONS},
    "cost_per_qaly": ("net_cost", "qalys_gained"),
}
#: A smaller gain is only rounding.
_LEAST_GAIN = 1e-7


def outlook(
    specification: Source,
    changes: Mapping[str, Any] | None = None,
    location: str | None = None,
    draws: Draws = None,
    *,
    stage: str,
    ages: Iterable[int] | int | None = None,
    year: int | None = None,
) -> Outlook:
    """What lies ahead of a woman and a man of each exact age, as that year begins.

    `stage` is `bbbm`, `mci`, `dementia` (at its onset), `mild`, or `treated`: all who start a drug
    in that year. Under a scenario with a drug for their stage, they start it now. The other
    arguments are those of `solve`.
    """
    unused = [_UNUSED]
    if stage != asking.TREATED:
        unused += [_ONLY_FOR_THE_TREATED, *[_STARTED_NOW] * (stage != BBBM.key)]
    case = case_of(specification, changes, location, draws, *unused)
    request = asking.checked_request(case, stage, ages, year)
    scenarios = {name: case.settings.in_scenario(name) for name in case.scenarios}
    prices, notices = _prices(case)
    by_draw = {
        draw: measures_of(Country(inputs, case.settings), scenarios, prices, request)
        for draw, inputs in zip(case.every_draw, case.inputs(case.every_draw), strict=True)
    }
    shown = [name for name in scenarios if all(name in each for each in by_draw.values())]
    if not shown:
        raise InputError(
            f"Nobody starts a drug in {request.year}, so there is no stage 'treated' then. Give a "
            "year in which testing.coverage and treatment.initiation, or "
            "symptomatic_treatment.uptake, are above 0."
        )
    notices += asking.request_notices(case, request, stated_ages=ages is not None)
    if request.stage == asking.TREATED:
        notices += _whose_starters(case, shown, request.year)
    rows: list[tuple[str, int | str]] = [*product(grid.SEXES, request.ages)]
    totals = _totals(case, by_draw, shown, rows or [(sex, ALL) for sex in (*grid.SEXES, ALL)])
    later = [name for name in shown if asking.may_start_later(scenarios[name], stage)]
    needed = totals["scenario"].isin(later) & totals["measure"].str.startswith(_NEEDED)
    totals = totals[~needed].reset_index(drop=True)
    notices += [x for x in case.notices if stage == asking.TREATED or not _is_about_tests(x, case)]
    currency = case.settings.economics.currency
    said = tuple(cautions(case.settings, shown))
    return Outlook(totals, [*in_order(notices)], stage, request.year, currency, said)


def _is_about_tests(notice: Notice, case: Case) -> bool:
    """Such a notice is about who is found, which is not in question for one person."""
    about = {key.partition(".")[0] for key in notice.keys}
    return notice in case.setting_notices and bool(about & {"testing", "mslt"})


def _prices(case: Case) -> tuple[dict[str, Prices], list[Notice]]:
    try:
        prices = prices_for(case.settings, case.location, case.scenarios, without=_NOT_PRICED)
    except MissingPrices as missing:
        own = {x: Prices(case.settings.in_scenario(x).economics, {}, (), 1) for x in case.scenarios}
        return own, [note("no_prices", f"Costs are left out. {missing}", *missing.keys)]
    words = "The costs of care are rough: they are the USA's, scaled by GDP per head."
    return prices, [note("scaled_costs", words)] * any(each.scaled for each in prices.values())


def _whose_starters(case: Case, shown: Sequence[str], year: int) -> list[Notice]:
    found = [
        note(
            "nobody_treated", f"The scenario {name} is left out: nobody starts its drug in {year}."
        )
        for name in case.scenarios
        if name not in shown
    ]
    first, *others = (x for x in shown if asking.has_a_drug(case.settings.in_scenario(x)))
    words = (
        "Each drug's gains are against its own starters with no drug. The baseline shows those "
        f"of {first}."
    )
    return found + [note("whose_starters", words)] * bool(others)


def _totals(
    case: Case,
    by_draw: Mapping[int, Mapping[str, Measures]],
    scenarios: Sequence[str],
    rows: Sequence[tuple[str, int | str]],
) -> pd.DataFrame:
    chosen, records = [case.every_draw.index(draw) for draw in case.draws], []
    for scenario in scenarios:
        each = [measures[scenario] for measures in by_draw.values()]
        stacked = np.array([list(measures.values()) for measures in each])
        figures = np.stack([stacked[0], *spread(stacked[chosen])], axis=-1)
        found = dict(zip(each[0], figures, strict=True))
        values = dict(zip(each[0], stacked.swapaxes(0, 1), strict=True))
        for name, (top, bottom) in _RATIOS.items():
            if bottom in values and top in (None, *values):
                tops = values[top] if top else np.ones_like(values[bottom])
                found[name] = _ratio(tops, values[bottom], chosen)
        records += [
            (case.location, scenario, sex, age, name, *by_row[row])
            for row, (sex, age) in enumerate(rows)
            for name, by_row in found.items()
            if not np.isnan(by_row[row, 1])
        ]
    labels = ["location", "scenario", "sex", "age", "measure"]
    return pd.DataFrame(records, columns=[*labels, "central", "mean", "lower", "upper"])


def _ratio(top: Floats, bottom: Floats, chosen: Sequence[int]) -> Floats:
    """By row: central, mean, lower and upper. The mean is the ratio of the means.

    There is none where nothing is gained, or money is saved. There is then no interval either.
    """

    def divided(tops: Floats, bottoms: Floats) -> Floats:
        return np.asarray(tops / np.where((bottoms > _LEAST_GAIN) & (tops >= 0), bottoms, np.nan))

    ratios = divided(top, bottom)
    mean = divided(top[chosen].mean(axis=0), bottom[chosen].mean(axis=0))
    return np.stack([ratios[0], mean, *spread(ratios[chosen])[1:]], axis=-1)
