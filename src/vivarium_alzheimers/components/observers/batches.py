"""Whole-run totals for batches of simulants, from which a report measures the simulation's noise.

A simulant is in the same batch in every scenario, so the scatter between batches gives the standard
error of a paired difference too.
"""

import numpy as np
import pandas as pd

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.run import Run
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.states import DEMENTIA
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Floats

BATCHES = 61
#: The columns that `batch_totals` needs of every simulant, the dead included.
HISTORY = (*col.DEMOGRAPHY, col.MCI_ONSET, col.DEMENTIA_ONSET, col.DEATH, col.CAUSE_OF_DEATH)


def batch_totals(run: Run, everyone: pd.DataFrame) -> dict[str, list[float]]:
    """By the summary's name for each measure. A spell of disability has its first day's weight."""
    entry, birth, death, mci, dementia = (
        everyone[name].to_numpy(float)
        for name in (col.ENTRY, col.BIRTH, col.DEATH, col.MCI_ONSET, col.DEMENTIA_ONSET)
    )
    end, died = np.minimum(death, run.timeline.end), np.isfinite(death)
    mci, dementia = np.clip(mci, entry, end), np.clip(dementia, entry, end)
    sex = everyone[col.SEX].cat.codes.to_numpy()

    def weight(table: Yearly, onset: Floats) -> Floats:
        return np.asarray(
            table.at(run.timeline.start_date.year)[sex, grid.age_group(onset - birth)]
        )

    ylds = (dementia - mci) * weight(run.inputs.mci_weight, mci)
    ylds += (end - dementia) * weight(run.inputs.dementia_weight, dementia)
    amounts = {
        "dementia_person_years": end - dementia,
        "ad_deaths": (everyone[col.CAUSE_OF_DEATH] == DEMENTIA.name).to_numpy(float),
        "dalys": ylds + died * run.inputs.life_expectancy(end - birth),
        "life_years": end - entry,
    }
    batch = everyone.index.to_numpy() % BATCHES
    return {name: np.bincount(batch, each, BATCHES).tolist() for name, each in amounts.items()}
