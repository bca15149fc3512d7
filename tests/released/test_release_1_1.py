"""Release 1.1.0's specifications and examples give its tables again, but for named corrections.

`store_1_1.py` wrote the figures. Later releases may add files, rows and columns.
"""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from tests.released.store_1_1 import FIGURES
from tests.released.uses_1_1 import FORECAST, SHORT, USES, copy_release
from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.equations import slices
from vivarium_alzheimers.equations.scenarios import solve_scenarios
from vivarium_alzheimers.model.grid import AGE_GROUPS
from vivarium_alzheimers.settings.keypaths import flatten
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.solutions.case import Case

TOLERANCE = 0.002
ROUND_OFF = 1e-3  # Of a person, a year or a dollar.

#: The named corrections. A drug's months are now billed in the year in which they are taken, and
#: not all in the course's first. These figures therefore move between years and ages, and their
#: discounted totals move. Their undiscounted totals are held, like everything else.
#: (Needless treatments now wait `wait_years` too, which changes nothing at its default.)
BILLED_LATER = (
    *("drug_cost", "net_cost", "net_benefit", "icer", "budget_impact"),
    *("break_even_course_price", "break_even_month_price", "break_even_test_price", "costs"),
)
#: How far that may move the discounted cost of the drug: under a year's discount.
DISCOUNTED_DRUG_COST = 0.02
#: The release put too few delayed onsets just past the last age of testing. A test below holds
#: these to a fine grid instead.
PAST_TESTING_AGE = ("mci_onsets_averted", "80_to_84")

WITHIN_A_SERIES = ("event_year", "age_group", "sex", "input_draw", "sample", "repeat")


@pytest.mark.slow
@pytest.mark.parametrize("use", USES)
def test_a_use_of_the_release_gives_the_same_tables(use, tmp_path, monkeypatch):
    monkeypatch.chdir(copy_release(tmp_path))
    monkeypatch.syspath_prepend(tmp_path / "examples")
    found, wanted = USES[use](), stored(use)
    assert wanted
    assert set(wanted) <= set(found)
    problems = [f"{name}: {x}" for name in wanted for x in changes(name, found[name], wanted[name])]
    assert not problems, "\n\n".join(problems)


@pytest.mark.parametrize(
    ("name", "measure", "factor", "is_noticed"),
    [
        ("solve.totals", "dalys_averted", 1.001, False),
        ("solve.totals", "dalys_averted", 1.003, True),
        ("solve.totals", "deaths", np.nan, True),
        ("discounted.totals", "drug_cost", 0.99, False),
        ("discounted.totals", "drug_cost", 0.97, True),
        ("discounted.totals", "test_cost", 0.99, True),
        ("evaluate.totals", "drug_cost", 0.99, True),
    ],
)
def test_the_comparison_notices_a_moved_figure(name, measure, factor, is_noticed):
    wanted = stored("forecast")[name]
    moved = wanted.assign(mean=wanted["mean"] * np.where(wanted.measure == measure, factor, 1))
    assert bool(changes(name, moved, wanted)) == is_noticed


def test_the_comparison_notices_a_lost_row_or_column_and_a_changed_type():
    wanted = stored("forecast")["solve.totals"]
    for found in (wanted[1:], wanted.drop(columns="upper"), wanted.astype({"mean": "float32"})):
        assert changes("solve.totals", found, wanted)


def test_onsets_past_testing_age_are_nearer_a_fine_grids_than_the_releases(tmp_path, monkeypatch):
    monkeypatch.chdir(copy_release(tmp_path))
    specification = Specification.read(FORECAST).changed(
        flatten(SHORT) | {"testing.ages": [70, 80]}
    )
    case = Case.of(choose_artifact(specification, "Japan"), [0])

    def averted(slice_years=None):
        names, inputs = case.scenarios, case.inputs([0])[0]
        found = solve_scenarios(inputs, case.settings, names, slice_years=slice_years)
        before, *_, after = found.scenarios.values()
        return (before.onsets - after.onsets)[0, :, 0, AGE_GROUPS.index(PAST_TESTING_AGE[1])].sum()

    usual = averted()
    monkeypatch.setattr(slices, "COHORT_YEARS", 1 / 16)
    fine = averted(1 / 32)
    slices.cohort_grid.cache_clear()
    table = stored("commands_for_one_country")["summarize.by_age_and_sex"]
    by_cell = table.groupby(["measure", "age_group", "sex", "event_year"]).central.max()
    released = by_cell[*PAST_TESTING_AGE, "Female", "all"]
    assert abs(usual / fine - 1) < min(0.01, abs(released / fine - 1))


