"""What the report says and draws about one case. It is small, and holds no results whole."""

from vivarium_alzheimers.analysis.findings import Findings
from vivarium_alzheimers.data.artifact.provenance import recorded_notices
from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.economics.appraisal import Appraisal
from vivarium_alzheimers.economics.words.wording import option_name
from vivarium_alzheimers.report.charts.measured import charts_of
from vivarium_alzheimers.report.charts.ranked import rankings
from vivarium_alzheimers.report.contents.assumptions import Assumptions, effect_of
from vivarium_alzheimers.report.contents.checks import Checked, describe_simulation
from vivarium_alzheimers.report.contents.economics import EconomicsSection
from vivarium_alzheimers.report.contents.headline import first_totals, headline
from vivarium_alzheimers.report.reading import Reading, describe_draws
from vivarium_alzheimers.report.screening.histories import histories_part, without_histories
from vivarium_alzheimers.report.screening.leaflet import leaflet_part
from vivarium_alzheimers.report.tables import figure
from vivarium_alzheimers.report.words import descriptions
from vivarium_alzheimers.report.words.measures import GAINS, LABELS
from vivarium_alzheimers.solutions.store import Store
from vivarium_alzheimers.support.formats import listed
from vivarium_alzheimers.support.methods import EQUATIONS
from vivarium_alzheimers.support.notices import Notice, in_order, note, warning

#: Past this many locations and variants, the page has tables alone, so that it can still be sent.
MOST_CHARTED = 40
#: More equations are solved for only so many, so that a sweep stays quick.
_MOST_IN_DEPTH = 3
_TOO_MANY = (
    f"Only a report's first {_MOST_IN_DEPTH} locations and variants are worked out so far. "
    "Run this one by itself."
)
_MOST_AT_A_GLANCE = 3


class Section:
    """Of the case that comes after `earlier` others in its report."""

    def __init__(self, findings: Findings, appraisal: Appraisal | None, earlier: int) -> None:
        stored, reading, checks = findings.case, Reading(findings.datasets[0]), findings.checks
        settings = stored.source.settings if stored.source else stored.settings
        has_charts, first = earlier < MOST_CHARTED, first_totals(reading, settings)
        effect = effect_of(stored, reading.scenarios, reading.draws)
        source = f"from the {reading.method}, {describe_draws(reading.draws)}"
        run = source if reading.method == EQUATIONS else describe_simulation(stored, reading.draws)

        self.title, self.method, self.has_charts = reading.title, reading.method, has_charts
        self.study = settings, reading.scenarios
        self.runs = f"{reading.years[0]:.0f}-{reading.years[-1]:.0f}, in real people; {run}"
        self.for_whom = descriptions.for_whom(settings, readable_name(stored.location))
        self.scenarios = descriptions.describe(*self.study, effect)
        self.cautions = descriptions.cautions(*self.study)
        self.notices = _notices(findings, appraisal)
        self.headline = headline(reading, settings, is_ours=not stored.outsiders)
        self.economics = EconomicsSection(appraisal) if appraisal else None
        self.charts = charts_of(reading.dataset) if has_charts else []
        self.checked = Checked(findings, has_charts)
        self.assumptions = Assumptions(stored, reading.scenarios, effect)

        #: A few totals of the scenarios that avert most. Where it leaves some out, all are ranked.
        self.glance = {
            option_name(name): {LABELS[x]: figure(draws) for x, draws in first[name].items()}
            for name in list(first)[:_MOST_AT_A_GLANCE]
        }
        ranked = {option_name(x): ((self.title, x, self.method), y) for x, y in first.items()}
        measures = GAINS if has_charts and len(first) > _MOST_AT_A_GLANCE else ()
        self.rankings = rankings(ranked, measures, ", by scenario", self.title, source)
        #: By scenario, measure and draw, for each 100,000 people aged 25 and over at the start.
        self.per_100k = {
            name: {x: draws * 100_000 / checks.adults for x, draws in totals.items()}
            for name, totals in first.items()
            if checks
        }

        why_not = stored.why_no_equations or _TOO_MANY * (earlier >= _MOST_IN_DEPTH)
        histories = without_histories(*self.study, why_not)
        if histories and stored.case and not why_not:
            # A study that only simulated does not come to hold solutions of its own by this.
            others = Store(stored.origin.root)
            histories = histories_part(stored.case, appraisal, findings.store, others)
        self.under_headline = [x for x in (histories, leaflet_part(stored, reading, why_not)) if x]

    @property
    def has_intervals(self) -> bool:
        return any(cell.interval for _, cells in self.headline.rows for cell in cells)


def _notices(findings: Findings, appraisal: Appraisal | None) -> list[Notice]:
    case, agreement = findings.case, findings.agreement
    notices = [*(appraisal.all_notices if appraisal else ()), *findings.notices]
    notices += recorded_notices(case.record.build)
    if agreement and agreement.warning:
        notices.append(agreement.warning)
    if case.outsiders:
        words = (
            f"These results include what {listed(case.outsiders)} does, which is from outside this "
            "model. So what is averted may not be owed to the interventions described here."
        )
        if not case.settings.alzheimers.whole_population:
            words += " The counts among people without the disease know nothing of it."
        notices.append(warning("outside_component", words))
    if not findings.checks:
        words = (
            "The artifact, which holds the inputs, is gone or has changed, so there are no checks "
            "against the inputs or rates for each 100,000."
        )
        notices.append(note("no_checks", words))
    return in_order(notices)
