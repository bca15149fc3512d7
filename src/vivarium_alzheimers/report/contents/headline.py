"""The headline: what each scenario takes and averts over the whole run."""

from dataclasses import replace

import numpy as np

from vivarium_alzheimers.analysis.dataset import PAIRED_TREATMENTS
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.reading import Reading
from vivarium_alzheimers.report.tables import Cell, Table, figure, table_of
from vivarium_alzheimers.report.words import measures
from vivarium_alzheimers.report.words.descriptions import has_drug_alone, interventions
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats
from vivarium_alzheimers.support.formats import number
from vivarium_alzheimers.support.methods import EQUATIONS

NUMBER_TREATED = "Treated per dementia year averted"


def headline_totals(reading: Reading, settings: Settings) -> dict[str, list[Floats | None]]:
    """The measures that suit the study, each by scenario and draw."""
    wanted = measures.headline_measures(interventions(settings, reading.scenarios))
    rows = {x: [reading.values(scenario, x) for scenario in reading.scenarios] for x in wanted}
    return {
        measure: row
        for measure, row in rows.items()
        if any(x is not None and (x.any() or measure not in measures.ONLY_IF_ANY) for x in row)
    }


def headline(reading: Reading, settings: Settings, is_ours: bool) -> Table:
    """A column for each scenario. `is_ours` if no outside component changes the model."""
    totals = headline_totals(reading, settings)
    rows = {measures.LABELS[x]: list(map(figure, row)) for x, row in totals.items()}
    # What anything else averts would be credited to the treatments.
    if is_ours:
        rows[NUMBER_TREATED] = [
            number_treated(reading, name) if has_drug_alone(settings, name) else Cell()
            for name in reading.scenarios
        ]
    return table_of("headline", "Whole run", map(option_name, reading.scenarios), rows)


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


def number_treated(reading: Reading, scenario: str) -> Cell:
    """Mean treatments over mean dementia years averted. The interval is of each draw's ratio."""
    paired = "treatments" if reading.method == EQUATIONS else PAIRED_TREATMENTS
    treated, averted = (
        reading.values(scenario, paired),
        reading.values(scenario, measures.YEARS_AVERTED),
    )
    if treated is None or averted is None or len(treated) != len(averted) or not treated.any():
        return Cell()
    if averted.mean() <= 0:
        return Cell("none averted")
    by_draw = figure(treated / averted) if np.all(averted > 0) else Cell()
    return replace(by_draw, value=number(treated.mean() / averted.mean()))
