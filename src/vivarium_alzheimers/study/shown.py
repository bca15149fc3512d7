"""What a notebook shows of each case, from its results or its evaluation."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from math import nan

import pandas as pd
import xarray as xr

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.tables import ratios
from vivarium_alzheimers.economics.words.conclusions import conclusions
from vivarium_alzheimers.report.contents.economics import totals_table
from vivarium_alzheimers.report.contents.headline import headline, headline_totals
from vivarium_alzheimers.report.reading import Reading, describe_draws, place_of, valued_dataset
from vivarium_alzheimers.report.tables import Table
from vivarium_alzheimers.report.words.descriptions import cautions, study_title
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.methods import EQUATIONS

MOST_CASES_SHOWN = 3


@dataclass(frozen=True)
class Shown:
    """One case of a result."""

    #: The names under which `plot` finds it. The first is its label.
    names: tuple[str, ...]
    #: It gives the dataset that has the dimension asked for.
    dataset: Callable[[str], xr.Dataset]
    #: The headline's mean, lower and upper, by scenario and measure.
    numbers: Mapping[str, Mapping[str, Iterable[float]]]
    table: Table
    appraisal: Appraisal | None = None

    def frame(self, text: bool) -> pd.DataFrame:
        if text:
            rows = [
                [x.value + f" ({x.interval})" * bool(x.interval) for x in cells]
                for _, cells in self.table.rows
            ]
            labels = pd.Index([label for label, _ in self.table.rows], name="measure")
            return pd.DataFrame(rows, labels, pd.Index(self.table.columns, name="scenario"))
        columns = ["mean", "lower", "upper"]
        parts = {
            name: pd.DataFrame([*map(list, each.values())], list(each), columns, float)
            for name, each in self.numbers.items()
        }
        return pd.concat(parts, axis=1, names=["scenario", None]).rename_axis("measure")


def shown_results(dataset: xr.Dataset, settings: Settings) -> Shown:
    reading = Reading(dataset)
    numbers = {
        name: {x: (nan,) * 3 if y is None else tuple(map(float, spread(y))) for x, y in own.items()}
        for name, own in headline_totals(reading, settings).items()
    }
    # Only a simulation can have an outside component.
    table = headline(reading, settings, is_ours=reading.method == EQUATIONS)
    return Shown((reading.title, dataset.attrs["location"]), lambda _: dataset, numbers, table)


def shown_appraisal(appraisal: Appraisal) -> Shown:
    """Every option that was valued."""
    valuations = {each.name: each.valuation for each in appraisal.valued}
    return Shown(
        (place_of(appraisal.location, appraisal.variant), appraisal.location),
        partial(valued_dataset, appraisal, appraisal.valued),
        {
            name: {x: tuple(map(float, spread(each.total(x)))) for x in each.measures}
            | ratios(each)
            for name, each in valuations.items()
        },
        totals_table(appraisal.valued),
        appraisal,
    )


def about_results(
    cases: Callable[[], Iterable[xr.Dataset]], settings: Sequence[Settings]
) -> list[str]:
    """What was assessed, where and how."""
    if not 0 < len(settings) <= MOST_CASES_SHOWN:
        return [_too_many(len(settings))]
    readings = list(map(Reading, islice(cases(), len(settings))))
    studies = [(own, each.scenarios) for own, each in zip(settings, readings, strict=True)]
    runs = "; ".join(
        f"{x.title}, {x.years[0]:.0f}-{x.years[-1]:.0f}, from the {x.method}, "
        + describe_draws(x.draws)
        for x in readings
    )
    said = [f"{study_title(studies)}. {runs}.", *(x for each in studies for x in cautions(*each))]
    return list(dict.fromkeys(said))


def about_appraisals(appraisals: Sequence[Appraisal]) -> list[str]:
    """The decision first."""
    if not 0 < len(appraisals) <= MOST_CASES_SHOWN:
        return [_too_many(len(appraisals))]
    said = [conclusions(each)[0] for each in appraisals]
    for each in appraisals:
        said += cautions(each.leader.settings, [x.strategy.scenario for x in each.shown])
    return list(dict.fromkeys(said))


def _too_many(count: int) -> str:
    return f"Results for {count} cases. `headline()` has their main figures."
