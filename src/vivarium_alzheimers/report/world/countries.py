"""What the report shows of each country: a table and a map for each scenario."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from vivarium_alzheimers.data.groups import Member
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.words import wording
from vivarium_alzheimers.report.contents.headline import first_totals
from vivarium_alzheimers.report.reading import Reading
from vivarium_alzheimers.report.words import measures
from vivarium_alzheimers.report.world.maps import Map, map_of
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
from vivarium_alzheimers.settings.parameters import Settings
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
    rows: dict[Member, Row] = field(default_factory=dict)

    @property
    def map(self) -> Map | None:
        values = {x: row[self.mapped][0] for x, row in self.rows.items() if self.mapped in row}
        return map_of(self.map_title, values) if any(values.values()) else None


class CountryTables:
    """The baseline's, and one for each scenario that is worth a first look."""

    def __init__(self, total: Reading, settings: Settings, appraisal: Appraisal | None) -> None:
        self._shown = {x: [*y] for x, y in first_totals(total, settings).items() if x != BASELINE}
        first, last = int(total.years[0]), int(total.years[-1])
        later = _MID_CENTURY if first < _MID_CENTURY < last else last
        self._years = list(dict.fromkeys([first, later]))
        self._options = {x.strategy.scenario: x.name for x in appraisal.shown} if appraisal else {}
        rows = self._rows(total, appraisal)
        self.tables = {
            BASELINE: CountryTable(
                "With no programme",
                f"People with dementia in {later}, for each 100,000 people aged 25 and over",
                (_with_dementia(later), PER_100K),
                rows[BASELINE],
            )
        }
        for name in self._shown:
            title = wording.option_name(name)
            mapped = (
                f"{title}: years with dementia averted from {first} to {last}, for each 100,000 "
                f"people aged 25 and over in {first}"
            )
            heading = measures.label_of(measures.YEARS_AVERTED), PER_100K
            self.tables[name] = CountryTable(title, mapped, heading, rows[name])

    def add(self, member: Member, reading: Reading, appraisal: Appraisal | None) -> None:
        for name, row in self._rows(reading, appraisal).items():
            self.tables[name].rows[member] = row

    def _rows(self, reading: Reading, appraisal: Appraisal | None) -> dict[str, Row]:
        def people(measure: str, year: int) -> float:
            found, at = reading.values(BASELINE, measure, "year"), year - int(reading.years[0])
            return math.nan if found is None else float(found[:, at].mean() / reading.shares[at])

        rows: dict[str, Row] = {name: {} for name in (BASELINE, *self._shown)}
        for year in self._years:
            cases, everyone = (people(x, year) for x in ("dementia_person_years", "population"))
            rows[BASELINE] |= _and_rate(_with_dementia(year), cases, everyone)
        adults = people("population", self._years[0])
        for name, wanted in self._shown.items():
            for measure in wanted:
                if (found := reading.values(name, measure)) is not None:
                    rows[name] |= _and_rate(measures.label_of(measure), found.mean(), adults)
            if appraisal and name in self._options:
                rows[name] |= dict(_valued(appraisal, self._options[name]))
        return rows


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
