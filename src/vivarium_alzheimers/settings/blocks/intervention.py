"""Each intervention's block, and the life table's."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from vivarium_alzheimers.settings.blocks.kinds import (
    FIRST_AGE,
    LAST_AGE,
    Block,
    CalendarYear,
    Knots,
    KnotYear,
    Number,
    Probability,
    Quotable,
    Ratio,
    Whole,
    Years,
    ascending,
    low_then_high,
    no_boolean,
    unquote_list,
)
from vivarium_alzheimers.settings.blocks.scenarios import BASELINE, Name

WholeWait = Annotated[Whole, Field(ge=1, le=75)]


def _age_limits(ages: tuple[int, int]) -> tuple[int, int]:
    if not FIRST_AGE <= ages[0] < ages[1] <= LAST_AGE:
        raise ValueError(
            f"the limits must ascend and lie within the data's ages, {FIRST_AGE} to {LAST_AGE}"
        )
    return ages


def _key_or_ratio(value: Any) -> str | float:
    try:
        ratio = float(no_boolean(value))
    except (TypeError, ValueError, OverflowError):
        if isinstance(value, str):
            return value
        raise ValueError("it should be an artifact key or a number") from None
    if not 0 <= ratio <= 100:
        raise ValueError("a hazard ratio should be between 0 and 100")
    return ratio


def _as_knots(value: Any) -> Any:
    """One number holds in every year."""
    value = unquote_list(value)
    return value if value is None or isinstance(value, list | tuple) else [[2025, value]]


#: From the first, to just under the second.
Ages = Annotated[tuple[Whole, Whole], Quotable, AfterValidator(_age_limits)]
_People = Annotated[Number, Field(ge=0, le=1e10)]
_PeopleByYear = Annotated[tuple[tuple[KnotYear, _People], ...], ascending("year")]


class Intervention(Block):
    scenario: Name = BASELINE


class Confirmation(Block):
    """One PET or CSF test after each positive blood test."""

    test: Literal["pet", "csf"]
    sensitivity: Probability
    specificity: Probability


class Testing(Block):
    ages: Ages = (65, 80)
    coverage: Knots = ((2027, 0), (2030.5, 0.1), (2045, 0.5), (2055, 0.6))
    sensitivity: Probability = 0.9
    specificity: Probability = 0.998
    retest_years: Annotated[tuple[Years, Years], Quotable, AfterValidator(low_then_high)] = (3, 3)
    entrant_history: bool = False
    #: Whether that history replays the schedule, in place of IHME's one random earlier test.
    exact_history: bool = False
    confirmation: Confirmation | None = None


class Treatment(Block):
    initiation: Knots = ((2027, 0), (2035.5, 0.3), (2100, 0.8))
    hazard_ratio: Annotated[str | float, BeforeValidator(_key_or_ratio)] = "treatment.relative_risk"
    wait_years: Years = 0.5
    completion: Probability = 0.9
    course_months: Annotated[Whole, Field(ge=1, le=120)] = 9
    full_effect_years: Years = 6
    waning_years: Years = 11

    @model_validator(mode="after")
    def _can_be_discontinued(self) -> Self:
        if self.course_months == 1 and self.completion < 1:
            raise ValueError("a course of one month cannot be cut short; set completion to 1")
        return self


class SymptomaticTreatment(Block):
    """A drug for MCI and mild dementia. The defaults are lecanemab's."""

    #: It names the drug to readers, and gives its default price. It sets no other value.
    drug: Literal["lecanemab", "donanemab"] | None = None
    ages: Ages = (50, 90)
    eligible_share: Probability = 0.08
    #: The chance of starting, in a year.
    uptake: Knots = ((2025, 0), (2030, 0.3))
    #: Real people. Null is no limit.
    starts_per_year: Annotated[_PeopleByYear | None, BeforeValidator(_as_knots)] = None
    hazard_ratio: Ratio = 0.69
    #: The yearly chance, in the first year and later.
    dropout: Annotated[tuple[Probability, Probability], Quotable] = (0.069, 0)
    #: Null is until moderate dementia.
    dosing_years: Annotated[Number, Field(gt=0, le=100)] | None = None
    waning_years: Years = 0


class RiskReduction(Block):
    """A lower hazard of BBBM-AD, for a share of the susceptible."""

    ages: Ages = (45, 100)
    coverage: Knots = ((2027, 0), (2035, 0.5))
    hazard_ratio: Ratio = 0.8


_WholeWaits = Annotated[tuple[WholeWait, WholeWait], Quotable, AfterValidator(low_then_high)]


class Mslt(Block):
    #: Whether migration keeps the table at the forecast's people without AD.
    follow_forecast: bool = False
    population_year: CalendarYear = 2023
    #: `testing` follows `testing.retest_years`.
    retest_years: _WholeWaits | Literal["testing"] = (3, 5)
    remove_from: Literal["untested", "all_states"] = "untested"
