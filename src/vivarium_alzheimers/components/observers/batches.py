"""Whole-run totals for batches of simulants, from which a report measures the simulation's noise.

A simulant is in the same batch in every scenario, so the scatter between batches gives the standard
error of a paired difference too.
"""

import numpy as np

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.run import Run
from vivarium_alzheimers.components.mortality import AD_DEATH
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.settings.blocks.economics import SEVERITIES
from vivarium_alzheimers.support.arrays import Floats, Ints

BATCHES = 61


def batch_totals(run: Run, until: float) -> dict[str, list[float]]:
    """By the summary's name for each measure. A spell of disability has its first day's weight."""
    everyone = run.table.read_everyone()
    if everyone is None:
        return {}
    sex, birth, entry = everyone[col.SEX], everyone[col.BIRTH], everyone[col.ENTRY]
    end, died = np.minimum(everyone.exit, until), ~everyone[col.ALIVE]
    mci = np.clip(everyone[col.MCI_ONSET], entry, end)
    onsets = [np.clip(everyone[x], entry, end) for x in col.SEVERITY_ONSETS[: len(run.emr)]]
    dementia, spells = onsets[0], np.diff([*onsets, end], axis=0)

    def weight(table: Floats, onset: Floats) -> Floats:
        return np.asarray(table.reshape(-1, *grid.SHAPE)[0, sex, grid.age_group(onset - birth)])

    ylds = (dementia - mci) * weight(run.by_cell(run.inputs.mci_weight), mci)
    for years, table, onset in zip(spells, run.dementia_weight, onsets, strict=True):
        ylds += years * weight(table, onset)
    amounts = {
        "dementia_person_years": end - dementia,
        "ad_deaths": everyone[col.CAUSE_OF_DEATH] == AD_DEATH,
        "dalys": ylds + died * run.inputs.life_expectancy(end - birth),
        "life_years": end - entry,
    }
    if run.settings.alzheimers.severity:
        amounts |= {f"{x}_person_years": years for x, years in zip(SEVERITIES, spells, strict=True)}
    if run.susceptible:
        onset = everyone[col.BBBM_ONSET]
        amounts |= {"bbbm_onsets": (onset > entry) & (onset < np.inf), "deaths": died}
    batch = everyone.ids % BATCHES
    totals = {name: np.bincount(batch, each, BATCHES) for name, each in amounts.items()}
    return {name: each.tolist() for name, each in (totals | run.batches).items()}


def add_to_batches(run: Run, measure: str, ids: Ints, amounts: Floats | None = None) -> None:
    """One step's part of a measure: these amounts, or 1 for each simulant."""
    added = np.bincount(ids % BATCHES, amounts, BATCHES)
    run.batches[measure] = run.batches.get(measure, np.zeros(BATCHES)) + added
