"""What a user takes away from the page: its numbers, and the specification that gives them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import yaml

from vivarium_alzheimers.data.choosing import choose_artifact
from vivarium_alzheimers.data.inputs import build_key
from vivarium_alzheimers.explore.controls import LOCATION
from vivarium_alzheimers.explore.result import Result
from vivarium_alzheimers.results.export import as_csv
from vivarium_alzheimers.support.files import identify

NUMBERS, SPECIFICATION = "alzheimers_numbers.csv", "alzheimers_specification.yaml"
_HEAD = f"""\
# The assumptions of a page of `alzsim explore`. Its figures are the column `central` of
# summary_equations.csv and economics.csv, after:
#   alzsim evaluate {SPECIFICATION} --out results
"""


def numbers(shown: Result, pinned: Result | None) -> str:
    tables = []
    for name, result in (("current", shown), ("pinned", pinned)):
        if result:
            table = result.table.copy()
            table.insert(0, "location", result.reading.texts[LOCATION][0])
            table.insert(0, "assumptions", name)
            tables.append(table if result.draws else table.assign(mean=np.nan))
    return as_csv(pd.concat(tables, ignore_index=True))


def specification(shown: Result) -> str:
    """It names the artifact that the page read, or else one that `alzsim` will build beside it."""
    choice = choose_artifact(shown.reading.specification)
    supply, _ = choice.source()
    chosen = replace(
        choice.specification.changed({LOCATION: supply.location}), holds_to_location=True
    )
    content = chosen.resolved()
    if supply.path is None:
        name = identify(build_key(supply.settings), supply.settings.artifact.draws)
        content["configuration"]["input_data"]["artifact_path"] = f"artifacts/{name}.hdf"
    return _HEAD + yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
