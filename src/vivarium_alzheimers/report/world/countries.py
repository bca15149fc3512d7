"""What the report shows of each country: a table and a map for each scenario."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from vivarium_alzheimers.analysis.summary import ALL
from vivarium_alzheimers.data.groups import Member
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.words import wording
from vivarium_alzheimers.groups.totals import GroupResults
from vivarium_alzheimers.report.contents.headline import first_totals
from vivarium_alzheimers.report.reading import Reading
from vivarium_alzheimers.report.words import measures
from vivarium_alzheimers.report.world.maps import Map, map_of
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.support.formats import amount, number

PER_100K = "per 100,000"
_MID_CENTURY = 2050

#: By a column's heading: the number that sorts it, and its text.
Row = dict[tuple[str, str], tuple[float, str]]


@dataclass
class CountryTable:
    title: str
    map_title: str
    #: The heading of the column that is mapped.
    mapped: tuple[str, str]
    total: Row
    rows: dict[Member, Row]

    @property
    def map(self) -> Map | None:
        values = {x: row[self.mapped][0] for x, row in self.rows.items() if self.mapped in row}
        return map_of(self.map_title, values) if any(values.values()) else None


def country_tables(results: GroupResults, total: Reading) -> list[CountryTable]:
    """The baseline's, and one for each scenario that is worth a first look."""
    shown = {x: y for x, y in first_totals(total, results.settings).items() if x != BASELINE}
    first, last = int(total.years[0]), int(total.years[-1])
    later = _MID_CENTURY if first < _MID_CENTURY < last else last
    appraisals = {each.location: each for each in results.appraisals}
    options = {x.strategy.scenario: x.name for each in results.appraisals[:1] for x in each.shown}

    def rows_of(place: str) -> dict[str, Row]:
        table = results.tables[place].totals
        table = table[table["event_year"].isin([str(first), str(later), ALL])]
        means = table.set_index(["scenario", "measure", "event_year"])["mean"].to_dict()

        def people(measure: str, year: int) -> float:
            person_years = means.get((BASELINE, measure, str(year)), math.nan)
            return float(person_years / total.shares[year - first])

        rows: dict[str, Row] = {name: {} for name in (BASELINE, *shown)}
        for year in (first, later):
            cases, everyone = (people(x, year) for x in ("dementia_person_years", "population"))
            rows[BASELINE] |= _and_rate(_with_dementia(year), cases, everyone)
        for name, wanted in shown.items():
            for measure in wanted:
                label, count = measures.label_of(measure), means[name, measure, ALL]
                rows[name] |= _and_rate(label, count, people("population", first))
            if place in appraisals and name in options:
                rows[name] |= dict(_valued(appraisals[place], options[name]))
        return rows

    together, apart = rows_of(results.group.name), {x: rows_of(x.name) for x in results.counted}
    return [
        CountryTable(*_titles(name, first, later, last), row, {x: apart[x][name] for x in apart})
        for name, row in together.items()
    ]


def _titles(scenario: str, first: int, later: int, last: int) -> tuple[str, str, tuple[str, str]]:
    """Those of a table, of its map, and of the column that is mapped."""
    adults = "for each 100,000 people aged 25 and over"
    if scenario == BASELINE:
        heading = _with_dementia(later)
        return "With no programme", f"{heading}, {adults}", (heading, PER_100K)
    title = wording.option_name(scenario)
    mapped = f"{title}: years with dementia averted from {first} to {last}, {adults} in {first}"
    return title, mapped, (measures.label_of(measures.YEARS_AVERTED), PER_100K)


def _with_dementia(year: int) -> str:
    return f"People with dementia in {year}"


def _and_rate(label: str, count: float, people: float) -> Row:
    rate = 100_000 * count / people if people else math.nan
    cells = {(label, "number"): count, (label, PER_100K): rate}
    return {heading: (x, number(x)) for heading, x in cells.items() if math.isfinite(x)}


def _valued(
    appraisal: Appraisal, option: str
) -> Iterator[tuple[tuple[str, str], tuple[float, str]]]:
    valuation = next(each.valuation for each in appraisal.valued if each.name == option)
    money = partial(wording.money, prices=valuation.prices)
    texts: dict[str, Callable[[float], str]] = {"qalys_gained": amount}
    which = f"discounted; {option}" if appraisal.compares else "discounted"
    for measure in ("qalys_gained", "net_cost", "net_benefit"):
        mean = float(valuation.total(measure).mean())
        yield (wording.LABELS[measure], which), (mean, texts.get(measure, money)(mean))
    icer = valuation.icer.mean
    if math.isfinite(icer):
        yield ("Cost for each QALY", which), (icer, wording.icer_text(valuation))
