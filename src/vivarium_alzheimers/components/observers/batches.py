"""Whole-run totals for batches of simulants, from which a report measures the simulation's noise.

A simulant is in the same batch in every scenario, so the scatter between batches gives the standard
error of a paired difference too.
"""

import numpy as np

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.run import Run
from vivarium_alzheimers.components.mortality import AD_DEATH
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.yearly import Yearly
from vivarium_alzheimers.support.arrays import Floats

BATCHES = 61


def batch_totals(run: Run, until: float) -> dict[str, list[float]]:
    """By the summary's name for each measure. A spell of disability has its first day's weight."""
    everyone = run.table.read_everyone()
    if everyone is None:
        return {}
    sex, birth, entry = everyone[col.SEX], everyone[col.BIRTH], everyone[col.ENTRY]
    end, died = np.minimum(everyone.exit, until), ~everyone[col.ALIVE]
    mci = np.clip(everyone[col.MCI_ONSET], entry, end)
    dementia = np.clip(everyone[col.DEMENTIA_ONSET], entry, end)

    def weight(table: Yearly, onset: Floats) -> Floats:
        return np.asarray(
            table.at(run.timeline.start_date.year)[sex, grid.age_group(onset - birth)]
        )

    ylds = (dementia - mci) * weight(run.inputs.mci_weight, mci)
    ylds += (end - dementia) * weight(run.inputs.dementia_weight, dementia)
    amounts = {
        "dementia_person_years": end - dementia,
        "ad_deaths": everyone[col.CAUSE_OF_DEATH] == AD_DEATH,
        "dalys": ylds + died * run.inputs.life_expectancy(end - birth),
        "life_years": end - entry,
    }
    batch = everyone.ids % BATCHES
    return {name: np.bincount(batch, each, BATCHES).tolist() for name, each in amounts.items()}
