"""Several cases side by side, for each 100,000 people."""

from collections.abc import Sequence

from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.charts.ranked import rankings
from vivarium_alzheimers.report.sections import Section
from vivarium_alzheimers.report.tables import figure, of_columns
from vivarium_alzheimers.report.words.measures import LABELS

_MOST_RANKED = 60
_PER = ", for each 100,000"


class Comparison:
    """A row for each scenario of each case that changes anyone's health."""

    def __init__(self, sections: Sequence[Section]) -> None:
        pairs = [(each, scenario) for each in sections for scenario in each.per_100k]
        scenarios = list(dict.fromkeys(option_name(scenario) for _, scenario in pairs))
        methods = list(dict.fromkeys(each.method for each, _ in pairs))
        rows = {}
        for each, scenario in pairs:
            name = each.title + f": {option_name(scenario)}" * (len(scenarios) > 1)
            name += f", from the {each.method}" * (len(methods) > 1)
            rows[name] = (each.title, scenario, each.method), each.per_100k[scenario]
        measures = [x for x in LABELS if any(x in rates for _, rates in rows.values())]
        columns = [
            (LABELS[x], {name: figure(rates.get(x)) for name, (_, rates) in rows.items()})
            for x in measures
        ]
        self.table = of_columns("comparison", "Case", columns)

        subject = scenarios[0] if len(scenarios) == 1 else "By case and scenario"
        source = " and the ".join(methods)
        self.note = f"Scenario: {subject}. " * (len(scenarios) == 1)
        self.note += f"From the {source}." * bool(source)
        ranked = measures[:2] if 1 < len(rows) <= _MOST_RANKED else []
        per = f"{_PER} people aged 25 and over at the start"
        self.charts = rankings(rows, ranked, _PER, subject, f"from the {source}", per)

        #: Each one that was reached, with the titles of its cases.
        self.decisions: dict[str, list[str]] = {}
        for each in sections:
            if each.economics:
                self.decisions.setdefault(each.economics.conclusions[0], []).append(each.title)
