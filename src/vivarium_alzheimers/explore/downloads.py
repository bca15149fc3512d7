"""What a user takes away from the page: its numbers, and the specification that gives them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import yaml

from vivarium_alzheimers.analysis.summary import ALL
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.inputs import build_key
from vivarium_alzheimers.explore.controls import LOCATION, YEAR
from vivarium_alzheimers.explore.form import Form
from vivarium_alzheimers.explore.remarks import differences, values_in_force
from vivarium_alzheimers.explore.result import Result
from vivarium_alzheimers.results.export import as_csv
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.files import identify

NUMBERS, SPECIFICATION = "alzheimers_numbers.csv", "alzheimers_specification.yaml"
_HEAD = f"""\
# The assumptions of a page of `alzsim explore`. Its figures are the column `central` of
# summary_equations.csv, economics.csv and budget.csv, after:
#   alzsim evaluate {SPECIFICATION} --out results
"""
_PARTS = ("totals", "assumptions", "budget", "outlook", "by_year", "by_age")
_FIGURES = ["central", "mean", "lower", "upper"]
_COLUMNS = [
    *("assumptions", "location", "scenario", "measure", "event_year", "age_group", *_FIGURES),
    *("part", "compared_with", "currency", "differences", "setting", "sex", "age"),
]


def numbers(results: Sequence[Result]) -> str:
    """The totals first, each with what sets it apart from the other set. Then each assumption."""
    rows, tables = differences(results), []
    for place, (name, result) in enumerate(zip(("current", "pinned"), results, strict=False)):
        table = pd.concat(_parts(result), ignore_index=True).reindex(columns=_COLUMNS)
        table = table.assign(assumptions=name, location=result.form.location)
        is_total = table["part"] == "totals"
        apart = "; ".join(f"{row[0]}: {row[1 + place]}" for row in rows)
        table["differences"] = np.where(is_total, apart, "")
        is_a_programme = table["scenario"].isin(result.case.scenarios[1:])
        table["compared_with"] = np.where(is_a_programme, BASELINE, "")
        tables.append(table if result.with_intervals else table.assign(mean=np.nan))
    joined = pd.concat(tables, ignore_index=True)
    return as_csv(joined.sort_values("part", key=lambda x: x.map(_PARTS.index), kind="stable"))


def _parts(result: Result) -> Iterator[pd.DataFrame]:
    """Percentiles do not add up over the sexes, so the counts by age have no interval."""
    found, currency = result.fullest, result.case.settings.economics.currency
    details = found.summary.by_age_and_sex
    groups = details[details["event_year"] == ALL].groupby(_COLUMNS[2:6], observed=True)
    yearly, by_age = [found.summary.totals], [groups[_FIGURES[:2]].sum().reset_index()]
    if evaluation := found.evaluation:
        yearly.insert(0, evaluation.totals.assign(currency=currency))
        by_age.append(evaluation.by_age.assign(event_year=ALL, currency=currency))
        budget = evaluation.budget.rename(columns={"line": "measure", "period": "event_year"})
        yield budget.assign(part="budget", currency=currency)
    for each in yearly:
        part = np.where(each["event_year"] == ALL, "totals", "by_year")
        yield each.assign(part=part, age_group=ALL)
    yield from (each.assign(part="by_age") for each in by_age)
    yield found.outlook.totals.assign(part="outlook", event_year=result.form.value(YEAR))
    values = values_in_force(result)
    yield pd.DataFrame({"part": "assumptions", "measure": [*values], "setting": [*values.values()]})


def specification(form: Form) -> str:
    """It names the artifact that the page read, or else one that `alzsim` will build beside it."""
    choice = choose_artifact(form.specification)
    source, _ = choice.source()
    chosen = replace(
        choice.specification.changed({LOCATION: source.location}), holds_to_location=True
    )
    content = chosen.resolved()
    if source.path is None:
        name = identify(build_key(source.settings), source.settings.artifact.draws)
        content["configuration"]["input_data"]["artifact_path"] = f"artifacts/{name}.hdf"
    return _HEAD + yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
