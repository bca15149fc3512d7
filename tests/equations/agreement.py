"""A simulation's results beside the equations', with standard errors from its life histories."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.components.checking import STANDARD_ERRORS, contributions
from tests.simulating import (
    BBBM,
    DEMENTIA,
    MCI,
    OTHER_CAUSES,
    PERSON_TIME,
    TO_DEMENTIA,
    TO_MCI,
    TRANSITIONS,
    TREATMENT,
    expected_tables,
    read_specification,
    run,
    settings,
)
from vivarium_alzheimers.data.specified import load_specified

RELATIVE = 0.01
DIAGNOSTIC = "counts_baseline_tests_among_eligible"
#: Each averted measure as a sum of results.
AVERTED = {
    "BBBM years": [(PERSON_TIME, BBBM)],
    "MCI years": [(PERSON_TIME, MCI)],
    "dementia years": [(PERSON_TIME, DEMENTIA)],
    "life years": [(PERSON_TIME, state) for state in (BBBM, MCI, DEMENTIA)],
    "MCI onsets": [(TRANSITIONS, TO_MCI)],
    "dementia onsets": [(TRANSITIONS, TO_DEMENTIA)],
    "AD deaths": [("deaths", DEMENTIA)],
    "deaths": [("deaths", DEMENTIA), ("deaths", OTHER_CAUSES)],
    "AD YLLs": [("ylls", DEMENTIA)],
    "YLLs": [("ylls", DEMENTIA), ("ylls", OTHER_CAUSES)],
    "YLDs": [("ylds", "all_causes")],
    "DALYs": [("ylls", DEMENTIA), ("ylls", OTHER_CAUSES), ("ylds", "all_causes")],
}
#: What one person typically adds, for a period in which few or none happened to add anything.
_TYPICAL = {"ylls": 10.0, "ylds": 0.05, PERSON_TIME: 0.2}


@dataclass
class Pair:
    """The baseline and the treatment scenario by one method, in simulants."""

    baseline: dict
    treated: dict

    def total(self, parts, years, scenario="treated", ages=None):
        found = 0.0
        for name, sub_entity in parts:
            table = getattr(self, scenario)[name]
            rows = table.event_year.between(*years)
            rows &= table.sub_entity == sub_entity if sub_entity else True
            rows &= table.age_group == ages if ages else True
            found += table["value"][rows].sum()
        return found

    def averted(self, parts, years):
        return self.total(parts, years, "baseline") - self.total(parts, years)


def compare(configuration, specification="model_spec.yaml", period=10):
    """A row for each measure and period: the two values, and the simulation's standard error."""
    scenarios = [settings(scenario=name, **configuration) for name in ("baseline", TREATMENT)]
    runs = [run(each, specification) for each in scenarios]
    stated = [read_specification(each, specification) for each in scenarios]
    inputs, model = load_specified(stated[0]).draws[0], stated[1].settings
    solved = [expected_tables(inputs, each.settings) for each in stated]
    for table in (table for tables in solved for table in tables.values()):
        table["value"] *= runs[0].scale
    simulation, equations = Pair(*(x.results for x in runs)), Pair(*solved)

    first, last = model.time.timeline.years[[0, -1]]
    periods = [(year, min(year + period - 1, last)) for year in range(first, last + 1, period)]
    rows = []
    for years in dict.fromkeys([(first, last), *periods]):
        rows += _counts(simulation, equations, model, years)
        high = min(years[1] + 1, model.time.timeline.end)
        for measure, parts in AVERTED.items():
            before, after = (_by_person(x.people, parts, inputs, years[0], high) for x in runs)
            expected = equations.averted(parts, years)
            least = abs(expected) * _TYPICAL.get(parts[0][0], 1.0)
            variance = max(((before - after) ** 2).sum(), least)
            found = simulation.averted(parts, years)
            rows.append((f"{measure} averted", years, found, expected, variance))
    for ages in solved[1]["deaths"].age_group.unique():
        counts = _counts(simulation, equations, model, (first, last), ages)
        rows += [(f"{measure}, {ages}", *rest) for measure, *rest in counts]
    table = pd.DataFrame(rows, columns=["measure", "years", "simulation", "equations", "variance"])
    table["error"] = np.sqrt(table.pop("variance"))
    allowed = RELATIVE * table.equations.abs() + STANDARD_ERRORS * table.error + 1e-6
    return table.assign(used=(table.simulation - table.equations).abs() / allowed)


def assert_agreement(table):
    assert (table.used <= 1).all(), table[table.used > 1].to_string()


def _counts(simulation, equations, model, years, ages=None):
    """Entrants are Poisson, so a count's variance is the expected sum of each person's square."""
    second = model.testing.confirmation
    positive = model.testing.sensitivity * (second.sensitivity if second else 1)
    # The mean square over the mean of a geometric number of tests, which bounds anyone's.
    repeats = (2 - positive) / positive
    counted = {
        "tests": ([("counts_bbbm_tests", None)], repeats),
        "positives": ([("counts_bbbm_tests", "positive")], repeats if second else 1),
        "courses": ([("treatment_duration", None)], 1),
        "CSF tests": ([(DIAGNOSTIC, "csf")], 1),
        "PET tests": ([(DIAGNOSTIC, "pet")], 1),
    }
    if second:
        counted["confirmation tests"] = ([("counts_confirmation_tests", None)], repeats)
        counted["confirmed"] = ([("counts_confirmation_tests", "confirmed")], 1)
    rows = []
    for measure, (parts, size) in counted.items():
        found, expected = (x.total(parts, years, ages=ages) for x in (simulation, equations))
        rows.append((measure, years, found, expected, max(expected, found) * size))
    if not ages:
        longest = model.treatment.course_months
        found, expected = (
            sum(n * x.total([("treatment_duration", str(n))], years) for n in range(1, longest + 1))
            for x in (simulation, equations)
        )
        rows.append(("months", years, found, expected, max(expected, found) * longest))
        found, expected = (x.averted([(DIAGNOSTIC, None)], years) for x in (simulation, equations))
        rows.append(("CSF and PET tests averted", years, found, expected, max(expected, found)))
    return rows


def _by_person(people, parts, inputs, low, high):
    weights = {MCI: inputs.mci_weight.values.max(), DEMENTIA: inputs.dementia_weight.values.max()}
    total = np.zeros(len(people))
    for name, sub_entity in parts:
        if name == "ylds":
            for state, weight in weights.items():
                total += weight * contributions(people, PERSON_TIME, state, low, high).to_numpy()
        else:
            total += np.asarray(contributions(people, name, sub_entity, low, high))
    return total
