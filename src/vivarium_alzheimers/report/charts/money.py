"""The charts of costs and QALYs: those of the catalogue, and the budget."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.budget import TOTAL, budget_table, periods
from vivarium_alzheimers.economics.valuation import Valuation
from vivarium_alzheimers.economics.words import wording
from vivarium_alzheimers.report.charts.chart import BLACK, COLOURS, Axis, Chart, Series

#: A budget can have more lines than there are colours for curves.
_FILLS = (*COLOURS[:-1], "#f0e442", "#999999", "#332288", "#882255", "#999933", "#44aa99")


def valued_dataset(
    appraisal: Appraisal, options: Sequence[Valued], by_age: bool = False
) -> xr.Dataset:
    """Each scenario's or strategy's measures, as `charts_of` takes them."""
    valuations = {each.name: each.valuation for each in options}
    first, *_ = valuations.values()
    parts = [(x.by_group if by_age else x.yearly)[x.measures] for x in valuations.values()]
    joined = xr.concat(parts, "scenario", join="outer", data_vars="all")
    draws = list(dict.fromkeys(draw for each in valuations.values() for draw in each.draws))
    return joined.assign_coords(scenario=list(valuations), year=list(first.years)).assign_attrs(
        location=appraisal.location,
        variant=dict(appraisal.variant),
        method=appraisal.method,
        draws=draws,
        central_draw=first.central_draw,
        currency=first.prices.economics.currency,
    )


def budget_chart(
    valuation: Valuation, place: str, name: str, note: str, central: bool = False
) -> Chart:
    """The first ten years, with costs stacked upward and savings downward."""
    years, table = periods(valuation)["first_10_years"], budget_table(valuation)
    table = table[table["period"].isin(map(str, years))]
    at, series = np.array(years, float), []
    above, below = np.zeros((2, len(years)))
    for (line, rows), colour in zip(table.groupby("line", sort=False), _FILLS, strict=False):
        costs = rows["central" if central else "mean"].to_numpy()
        if line == TOTAL:
            series.append(Series("Total", at, costs, BLACK, "dots"))
        elif costs.any():
            base = np.where(costs >= 0, above, below)
            series.append(
                Series(wording.LABELS[str(line)], at, costs, colour, "columns", base=base)
            )
            above, below = above + costs.clip(min=0), below + costs.clip(max=0)
    unit = f"{valuation.prices.economics.currency}, not discounted"
    numbers = table.assign(location=place, scenario=name, unit=unit)
    return Chart(
        f"Budget: {wording.option_name(name)}",
        place,
        f"The payer's costs, against no programme. Savings are below the line. {note}",
        Axis("Year", "year"),
        Axis(unit),
        series,
        numbers[["location", "scenario", "unit", *table]],
    )