def stored(use):
    with zipfile.ZipFile(FIGURES) as archive:
        return {
            name.partition("/")[2]: pd.read_parquet(io.BytesIO(archive.read(name)))
            for name in archive.namelist()
            if name.startswith(f"{use}/")
        }


def changes(name, found, wanted):
    """In words, what a table has lost or changed since the release."""
    if lost := [column for column in wanted if column not in found]:
        return [f"lost the columns {lost}"]
    found = pd.read_parquet(io.BytesIO(found[list(wanted)].to_parquet()))  # As `wanted` was.
    if retyped := [x for x in wanted if found[x].dtype.name != wanted[x].dtype.name]:
        return [f"{x} was {wanted[x].dtype}, and is {found[x].dtype}" for x in retyped]
    if "batch_totals" in wanted:
        found, wanted = _with_batches_summed(found), _with_batches_summed(wanted)
    values = list(wanted.select_dtypes("float"))
    found, wanted = _by_labels(found, values), _by_labels(wanted, values)
    if len(lost := wanted.index.difference(found.index)):
        return [f"lost {len(lost)} rows, such as {lost[0]}"]
    problems = []
    for column in values:
        new, old = found[column].reindex(wanted.index), wanted[column]
        allowed = _allowed(name, found[column]).reindex(wanted.index)
        same = (new == old) | ((new - old).abs() <= allowed) | (new.isna() & old.isna())
        if column == "chance_of_being_best":
            # It steps at each sample's ICER, which may lie within the tolerance of a threshold.
            same |= (new == old.shift(1)) | (new == old.shift(-1))
        if (moved := ~same & ~np.isinf(allowed)).any():
            rows = pd.DataFrame({"was": old, "is": new})[moved].reset_index()
            problems.append(f"{column} moved in {len(rows)} rows\n{rows.head(6).to_string()}")
    return problems


def _with_batches_summed(records):
    """A row for each measure in the column of JSON, so that its numbers are compared as numbers."""
    rows = [
        record | {"batch_totals": measure, "value": float(sum(batches))}
        for record in records.to_dict("records")
        for measure, batches in json.loads(record["batch_totals"]).items()
    ]
    return pd.DataFrame(rows)


def _by_labels(table, values):
    labels = [column for column in table if column not in values]
    table = table.astype(dict.fromkeys(labels, str)).fillna(dict.fromkeys(labels, ""))
    repeat = table.groupby(labels).cumcount() if labels else range(len(table))
    return table.assign(repeat=repeat).set_index([*labels, "repeat"])


def _allowed(name, values):
    """How far each figure may move. A year's or an age's is judged by the largest of its series.

    The series are today's, since only a sample of the release's rows is stored.
    """
    labels = values.index.to_frame()
    is_part = pd.Series(False, values.index)
    for column in {"event_year", "age_group"} & set(labels):
        is_part |= labels[column] != "all"
    series = [labels[column] for column in labels if column not in WITHIN_A_SERIES]
    largest = values.abs().groupby([*series, is_part]).transform("max")
    allowed = TOLERANCE * largest.where(is_part, values.abs()) + ROUND_OFF
    measure = labels["measure"] if "measure" in labels else pd.Series(values.name, values.index)
    allowed[(measure == PAST_TESTING_AGE[0]) & (labels.get("age_group") == PAST_TESTING_AGE[1])] = (
        np.inf
    )
    is_corrected = measure.isin(BILLED_LATER)
    if not name.startswith("discounted"):
        return allowed.mask(is_corrected & is_part, np.inf)
    is_drug = (measure == "drug_cost") & ~is_part
    return allowed.mask(is_corrected, np.inf).mask(is_drug, DISCOUNTED_DRUG_COST * values.abs())
