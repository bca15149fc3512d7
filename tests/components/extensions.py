"""Severities, the drug for symptoms and risk reduction: simulations beside the equations."""

import json

import numpy as np
import pandas as pd

from tests.components.checking import STANDARD_ERRORS, contributions, overlap
from tests.equations.random_settings import random_case
from tests.simulating import (
    DEMENTIA,
    MCI,
    OTHER_CAUSES,
    PERSON_TIME,
    TO_DEMENTIA,
    TRANSITIONS,
    expected_tables,
    read_specification,
    run,
    settings,
)
from vivarium_alzheimers.data.specified import load_specified
from vivarium_alzheimers.settings.keypaths import merge

SEVERITIES = ("mild", "moderate", "severe")
ONSETS = ("dementia_onset_time", "moderate_onset_time", "severe_onset_time")
STARTS = "counts_symptomatic_treatment"
#: Each measure as a sum of tables, or of one sub-entity of each.
MEASURES = {
    **{f"{name}_person_years": [("person_time_severity", name)] for name in SEVERITIES},
    "mci_person_years": [(PERSON_TIME, MCI)],
    "dementia_person_years": [(PERSON_TIME, DEMENTIA)],
    "dementia_onsets": [(TRANSITIONS, TO_DEMENTIA)],
    "life_years": [(PERSON_TIME, None), ("person_time_spared", None)],
    "ad_deaths": [("deaths", DEMENTIA)],
    "deaths": [("deaths", None)],
    "ylds": [("ylds", "all_causes")],
    "dalys": [("ylls", None), ("ylds", "all_causes")],
    "symptomatic_starts": [(STARTS, "started")],
    "symptomatic_starts_denied": [(STARTS, "denied")],
    "symptomatic_treatment_years": [("person_time_symptomatic_treatment", None)],
    "risk_reduction_years": [("person_time_risk_reduction", None)],
}
OF_THE_DRUG = [name for name in MEASURES if name.startswith("symptomatic")]
OF_PREVENTION = ["dementia_person_years", "deaths", "dalys", "life_years", "risk_reduction_years"]
DRUGS = (
    {},
    {"hazard_ratio": 0.61, "dropout": [0.13, 0], "dosing_years": 1.5, "waning_years": 5},
)


def random_drug_case(seed, folder, size, years=25):
    """A `configuration` with the scenario `drug`.

    Seeds take lecanemab, donanemab and a random drug in turn. Odd ones have a cap that binds, and
    every fourth has screening too.
    """
    rng = np.random.default_rng([seed, 1])

    def between(low, high):
        return round(float(rng.uniform(low, high)), 2)

    configuration = random_case(seed, folder, size)
    first = configuration["time"]["start"]["year"]
    configuration["time"]["end"]["year"] = min(configuration["time"]["end"]["year"], first + years)
    configuration["time"]["end"]["day"] = min(configuration["time"]["end"]["day"], 28)
    severity = {
        "mild_years": between(1, 4),
        "moderate_years": between(1, 9),
        "excess_mortality": np.cumsum([between(0.5, 3) for _ in SEVERITIES]).tolist(),
        "disability": np.cumsum([between(0.05, 0.3) for _ in SEVERITIES]).tolist(),
    }
    invented = {
        "hazard_ratio": between(0, 0.6),
        "dropout": [between(0, 0.4), between(0, 0.2)],
        "dosing_years": between(0.5, 5),
        "waning_years": between(0, 6),
    }
    drug = [*DRUGS, invented][seed % 3] | {
        "ages": [int(rng.integers(45, 72)), int(rng.integers(83, 101))],
        "eligible_share": between(0.5, 1),
        "uptake": [[first + between(0, 2), between(0, 0.5)], [first + 6, between(0.3, 1)]],
    }
    if seed % 2:
        drug["starts_per_year"] = [[first, between(0, 5e4)], [first + 10, between(1e5, 2.5e5)]]
    scenario = {"symptomatic_treatment": drug}
    scenario |= {} if seed % 4 else {"testing": {}, "treatment": {}}
    more = {"alzheimers": {"severity": severity if seed % 5 else {}}}
    return merge(configuration, more | {"scenarios": {"drug": scenario}})


