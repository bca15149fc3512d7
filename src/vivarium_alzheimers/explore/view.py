"""The page and its results, as HTML. The templates escape every text."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import jinja2

from vivarium_alzheimers.data.locations import readable_name
from vivarium_alzheimers.explore import figures, remarks
from vivarium_alzheimers.explore.form import Form
from vivarium_alzheimers.explore.result import Result
from vivarium_alzheimers.explore.starting import Start
from vivarium_alzheimers.report.contents.economics import EconomicsSection
from vivarium_alzheimers.report.page import templates
from vivarium_alzheimers.report.tables import of_rows
from vivarium_alzheimers.report.words import descriptions
from vivarium_alzheimers.report.words.limits import limits
from vivarium_alzheimers.support.notices import Notice, Weight, in_order


def render_page(start: Start) -> str:
    starts = {name: list(each.texts.items()) for name, each in start.questions.items()}
    return _template("page.html").render(start=start, starts=starts)


def beside_the_boxes(form: Form) -> dict[str, Any]:
    """All that is known before anything is solved, for `page.js`."""
    said = {"errors": form.errors, "hints": form.hints, "remarks": remarks.remarks(form)}
    return said | {"usual": remarks.grey_values(form), "needed": []}


def results_update(results: Sequence[Result], warnings: list[str]) -> dict[str, Any]:
    """Of the current results, and then any pinned ones, for `page.js`."""
    now, *pinned = results
    form, study, appraisal = (
        now.form,
        (now.case.settings, now.case.scenarios),
        now.central.appraisal,
    )
    empty = [x for x in form.controls if x.key in now.missing and not all(form.texts[x.name])]
    told = [each for each in _notices(now) if each.weight < Weight.WARNING]
    on_controls = [each for each in told if remarks.controls_of(each.keys, form)]
    warned = warnings + _warnings(now)
    warned += [f"Pinned: {x}" for each in pinned for x in _warnings(each) if x not in warned]
    budgets = [
        (budget.title + ending, budget)
        for each, ending in zip(results, ("", figures.PINNED), strict=False)
        if each.fullest.appraisal
        for budget in EconomicsSection(each.fullest.appraisal, statistic="central").budgets
    ]
    heads = ("What differs", "Now", "Pinned")
    html = _template("results.html").render(
        results=results,
        said=partial(remarks.in_page_words, form=form),
        title=descriptions.study_title([study]),
        for_whom=descriptions.for_whom(now.case.settings, readable_name(form.location)),
        cautions=descriptions.cautions(*study),
        described=descriptions.describe(*study),
        valued=EconomicsSection(appraisal) if appraisal else None,
        needed=[each.title for each in empty],
        warnings=warned,
        on_controls=on_controls,
        notes=[*(x for x in told if x not in on_controls), *limits([study], appraisal)],
        differences=of_rows("differences", heads, remarks.differences(results)),
        totals=figures.totals(results),
        budgets=budgets,
        outlook=figures.outlook(results),
        charts=partial(figures.charts, results),
        values=remarks.values_in_force(now),
    )
    usual = remarks.grey_values(form, now.effect)
    return {"html": html, "usual": usual, "needed": [each.name for each in empty]}


def describe_draws(result: Result) -> str:
    intervals = f", with 95% intervals over {len(result.draws)} draws of the inputs"
    has_intervals = result.with_intervals is not None and len(result.draws) > 1
    return f"Up to date: central estimates{intervals * has_intervals}."


def _notices(result: Result) -> list[Notice]:
    found = result.fullest
    notices = in_order((found.evaluation or found.summary).notices)
    # The page builds inputs as a matter of course. With no evaluation, no price has an effect.
    left_out = ["other_inputs", *["unused_setting"] * bool(result.missing)]
    return [each for each in notices if each.kind not in left_out]


def _warnings(result: Result) -> list[str]:
    form, controls = result.form, result.form.question.controls
    odd = [f"{controls[x].title}. {y}" for x, y in remarks.remarks(form).items()]
    weighty = (each for each in _notices(result) if each.weight == Weight.WARNING)
    return odd + [remarks.in_page_words(each, form) for each in weighty]


@cache
def _template(name: str) -> jinja2.Template:
    return templates(__package__).get_template(name)
