"""A group's results: each country's, and their total within each draw."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import xarray as xr

from vivarium_alzheimers.analysis.summary import SummaryTables
from vivarium_alzheimers.data.groups import (
    MOST_DETAILED,
    WORLD,
    Group,
    Member,
    countries_listed,
    share_of_world,
)
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.groups.country import CountryResult, by_age_and_sex
from vivarium_alzheimers.groups.planning import GroupPlan
from vivarium_alzheimers.groups.valuing import appraisal_of, total_of
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import Notice, Weight, in_order, note, warning

#: What to say when some countries have a notice of that kind. `locations.csv` has each one's own.
_OF_SOME = {
    "rough_inputs": "the dementia figures are especially rough for {}.",
    "rough_prices": "the costs of tests and care are only the USA's, scaled by GDP per head, "
    "for {}. They can be out by a factor of 1.7.",
    "queue": "the limit on starts keeps people waiting in {}.",
    "prevalence_strays": "the model's numbers with dementia stray from its inputs in {}.",
    "population_drift": "tests are too few or too many in some years in {}, since the count of "
    "people without the disease leaves out migration. To mend that, set mslt.follow_forecast to "
    "true and mslt.remove_from to all_states.",
}
_OF_OTHERS = "other checks of the model against its inputs were missed in {}."
_UNFINISHED = "The run was stopped, or a file is damaged: give its command again to finish it."


@dataclass
class GroupResults:
    """Each country's tables and appraisal, and the total's. It reads one country at a time."""

    group: Group
    settings: Settings
    #: It gives a country's result, or None if it has none.
    read: Callable[[str], CountryResult | None]
    failures: Mapping[str, str]
    #: Without it, there are only the health figures.
    plan: GroupPlan | None = None

    def __post_init__(self) -> None:
        #: Each country that has a result, with its own notices.
        self.own_notices: dict[str, list[Notice]] = {}
        self._tables: dict[str, SummaryTables] = {}
        self._valued: list[tuple[Appraisal, xr.Dataset]] = []
        parts = self._each_once()
        if (first := next(parts, None)) is None:
            raise InputError("The folder holds no finished country. Run its command again.")
        self.total = sum(parts, first).assign_attrs(first.attrs, location=self.group.name)

    @classmethod
    def of(cls, plan: GroupPlan, read: Callable[[str], CountryResult | None]) -> "GroupResults":
        return cls(plan.group, plan.settings, read, plan.failures, plan)

    @property
    def counted(self) -> list[Member]:
        return [each for each in self.group.members if each.name in self.own_notices]

    def datasets(self) -> Iterator[xr.Dataset]:
        """The total's, and then each country's, which is read again."""
        yield self.total
        yield from (each.dataset for each in map(self.read, self.own_notices) if each)

    @cached_property
    def tables(self) -> dict[str, SummaryTables]:
        """By location, the total first."""
        return {
            self.group.name: SummaryTables.of(self.total, by_age_and_sex(self.total))
        } | self._tables

    @cached_property
    def appraisals(self) -> list[Appraisal]:
        """The total's, and then those of the countries that have prices."""
        if not self._valued:
            return []
        each, varied = zip(*self._valued, strict=True)
        found = [total_of(self.group.name, each), *each]
        if sensitivity := self.plan and self.plan.sensitivity:
            pairs = zip(found, [sum(varied[1:], varied[0]), *varied], strict=True)
            found = [sensitivity.added_to(appraisal, own) for appraisal, own in pairs]
            found[0].notices.extend(sensitivity.notices(found[0].tornadoes))
        return found

    @property
    def unpriced(self) -> list[Member]:
        valued = {each.location for each in self.appraisals}
        return [each for each in self.counted if valued and each.name not in valued]

    @cached_property
    def notices(self) -> list[Notice]:
        of_plan = self.plan.notices if self.plan else []
        of_money = self.appraisals[0].all_notices if self.appraisals else []
        return in_order([*self._of_the_total(), *of_plan, *of_money, *self._of_countries()])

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
                self.own_notices[name] = [*result.notices]
                detailed, has_draws = by_age_and_sex(result.dataset), self.group.is_detailed
                self._tables[name] = SummaryTables.of(result.dataset, detailed, has_draws)
                if valuing := self.plan and self.plan.tasks[name].plan:
                    appraisal = appraisal_of(valuing, result.amounts)
                    self._valued.append((appraisal, result.varied))
                    self.own_notices[name] += (
                        x for x in appraisal.all_notices if x.kind in _OF_SOME
                    )
                yield result.dataset

    def _of_the_total(self) -> Iterator[Notice]:
        if lacking := [x.name for x in self.group.members if x.name not in self.own_notices]:
            causes = [f"{readable_name(x)}: {y}" for x, y in sorted(self.failures.items())[:3]]
            words = f"the total lacks {countries_listed(lacking, len(lacking))}, with no results."
            why = " ".join(causes) or _UNFINISHED
            yield warning("lacks_countries", f"{words} {why}")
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
        if self.plan and self.plan.sensitivity:
            yield note(
                "shared_assumptions",
                "Each assumption with a range takes the same value in every country at once. A "
                "relative range multiplies each country's own value, and any other replaces it.",
            )
        if not self.group.is_detailed:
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
