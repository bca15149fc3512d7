"""From a specification and a group to a task for each country, checked before any starts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from vivarium_alzheimers.analysis.queue_notices import has_a_cap
from vivarium_alzheimers.data.artifact.provenance import describe_files
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.groups import Group, countries_listed, group_of
from vivarium_alzheimers.data.inputs import Draws
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.data.specified import refuse_files_of_one_place
from vivarium_alzheimers.economics.by_equations import EvaluationPlan
from vivarium_alzheimers.economics.prices import MissingPrices
from vivarium_alzheimers.economics.request import EvaluationRequest
from vivarium_alzheimers.economics.uncertainty.sensitivity import Sensitivity
from vivarium_alzheimers.groups.country import CountryResult, CountryTask
from vivarium_alzheimers.results.notices import few_draws_notices
from vivarium_alzheimers.results.variants import without_prices
from vivarium_alzheimers.runner.clusters.tasks import run_tasks
from vivarium_alzheimers.runner.where import Where
from vivarium_alzheimers.settings import unused_settings
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.specification import SEED, Specification
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import SIMULATION
from vivarium_alzheimers.support.notices import Notice, note, warning

_LOCATION, _CAP = "artifact.location", "symptomatic_treatment.starts_per_year"


@dataclass
class GroupPlan:
    group: Group
    specification: Specification
    scenarios: Sequence[str]
    request: EvaluationRequest | None
    tasks: dict[str, CountryTask] = field(default_factory=dict)
    #: The cause, for each country that has no result.
    failures: dict[str, str] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    #: The first priced country's, if there are ranges. Every country samples the same values.
    sensitivity: Sensitivity | None = None

    @property
    def settings(self) -> Settings:
        return self.specification.settings

    @property
    def files(self) -> dict[str, str]:
        return {name: task.file for name, task in self.tasks.items()}

    @property
    def own_inputs(self) -> dict[str, str]:
        """The digest of each country's artifact that the specification would not give."""

        def build(settings: Settings) -> object:
            return settings.artifact.model_dump(mode="json", exclude={"location", "draws"})

        sources, usual = {x: y.case.source for x, y in self.tasks.items()}, build(self.settings)
        own = {x: y for x, y in sources.items() if y.is_foreign or build(y.settings) != usual}
        return {name: source.sha256 for name, source in own.items()}

    @property
    def source_files(self) -> list[str]:
        """The digest of each of the user's files from which the countries' inputs are built."""
        return [
            x["sha256"] for each in describe_files(self.settings.artifact).values() for x in each
        ]

    def has_the_health_of(self, other: Settings) -> bool:
        """Whether the health figures under those settings can stand beside this plan's."""

        def health(settings: Settings) -> object:
            places: Any = {"input_data": {"artifact_path"}, "artifact": {"location"}}
            return without_prices(settings.model_dump(mode="json", exclude=places))

        return health(other) == health(self.settings)

    def run(self, names: Sequence[str], where: Where | None) -> Iterator[tuple[str, CountryResult]]:
        """Those countries' results as they come. One that fails joins `failures`."""

        def failed(task: CountryTask, cause: str) -> None:
            self.failures[task.case.location] = cause

        tasks = [self.tasks[name] for name in names]
        samples = self.request.samples if self.request else 0
        draws = sum(len(each.case.every_draw) + samples for each in tasks)
        where = where and where.if_it_pays(draws, builds_inputs=True)
        for task, result in run_tasks(where, CountryTask.run, tasks, "countries", failed):
            yield task.case.location, result
        self.refuse_if_all_failed()

    def refuse_if_all_failed(self) -> None:
        if len(self.failures) == len(self.group.members):
            name, cause = next(iter(self.failures.items()))
            raise InputError(f"No country could be solved. For {readable_name(name)}: {cause}")


def group_for(specification: Specification, location: str | Sequence[str] | None) -> Group | None:
    """The group that was asked for, or that the specification names. None for one place."""
    return group_of(specification.settings.artifact.location if location is None else location)


def plan_group(
    specification: Specification,
    group: Group,
    request: EvaluationRequest | None = None,
    draws: Draws = None,
    scenarios: Sequence[str] | None = None,
) -> GroupPlan:
    """With a `request`, each country that has prices is valued too."""
    refuse_files_of_one_place(specification)
    if request:
        request.refuse_all_but_prices(specification.settings)
    plan = GroupPlan(group, specification, scenarios or specification.scenarios_to_run, request)
    # Stating the number keeps out an artifact with fewer or more draws than the other countries'.
    alike = specification.changed({"artifact.draws": specification.settings.artifact.draws})
    set_keys, unpriced = [*specification.origins], []
    for name in (each.name for each in group.members):
        try:
            case = Case.of(choose_artifact(alike, name), draws)
        except InputError as error:
            plan.failures[name] = str(error)
            continue
        case, valuing = replace(case, scenarios=plan.scenarios), None
        try:
            if request:
                valuing = EvaluationPlan(case, replace(request, samples=0), set_keys)
        except MissingPrices as error:
            unpriced.append(error)
        if valuing and request and request.ranges and not plan.sensitivity:
            plan.sensitivity = EvaluationPlan(case, request).sensitivity
        plan.tasks[name] = CountryTask(case, group.is_detailed, request, valuing)
    plan.refuse_if_all_failed()
    if len(unpriced) == len(plan.tasks):
        raise unpriced[0]
    plan.notices += _notices(plan)
    return plan


def _notices(plan: GroupPlan) -> Iterator[Notice]:
    specification, request = plan.specification, plan.request
    unused = [unused_settings.NOT_SIMULATED] + [unused_settings.NOT_VALUED] * (request is None)
    idle = unused_settings.idle_notices(specification, plan.scenarios, *unused)
    yield from (x for x in idle if not (request and request.samples and x.keys == (SEED,)))
    if request and request.draws:
        yield from few_draws_notices(len(request.draws))
    if own := plan.own_inputs:
        yield warning(
            "own_inputs",
            f"the inputs of {countries_listed([*own])} follow an artifact that was built with "
            "other data or settings than this study's. locations.csv has each country's notices.",
        )
    cases = (y for x in plan.tasks.values() for y in (x.case, *(x.plan.cases if x.plan else ())))
    if any(map(has_a_cap, cases)):
        words = (
            f"the limit on starts ({_CAP}) holds in each country, whatever its size. It is no "
            "limit on their total."
        )
        yield warning("limit_for_each_country", words, _CAP)
    if _LOCATION in specification.origins and group_for(specification, None) != plan.group:
        words = f"{_LOCATION} has no effect: the countries were given apart."
        yield note("unused_setting", words, _LOCATION)


def refuse_simulation(method: str | None) -> None:
    if method == SIMULATION:
        raise InputError(
            "A group of countries is solved by the equations. To simulate several, use `alzsim "
            "prepare` and `alzsim sweep`."
        )
