"""A group's results: each country's, and their total within each draw."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd
import xarray as xr

from vivarium_alzheimers.analysis.summary import draws_table, summary_table
from vivarium_alzheimers.data.groups import WORLD, Group, Member, countries_listed, share_of_world
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.valuation import summed
from vivarium_alzheimers.groups.country import CountryResult, CountryTask, by_age_and_sex
from vivarium_alzheimers.groups.planning import MOST_DETAILED
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.notices import Notice, Weight, in_order, note, warning

#: What to say when some countries have a notice of that kind. `locations.csv` has each one's own.
_OF_SOME = {
    "rough_inputs": "the dementia figures are especially rough for {}.",
    "rough_prices": "the costs of tests and care are only the USA's, scaled by GDP per head, "
    "for {}. They can be out by a factor of 1.7.",
    "queue": "the limit on starts keeps people waiting in {}.",
    "prevalence_strays": "the model's numbers with dementia stray from its inputs in {}.",
    "population_drift": "tests are too few or too many in some years in {}, since the count of "
    "people without the disease leaves out migration.",
}
_OF_OTHERS = "other checks of the model against its inputs were missed in {}."


@dataclass
class GroupResults:
    """Holds one country's arrays at a time, and their running total."""

    group: Group
    settings: Settings
    #: It gives a country's result, or None if it has none.
    read: Callable[[str], CountryResult | None]
    failures: Mapping[str, str]
    #: Those of an evaluation.
    tasks: Mapping[str, CountryTask] = field(default_factory=dict)
    remarks: Sequence[str] = ()

    def __post_init__(self) -> None:
        #: Each country that has a result, with its own notices.
        self.own_notices: dict[str, list[Notice]] = {}
        self._appraisals: list[Appraisal] = []
        parts = self._each_once()
        first = next(parts)
        self.total = sum(parts, first).assign_attrs(first.attrs, location=self.group.name)

    @property
    def counted(self) -> list[Member]:
        return [each for each in self.group.members if each.name in self.own_notices]

    @property
    def is_detailed(self) -> bool:
        return len(self.group.members) <= MOST_DETAILED

    def datasets(self) -> Iterator[xr.Dataset]:
        """The total's, and then each country's."""
        yield self.total
        yield from (each.dataset for each in map(self.read, self.own_notices) if each)

    def tables(self, dataset: xr.Dataset) -> tuple[pd.DataFrame, pd.DataFrame, list[pd.DataFrame]]:
        """Its totals, its table by age and sex, and its draws unless they would be too many."""
        has_draws = self.is_detailed or dataset is self.total
        details = summary_table(by_age_and_sex(dataset), by_age_and_sex=True)
        draws = [draws_table(dataset)] if has_draws else []
        return summary_table(dataset, by_age_and_sex=False), details, draws

    @cached_property
    def appraisals(self) -> list[Appraisal]:
        """The total's, and then those of the countries that have prices."""
        if not self._appraisals:
            return []
        valued = []
        for options in zip(*(each.valued for each in self._appraisals), strict=True):
            valuation = summed([each.valuation for each in options])
            valued.append(replace(options[0], valuation=valuation))
        total = replace(self._appraisals[0], location=self.group.name, valued=valued)
        return [total, *self._appraisals]

    @property
    def unpriced(self) -> list[Member]:
        valued = {each.location for each in self._appraisals}
        return [each for each in self.counted if valued and each.name not in valued]

    @cached_property
    def notices(self) -> list[Notice]:
        return in_order([*self._of_the_total(), *self.remarks, *self._of_countries()])

    def warnings_of(self, member: Member) -> list[Notice]:
        """Those that not every country has, and any that its inputs are rough."""
        own = (x for x in self.own_notices[member.name] if x.weight == Weight.WARNING)
        return [x for x in own if x not in self._common or x.kind == "rough_inputs"]

    @cached_property
    def _common(self) -> list[Notice]:
        first, *others = self.own_notices.values()
        return [each for each in first if all(each in own for own in others)]

    def _each_once(self) -> Iterator[xr.Dataset]:
        for name in (each.name for each in self.group.members if each.name not in self.failures):
            if result := self.read(name):
                self.own_notices[name] = result.notices
                if name in self.tasks and (appraisal := self.tasks[name].appraisal(result)):
                    self._appraisals.append(appraisal)
                yield result.dataset

    def _of_the_total(self) -> Iterator[Notice]:
        if lacking := [x.name for x in self.group.members if x.name not in self.own_notices]:
            causes = (f" {readable_name(x)}: {y}" for x, y in sorted(self.failures.items())[:3])
            words = f"the total lacks {countries_listed(lacking, len(lacking))}, with no results."
            yield warning("lacks_countries", words + "".join(causes))
        if unpriced := self.unpriced:
            names = countries_listed(unpriced, len(unpriced))
            yield warning(
                "unpriced_countries",
                f"the totals of costs and QALYs leave out {names}, with no figure for GDP by "
                "which to set prices. The other health totals include them.",
            )
        if self.group.name == WORLD:
            yield note(
                "world",
                f"The world here is {len(self.counted)} countries and territories, with "
                f"{share_of_world(self.counted):.1%} of its people.",
            )
        if len(self.total.attrs["draws"]) > 1:
            yield note(
                "shared_errors",
                "Totals are summed within each draw of the inputs. So their intervals take the "
                "countries' errors as shared: where one is too high, all are.",
            )
        if not self.is_detailed:
            yield note(
                "less_detail",
                f"With more than {MOST_DETAILED} countries, figures by sex and age are totals "
                "over the run, and the table of draws has only the total's.",
            )

    def _of_countries(self) -> Iterator[Notice]:
        """What all say is said once, and the warnings of some are gathered by kind."""
        yield from self._common
        named: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        for name, own in self.own_notices.items():
            for each in (each for each in own if each not in self._common):
                if each.kind in _OF_SOME:
                    named[each.kind, _OF_SOME[each.kind]][name] = None
                elif each.weight == Weight.WARNING:
                    named["countries", _OF_OTHERS][name] = None
        for (kind, words), names in named.items():
            yield warning(kind, words.format(countries_listed([*names], most=6)))
