"""A study's results for a notebook: one dataset, and the tables that are views of it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from os import PathLike
from pathlib import Path

import pandas as pd
import xarray as xr

from vivarium_alzheimers.analysis.cases import read_cases
from vivarium_alzheimers.analysis.dataset import combined
from vivarium_alzheimers.analysis.findings import cases_for, find
from vivarium_alzheimers.analysis.stored import StoredCase
from vivarium_alzheimers.analysis.summary import SummaryTables, stack
from vivarium_alzheimers.groups.folder import read_group, stored_results
from vivarium_alzheimers.groups.planning import refuse_simulation
from vivarium_alzheimers.groups.totals import GroupResults
from vivarium_alzheimers.results.notices import of_cases
from vivarium_alzheimers.results.variants import case_title
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.study.display import Displayed
from vivarium_alzheimers.study.shown import Shown, about_results, shown_results
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION, check_method
from vivarium_alzheimers.support.notices import in_order

#: One case's results, its settings, and its notices.
Result = tuple[xr.Dataset, Settings, Sequence[str]]
#: A larger study's datasets are read again if they are asked for.
_MOST_KEPT_BYTES = 500_000_000


@dataclass(frozen=True, repr=False)
class Summary(Displayed):
    """`totals` is `summary.csv`. `notices` say what is missing, or needs care.

    `draws` has the yearly totals of each draw behind the means and intervals.
    """

    totals: pd.DataFrame
    by_age_and_sex: pd.DataFrame
    notices: list[str]
    draws: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: Each case's, in the order of `dataset`.
    settings: Sequence[Settings] = field(default=(), repr=False)
    #: It gives each case's own dataset.
    cases: Callable[[], Iterable[xr.Dataset]] = field(default=list, repr=False)
    has_total: bool = False

    @cached_property
    def dataset(self) -> xr.Dataset:
        """Each measure in real people, by location, scenario, draw, year, sex and age group.

        The draws include the central one: `attrs["draws"]` are those behind means and intervals.
        """
        return combined(list(self.cases()))

    def shown(self) -> Iterator[Shown]:
        return map(shown_results, self.cases(), self.settings)

    def about(self) -> tuple[int, list[str]]:
        settings = self.settings[:1] if self.has_total else self.settings
        return len(self.settings), about_results(self.cases, settings)


def summarize(folder: str | PathLike[str], method: str | None = None) -> Summary:
    """Summarise the output of `alzsim run`, `alzsim sweep`, `simulate run` or psimulate.

    `method` is "simulation" or "equations". None gives what `summary.csv` holds: the simulation's
    results, if there are any.
    """
    if method is not None:
        check_method(method, (SIMULATION, EQUATIONS))
    if record := read_group(Path(folder)):
        refuse_simulation(method)
        return summary_of_group(stored_results(Path(folder), record))
    cases, notices = read_cases(Path(folder))
    method = method or (SIMULATION if any(case.scenarios for case in cases) else EQUATIONS)
    return summary_of(partial(_results, cases_for(cases, method), method), notices)


def summary_of(results: Callable[[], Iterable[Result]], notices: Iterable[str] = ()) -> Summary:
    tables, settings, told = [], [], []
    kept, size = list[xr.Dataset](), 0
    for dataset, its_settings, its_notices in results():
        tables.append(SummaryTables.of(dataset))
        settings.append(its_settings)
        told.append((case_title(dataset.attrs["location"], dataset.attrs["variant"]), its_notices))
        size += dataset.nbytes
        kept = [*kept, dataset] if size <= _MOST_KEPT_BYTES or len(settings) == 1 else []
    cases = partial(list, kept) if kept else partial(_datasets, results)
    totals, details, draws = _stacked(tables)
    return Summary(
        totals, details, [*in_order([*notices, *of_cases(told)])], draws, settings, cases
    )


def summary_of_group(results: GroupResults) -> Summary:
    totals, details, draws = _stacked(results.tables.values())
    settings = [results.settings] * len(results.tables)
    return Summary(totals, details, [*results.notices], draws, settings, results.datasets, True)


def _stacked(tables: Iterable[SummaryTables]) -> Iterator[pd.DataFrame]:
    return (stack([x for x in each if x is not None]) for each in zip(*tables, strict=True))


def _datasets(results: Callable[[], Iterable[Result]]) -> list[xr.Dataset]:
    return [dataset for dataset, _, _ in results()]


def _results(cases: list[StoredCase], method: str) -> Iterator[Result]:
    for stored in cases:
        findings = find(stored, method)
        yield findings.datasets[0], stored.settings, findings.notices