def compare_drug(configuration, specification="model_spec.yaml", scenario="drug", period=10):
    """The baseline's burden, what the scenario averts, and its use of the drug: within 1%."""
    both = [settings(scenario=name, **configuration) for name in ("baseline", scenario)]
    runs = [run(each, specification, columns=ONSETS[1:]) for each in both]
    solved = [_solve(each, specification, runs[0].scale) for each in both]
    timeline = read_specification(both[0], specification).settings.time.timeline
    first, last = timeline.years[[0, -1]]
    periods = [(year, min(year + period - 1, last)) for year in range(first, last + 1, period)]
    rows = []
    for years in dict.fromkeys([(first, last), *periods]):
        window = (years[0], min(years[1] + 1, timeline.end))
        before, after = (_by_person(each.people, *window) for each in runs)
        for name in before:
            found, expected = (
                [_total(each, name, years) for each in method]
                for method in ([x.results for x in runs], solved)
            )
            rows.append((name, years, found[0], expected[0], np.hypot.reduce(before[name])))
            averted = expected[0] - expected[1]
            # In a period where few happened to differ, each is taken to add a fifth at least.
            error = max(np.hypot.reduce(before[name] - after[name]), np.sqrt(abs(averted) / 5))
            rows.append((f"{name}_averted", years, found[0] - found[1], averted, error))
    for name in OF_THE_DRUG:
        found, expected = (_total(each, name) for each in (runs[1].results, solved[1]))
        rows.append((name, (first, last), found, expected, _scatter(_batches(runs[1], name))))
    return _table(rows, "years", 0.01)


def compare_whole(configuration, specification, scenarios, measures, relative=0.03):
    """What each scenario averts among everyone, against the equations of people with AD.

    A gain, or a use of the intervention, is negative.
    """

    def both_methods(scenario):
        stated = settings(scenario=scenario, **configuration)
        finished = run(merge(stated, {"alzheimers": {"whole_population": True}}), specification)
        return finished, _solve(stated, specification, finished.scale)

    rows, (baseline, solved_baseline) = [], both_methods("baseline")
    for scenario in scenarios:
        finished, solved = both_methods(scenario)
        for name in measures:
            found = _total(baseline.results, name) - _total(finished.results, name)
            expected = _total(solved_baseline, name) - _total(solved, name)
            error = _scatter(_batches(baseline, name) - _batches(finished, name))
            rows.append((name, scenario, found, expected, error))
    return _table(rows, "scenario", relative)


def _solve(configuration, specification, scale):
    stated = read_specification(configuration, specification)
    tables = expected_tables(load_specified(stated).draws[0], stated.settings)
    return {name: table.assign(value=table["value"] * scale) for name, table in tables.items()}


def _total(tables, measure, years=(0, 9999)):
    found = 0.0
    for name, sub_entity in MEASURES[measure]:
        if (table := tables.get(name)) is not None:
            rows = table.event_year.between(*years)
            rows &= table.sub_entity == sub_entity if sub_entity else True
            found += table["value"][rows].sum()
    return found


def _batches(finished, measure):
    return np.array(json.loads(finished.results["run_record"].batch_totals.item()).get(measure, 0))


def _scatter(batches):
    return np.std(batches, ddof=1) * np.sqrt(batches.size) if batches.ndim else 0.0


def _by_person(people, low, high):
    """What each adds to each measure between two times. For errors, rough weights will do."""

    def part(name, *sub_entities):
        return sum(np.asarray(contributions(people, name, x, low, high)) for x in sub_entities)

    times = [np.clip(people[name], people.entry_time, people.death_time) for name in ONSETS]
    spells = zip(SEVERITIES, times, [*times[1:], people.death_time], strict=True)
    years = {f"{x}_person_years": overlap(a, b, low, high).to_numpy() for x, a, b in spells}
    ylds = np.array([0.07, 0.38, 0.45]) @ list(years.values()) + 0.02 * part(PERSON_TIME, MCI)
    return years | {
        "mci_person_years": part(PERSON_TIME, MCI),
        "dementia_person_years": part(PERSON_TIME, DEMENTIA),
        "dementia_onsets": part(TRANSITIONS, TO_DEMENTIA),
        "life_years": overlap(people.entry_time, people.death_time, low, high).to_numpy(),
        "ad_deaths": part("deaths", DEMENTIA),
        "deaths": part("deaths", DEMENTIA, OTHER_CAUSES),
        "ylds": ylds,
        "dalys": ylds + part("ylls", DEMENTIA, OTHER_CAUSES),
    }


def _table(rows, key, relative):
    table = pd.DataFrame(rows, columns=["measure", key, "simulation", "equations", "error"])
    allowed = relative * table.equations.abs() + STANDARD_ERRORS * table.error + 1e-6
    return table.assign(used=(table.simulation - table.equations).abs() / allowed)
