"""What a country keeps so that any price can value it, and the appraisals made from that."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.solved import solved
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.by_equations import EvaluationPlan
from vivarium_alzheimers.economics.costs_and_qalys import COSTS, SIDE_EFFECTS, discounts, flows_of
from vivarium_alzheimers.economics.valuation import Valuation, summed, value_amounts
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.solutions.store import Store

CELLS = ("sex", "age_group")


def kept_amounts(plan: EvaluationPlan, store: Store) -> list[xr.Dataset]:
    """Each strategy's amounts by year, and apart from that by sex and age group.

    No price depends on sex or age, so these are enough, at a twentieth of the size. Those by sex
    and age are brought to the first year three ways: as costs are, as health is, and as they stand.
    """
    like, kept = solved(plan.changed({}), store), []
    for own, amounts in zip(plan.cases, plan.amounts(like, store), strict=True):
        whole, years = np.array([*amounts.values()]), np.arange(like.sizes["year"], dtype=float)
        weights = [*discounts(own.settings.economics, years), np.ones_like(years)]
        variables = {
            "yearly": (("amount", "draw", "year"), whole.sum(axis=(3, 4))),
            "by_group": (("way", "amount", "draw", *CELLS), np.tensordot(weights, whole, (1, 2))),
        }
        coords = {x: like.indexes[x] for x in ("draw", "year", *CELLS)}
        kept.append(xr.Dataset(variables, coords | {"amount": [*amounts]}, like.attrs))
    return kept


def appraisal_of(plan: EvaluationPlan, amounts: Sequence[xr.Dataset]) -> Appraisal:
    """One country's, at the plan's prices. Nothing is solved."""
    return plan.appraisal_of(
        _valuation(kept, own.settings, own.location, strategy.scenario)
        for strategy, own, kept in zip(plan.strategies, plan.cases, amounts, strict=True)
    )


def total_of(name: str, appraisals: Sequence[Appraisal]) -> Appraisal:
    """Summed within each draw, with each country at its own prices."""
    valued = [
        replace(options[0], valuation=summed([each.valuation for each in options]))
        for options in zip(*(each.valued for each in appraisals), strict=True)
    ]
    return replace(appraisals[0], location=name, valued=valued, notices=[*appraisals[0].notices])


def _valuation(kept: xr.Dataset, settings: Settings, location: str, scenario: str) -> Valuation:
    names = kept.indexes["amount"]
    yearly = dict(zip(names, kept["yearly"].values[..., None, None], strict=True))
    valuation = value_amounts(yearly, kept, settings, location, scenario)
    flows, of_health, undiscounted = (
        flows_of(dict(zip(names, each[:, :, None], strict=True)), valuation.prices, COSTS)
        for each in kept["by_group"].values
    )
    flows |= {name: of_health[name] for name in ("qalys_gained", SIDE_EFFECTS)}
    flows["net_benefit"] = valuation.prices.threshold * flows["qalys_gained"] - flows["net_cost"]
    flows["budget_impact"] = undiscounted["budget_impact"]
    axes = "draw", *CELLS
    by_group = {name: (axes, flows[name][:, 0]) for name in valuation.measures}
    coords = {axis: kept.indexes[axis] for axis in axes}
    return replace(valuation, by_group=xr.Dataset(by_group, coords, valuation.by_group.attrs))
