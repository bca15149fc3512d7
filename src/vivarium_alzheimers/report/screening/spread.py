"""The gain and the break-even price under each natural history, in one draw."""

from dataclasses import replace

from vivarium_alzheimers.analysis.solved import solved
from vivarium_alzheimers.data.artifact.builtin import changed_parts
from vivarium_alzheimers.data.artifact.provenance import describe_files
from vivarium_alzheimers.economics.amounts import priced_tables
from vivarium_alzheimers.economics.appraisal import Appraisal, Valued
from vivarium_alzheimers.economics.valuation import COURSE, value
from vivarium_alzheimers.report.words.measures import GAINS
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.histories import HISTORIES, NaturalHistory, history_of
from vivarium_alzheimers.solutions.case import Case
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.methods import EQUATIONS


class Spread:
    """Each list of numbers has one for each of the histories.

    The case's own history is solved in `own_store`, and the rest in `others`. Raises an InputError
    that says why, if the inputs cannot be rebuilt as they were.
    """

    def __init__(self, case: Case, appraisal: Appraisal | None, own_store: Store, others: Store):
        self.draw = draw = case.every_draw[0]
        _refuse_other_inputs(case, draw)
        own = history_of(case.settings.alzheimers)
        self.histories = [*HISTORIES.values(), *[own] * (own not in HISTORIES.values())]
        #: The place of the case's own.
        self.own = self.histories.index(own)
        treating = [name for name in case.scenarios if case.settings.scenario_named(name).treats]
        case = replace(case, scenarios=[BASELINE, *treating], draws=[draw], central_draw=draw)
        # The equations have no outside table to price.
        is_priced = appraisal and not priced_tables(appraisal.leader.settings)
        is_solved = appraisal is not None and appraisal.method == EQUATIONS
        #: Over the run, by measure and then by scenario with the presymptomatic drug.
        self.gains = {x: {name: list[float]() for name in treating} for x in GAINS}
        #: The break-even price of a course, for each option with that drug, the leading one first.
        self.prices = [
            (each, list[float]())
            for each in (appraisal.contenders if appraisal and is_priced else [])
            if each.strategy.scenario in treating and not each.valuation.joins_programmes
        ]
        for history in self.histories:
            self._add(case, history, own_store if history == own else others, is_solved)

    def _add(self, case: Case, history: NaturalHistory, store: Store, is_solved: bool) -> None:
        under, priced = case.changed(history.changes), {}
        for each, _ in self.prices:
            is_known = history == history_of(each.settings.alzheimers) and each.valuation.central
            if not (is_solved and is_known):
                priced[each.name] = _as_valued(case, each, is_solved).changed(history.changes)
        store.solve([under, *priced.values()])
        dataset = solved(under, store)
        for measure, by_scenario in self.gains.items():
            for name, found in by_scenario.items():
                found.append(float(dataset[measure].sel(scenario=name).sum()))
        for each, found in self.prices:
            valuation, name = each.valuation.central or each.valuation, each.strategy.scenario
            if other := priced.get(each.name):
                valuation = value(solved(other, store), other.settings, case.location)[name]
            found.append(valuation.break_even[COURSE].mean)


def _as_valued(case: Case, valued: Valued, is_followed: bool) -> Case:
    """With the option's settings, prices and horizon. A simulation's valuation has no follow-up."""
    settings = valued.settings
    if not is_followed:
        settings = settings.model_copy(update={"artifact": case.settings.artifact})
    return replace(
        case,
        source=case.source.changed_to(settings),
        scenarios=[BASELINE, valued.strategy.scenario],
        follow_years=settings.economics.follow_years * is_followed,
    )


def _refuse_other_inputs(case: Case, draw: int) -> None:
    """Rows that differed in their data too would be read as the histories' doing."""
    if not (record := case.source.load([draw]).build):
        raise InputError("Its artifact, which holds the inputs, was not built by alzsim.")
    for key, files in describe_files(case.settings.artifact).items():
        for now, then in zip(files, record["files"][key], strict=True):
            if now["sha256"] != then["sha256"]:
                raise InputError(f"{now['path']} has changed since the inputs were built from it.")
    if changed_parts(record.get("builtin", {})):
        raise InputError("The built-in figures have changed since the inputs were built from them.")
