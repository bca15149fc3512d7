"""`make cohorts`: the model beside cohort studies, under each natural history.

All are `forecast_cohorts.yaml` with the two durations changed, for Norway as 2025 begins, in the
central draw. Nothing in the model is fitted to these figures.
"""

from pathlib import Path

from vivarium_alzheimers import study
from vivarium_alzheimers.model import grid
from vivarium_alzheimers.model.states import BBBM, DEMENTIA, MCI, State
from vivarium_alzheimers.settings.histories import HISTORIES, NaturalHistory
from vivarium_alzheimers.study.solving import case_of

SPEC = Path(__file__).parent.parent / "model_specifications" / HISTORIES["cohorts"].specification
LOCATION, YEAR = "Norway", 2025
STAGES = (BBBM, MCI, DEMENTIA)
#: By row: the published figure, and its source.
PUBLISHED = {
    "Any stage of AD, at 70 and over": ("30.2%", "HUNT"),
    "With no impairment": ("10%", "HUNT"),
    "With MCI": ("10.4%", "HUNT"),
    "With dementia": ("9.8%", "HUNT"),
    "Any stage, at 60-69": ("under 8% at 58-69", "HUNT"),
    "Any stage, at 90 and over": ("65.2%", "HUNT"),
    "Lifetime risk of MCI, positive women of 75": ("78-84%", "Mayo"),
    "Lifetime risk of MCI, positive men of 75": ("71-77%", "Mayo"),
    "Lifetime risk of dementia, positive women of 65": ("29%", "Brookmeyer"),
    "Unimpaired and positive, at 50-54": ("10% at 50", "Jansen"),
    "Unimpaired and positive, at 90 and over": ("44% at 90", "Jansen"),
}


def modelled(history: NaturalHistory) -> dict[str, float]:
    """The model's share for each row of `PUBLISHED`. A prevalence is among everyone of that age."""
    (inputs,) = case_of(SPEC, history.changes, LOCATION).inputs([0])
    people, everyone = inputs.initial_people(YEAR), inputs.population.at(YEAR)
    outlook = study.outlook(SPEC, history.changes, LOCATION, [0], stage="bbbm", ages=[65, 75])
    risks = outlook.totals.set_index(["scenario", "sex", "age", "measure"]).central["baseline"]

    def share(stages: tuple[State, ...], youngest: int, too_old: int = 200) -> float:
        ages = (youngest <= grid.AGE_STARTS) & (too_old > grid.AGE_STARTS)
        return float(sum(people[x.code][:, ages].sum() for x in stages) / everyone[:, ages].sum())

    shares = [
        share(STAGES, 70),
        *(share((stage,), 70) for stage in STAGES),
        share(STAGES, 60, 70),
        share(STAGES, 90),
        risks["Female", 75, "mci_risk"],
        risks["Male", 75, "mci_risk"],
        risks["Female", 65, "dementia_risk"],
        share((BBBM,), 50, 55),
        share((BBBM,), 90),
    ]
    return dict(zip(PUBLISHED, map(float, shares), strict=True))


def table() -> str:
    """In Markdown, as the manual has it."""
    found = {each.title: modelled(each) for each in HISTORIES.values()}
    rows = [["Norway, 2025", "Published", *found]]
    for label, (figure, source) in PUBLISHED.items():
        rows.append([label, f"{figure} ({source})", *(f"{x[label]:.1%}" for x in found.values())])
    head, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([head, "|---" * len(rows[0]) + "|", *body])


if __name__ == "__main__":
    print(table())
