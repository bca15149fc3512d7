"""The headline: what each scenario takes and averts over the whole run."""

from dataclasses import replace

import numpy as np

from vivarium_alzheimers.analysis.dataset import PAIRED_TREATMENTS
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.reading import Reading
from vivarium_alzheimers.report.tables import Cell, Table, figure, of_columns
from vivarium_alzheimers.report.words import measures
from vivarium_alzheimers.report.words.descriptions import has_drug_alone, interventions
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.formats import amount
from vivarium_alzheimers.support.methods import EQUATIONS


def headline_totals(reading: Reading, settings: Settings) -> dict[str, dict[str, Floats | None]]:
    """The measures that suit the study, by scenario, measure and draw."""
    wanted = measures.headline_measures(interventions(settings, reading.scenarios))
    rows = {x: {name: reading.values(name, x) for name in reading.scenarios} for x in wanted}
    for measure in wanted:
        found = [x for x in rows[measure].values() if x is not None]
        if not any(x.any() or measure not in measures.ONLY_IF_ANY for x in found):
            del rows[measure]
    return {name: {x: row[name] for x, row in rows.items()} for name in reading.scenarios}


def headline(reading: Reading, settings: Settings, is_ours: bool = True) -> Table:
    """A column for each scenario. `is_ours` if no outside component changes the model."""
    columns = []
    for name, totals in headline_totals(reading, settings).items():
        cells = {measures.LABELS[x]: figure(draws) for x, draws in totals.items()}
        # What anything else averts would be credited to the treatments.
        if is_ours and has_drug_alone(settings, name):
            cells["Treated per dementia year averted"] = _number_treated(reading, name)
        columns.append((option_name(name), cells))
    return of_columns("headline", "Whole run", columns)


def first_totals(reading: Reading, settings: Settings) -> dict[str, dict[str, Floats]]:
    """The few measures to see first, by draw, in the scenarios that are worth a first look.

    Those are the ones that change anyone's health, the most dementia averted first.
    """
    others = [name for name in reading.scenarios if name != BASELINE]
    averted = {name: reading.values(name, measures.YEARS_AVERTED) for name in others}
    gains = {name: x.mean() for name, x in averted.items() if x is not None and x.any()}
    found = {}
    for name in sorted(gains, key=lambda x: -gains[x]) or others or [BASELINE]:
        had = settings.scenario_named(name).interventions
        wanted = measures.glance_measures(had, is_baseline=averted.get(name) is None and not had)
        found[name] = {x: each for x in wanted if (each := reading.values(name, x)) is not None}
    return found


def _number_treated(reading: Reading, scenario: str) -> Cell:
    """Mean treatments over mean dementia years averted. The interval is of each draw's ratio."""
    paired = "treatments" if reading.method == EQUATIONS else PAIRED_TREATMENTS
    treated, averted = (reading.values(scenario, x) for x in (paired, measures.YEARS_AVERTED))
    if treated is None or averted is None or len(treated) != len(averted) or not treated.any():
        return Cell()
    if averted.mean() <= 0:
        return Cell("none averted")
    by_draw = figure(treated / averted) if np.all(averted > 0) else Cell()
    return replace(by_draw, value=amount(treated.mean() / averted.mean()))
