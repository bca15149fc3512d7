"""The measures of an outlook in one draw, each for one person."""

from collections.abc import Mapping

import numpy as np

from vivarium_alzheimers.economics import costs_and_qalys
from vivarium_alzheimers.economics.prices import Prices
from vivarium_alzheimers.equations.outlook import people as whose
from vivarium_alzheimers.equations.outlook.country import Country
from vivarium_alzheimers.equations.outlook.lives import Future, Lives
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.study.person.request import STATES, TREATED, Request, has_a_drug
from vivarium_alzheimers.support.arrays import Floats, Ints

#: Each by row: by sex and then age, or for the treated by sex and then both together.
Measures = dict[str, Floats]
#: The end of a risk's name, and its years.
HORIZONS = {"_5": 5, "_10": 10, "": np.inf}
#: Each difference from having no drug: the measure, and whether it is a rise or a fall.
_DIFFERENCES = {
    "life_years_gained": ("life_years", 1),
    "dementia_years_averted": ("dementia_years", -1),
    **{f"dementia_risk_averted{end}": (f"dementia_risk{end}", -1) for end in HORIZONS},
    "discounted_life_years_gained": ("discounted_life_years", 1),
    "qalys_gained": ("qalys", 1),
    "net_cost": ("costs", 1),
}


def measures_of(
    country: Country,
    scenarios: Mapping[str, Settings],
    prices: Mapping[str, Prices],
    request: Request,
) -> dict[str, Measures]:
    """Each scenario's. For `treated`, a scenario whose drug nobody starts that year is left out.

    A scenario with no drug then has the first drug's starters, untreated.
    """
    if request.stage != TREATED:
        people = whose.of_ages(country, STATES[request.stage], np.array(request.ages), request.year)
        return _in_each(Future(country, people), np.eye(len(people.sex)), scenarios, prices)
    found: dict[str, Measures] = {}
    without = {name: each for name, each in scenarios.items() if not has_a_drug(each)}
    for name, scenario in scenarios.items():
        if name in without:
            continue
        people = whose.starting(country, scenario, request.year)
        if len(people.sex):
            rows = np.vstack([np.eye(len(grid.SEXES))[:, people.sex], np.ones(len(people.sex))])
            compared = without | {name: scenario}
            found = _in_each(Future(country, people), rows, compared, prices, counted=True) | found
    return {name: found[name] for name in scenarios if name in found}


def _in_each(
    future: Future,
    rows: Floats,
    scenarios: Mapping[str, Settings],
    prices: Mapping[str, Prices],
    counted: bool = False,
) -> dict[str, Measures]:
    """The baseline comes first. `rows` says which groups of people make up each row."""

    def measured(lives: Lives, name: str) -> Measures:
        totals = _health(lives) | _valued(lives, future.people.sex, prices[name])
        people = rows @ lives.people
        # A sex of which nobody is treated has no outlook.
        one = 1 / np.where(people > 0, people, np.nan)
        each = {measure: rows @ total * one for measure, total in totals.items()}
        ages = rows @ (lives.people * future.people.age) * one
        return {"people": people, "mean_age": ages} | each if counted else each

    baseline, *others = scenarios
    found = {baseline: (untreated := measured(future.under(None), baseline))}
    if future.people.in_bbbm is not None:
        untreated["overdiagnosis"] = np.maximum(1 - untreated["mci_risk"], 0)
    for name in others:
        own = untreated
        if future.has_drug(scenarios[name]):
            own = untreated | measured(future.under(scenarios[name]), name)
        found[name] = own | {
            difference: sign * (own[measure] - untreated[measure]) + 0.0
            for difference, (measure, sign) in _DIFFERENCES.items()
            if measure in own
        }
    return found


def _health(lives: Lives) -> Measures:
    years = {stage: each.sum(axis=0) for stage, each in lives.years.items()}
    bbbm, mci, *dementia = years.values()
    states = {BBBM.key: bbbm, MCI.key: mci, DEMENTIA.key: np.sum(dementia, axis=0)}
    years = {"life": np.sum(list(states.values()), axis=0)} | states | years
    return {
        **{f"{stage}_years": total for stage, total in years.items()},
        **{
            f"{state}_risk{end}": lives.reaching(state, within)
            for state in (MCI.key, DEMENTIA.key)
            for end, within in HORIZONS.items()
        },
        "treatment_months": lives.months.sum(axis=0),
        "symptomatic_treatment_years": lives.on_drug.sum(axis=0),
    }


def _valued(lives: Lives, sex: Ints, prices: Prices) -> Measures:
    """Discounted to now. With no prices there are no costs, but there are QALYs."""
    money, by_stage = prices.money, costs_and_qalys.stage_values(prices)
    for_costs, for_health = costs_and_qalys.discounts(prices.economics, lives.times)
    middle_age = grid.AGE_STARTS[grid.age_group(lives.age)].astype(float) + grid.GROUP_WIDTH / 2
    norm = costs_and_qalys.norm(sex == grid.SEXES.index("Male"), middle_age)
    alive = np.sum(list(lives.years.values()), axis=0)
    qalys = lives.years[BBBM.key] * norm - lives.starts * prices.economics.symptomatic_start_loss
    costs = (
        alive * money.get("unrelated_medical", 0)
        + lives.months * money.get("drug_month", 0)
        + lives.starts * money.get("symptomatic_start", 0)
        + lives.on_drug * sum(money.get(f"symptomatic_{x}_year", 0) for x in ("drug", "care"))
    )
    for stage, years in lives.years.items():
        if value := by_stage.get(stage):
            qalys += years * (norm * value.utility - value.carer_loss)
            costs += years * value.cost
    health = {
        "discounted_life_years": for_health @ alive,
        "discounted_symptomatic_treatment_years": for_costs @ lives.on_drug,
        "qalys": for_health @ qalys,
    }
    return health | {"costs": for_costs @ costs} if money else health
