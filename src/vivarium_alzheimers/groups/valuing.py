"""What a country keeps so that any price can value it, and the appraisals made from that."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from vivarium_alzheimers.analysis.solved import solved
from vivarium_alzheimers.economics.amounts import amounts_of
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.plan import EvaluationPlan
from vivarium_alzheimers.economics.pricing import COSTS, SIDE_EFFECTS, discounts, flows_of
from vivarium_alzheimers.economics.uncertainty.ranges import Swing
from vivarium_alzheimers.economics.uncertainty.sampling import Sampled
from vivarium_alzheimers.economics.uncertainty.sensitivity import Sensitivity
from vivarium_alzheimers.economics.valuation import Valuation, summed, value_amounts
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.methods import EQUATIONS

_CELLS = ("sex", "age_group")


def kept_amounts(plan: EvaluationPlan, store: Store) -> list[xr.Dataset]:
    """Each strategy's amounts by year, and apart from that by sex and age group.

    No price depends on sex or age, so these are enough, at a twentieth of the size. Those by sex
    and age are brought to the first year three ways: as costs are, as health is, and as they stand.
    """
    like, kept = solved(plan.changed({}), store), []
    for strategy, own in zip(plan.strategies, plan.cases, strict=True):
        name, is_other = strategy.scenario, own.key != plan.case.key
        dataset = solved(replace(own, scenarios=[BASELINE, name]), Store()) if is_other else like
        amounts = amounts_of(dataset, own.settings, name)
        whole, years = np.array([*amounts.values()]), np.arange(like.sizes["year"], dtype=float)
        weights = [*discounts(own.settings.economics, years), np.ones_like(years)]
        variables = {
            "yearly": (("amount", "draw", "year"), whole.sum(axis=(3, 4))),
            "by_group": (("way", "amount", "draw", *_CELLS), np.tensordot(weights, whole, (1, 2))),
        }
        coords = {x: like.indexes[x] for x in ("draw", "year", *_CELLS)}
        kept.append(xr.Dataset(variables, coords | {"amount": [*amounts]}, like.attrs))
    return kept


def appraisal_of(plan: EvaluationPlan, amounts: Sequence[xr.Dataset]) -> Appraisal:
    """One country's, at the plan's prices. Nothing is solved."""
    valued, notices = [], [*plan.notices]
    for strategy, own, kept in zip(plan.strategies, plan.cases, amounts, strict=True):
        valuation = _valuation(kept, own.settings, own.location, strategy.scenario)
        valued.append(Valued(strategy, own.settings, valuation))
        if strategy.changes:
            notices += replace(own, scenarios=[strategy.scenario]).setting_notices
    return Appraisal(plan.case.location, EQUATIONS, valued, compares=plan.compares, notices=notices)


def total_of(name: str, appraisals: Sequence[Appraisal]) -> Appraisal:
    """Summed within each draw, with each country at its own prices."""
    valued = [
        replace(options[0], valuation=summed([each.valuation for each in options]))
        for options in zip(*(each.valued for each in appraisals), strict=True)
    ]
    return replace(appraisals[0], location=name, valued=valued, notices=[*appraisals[0].notices])


def under_ranges(sensitivity: Sensitivity, store: Store) -> xr.Dataset:
    """One country's net benefit at each range's ends, and its samples. All add up over countries.

    Every strategy gets a tornado, since which of them lead is known only from the total.
    """
    tornadoes = sensitivity.tornadoes(sensitivity.strategies, store).values()
    found = xr.Dataset({"middle": ("strategy", [swings[0].middle for swings in tornadoes])})
    for key in (each.key for each in sensitivity.ranges):
        ends = [x.net_benefit for swings in tornadoes for x in swings if x.range.key == key]
        found[key] = ("strategy", f"end of {key}"), ends
    if sampled := sensitivity.sampled(store):
        figures = [sampled.costs, sampled.qalys, sampled.net_benefit]
        found["samples"] = ("measure", "sample", "option"), figures
    return found


def with_ranges(appraisal: Appraisal, sensitivity: Sensitivity, varied: xr.Dataset) -> Appraisal:
    """With the tornadoes and samples of `under_ranges`, or of a sum of those."""
    names, tornadoes, sampled = [each.name for each in appraisal.valued], {}, None
    for name in (each.name for each in appraisal.contenders):
        own = varied.isel(strategy=names.index(name))
        swings = (
            Swing(x, own[x.key].values.tolist(), float(own.middle)) for x in sensitivity.ranges
        )
        tornadoes[name] = sorted(swings, key=lambda swing: -swing.width)
    if sensitivity.samples:
        sampled = Sampled(sensitivity.design, [BASELINE, *names], *varied["samples"].values)
    return replace(appraisal, tornadoes=tornadoes, sampled=sampled)


def _valuation(kept: xr.Dataset, settings: Settings, location: str, scenario: str) -> Valuation:
    names = kept.indexes["amount"]
    yearly = dict(zip(names, kept["yearly"].values[..., None, None], strict=True))
    valuation = value_amounts({scenario: yearly}, kept, settings, location)[scenario]
    flows, of_health, undiscounted = (
        flows_of(dict(zip(names, each[:, :, None], strict=True)), valuation.prices, COSTS)
        for each in kept["by_group"].values
    )
    flows |= {name: of_health[name] for name in ("qalys_gained", SIDE_EFFECTS)}
    flows["net_benefit"] = valuation.prices.threshold * flows["qalys_gained"] - flows["net_cost"]
    flows["budget_impact"] = undiscounted["budget_impact"]
    axes = "draw", *_CELLS
    by_group = {name: (axes, flows[name][:, 0]) for name in valuation.measures}
    coords = {axis: kept.indexes[axis] for axis in axes}
    return replace(valuation, by_group=xr.Dataset(by_group, coords, valuation.by_group.attrs))
