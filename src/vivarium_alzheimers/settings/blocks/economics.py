"""The `economics` block: what a year of life and each service is worth.

A money value is null until the user states it, since its default depends on the country. That
also tells stated values from defaults after the settings have been stored and read back.
"""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from vivarium_alzheimers.settings.blocks.kinds import (
    Block,
    CalendarYear,
    Number,
    Probability,
    Quotable,
    Whole,
    unquote_list,
)
from vivarium_alzheimers.support.errors import NOT_A_LIST, InputError

SEVERITIES = ("mild", "moderate", "severe")
STAGES = ("MCI", *SEVERITIES)
#: Lecanemab's, in a year.
USUAL_INFUSIONS = 26
#: Enough for three shares that were each rounded to three decimals.
_ROUNDING_OF_SHARES = 0.0015 + 1e-9


def _one_for_each(names: tuple[str, ...]) -> BeforeValidator:
    def check(value: Any) -> Any:
        value = unquote_list(value)
        if not isinstance(value, list | tuple) or len(value) != len(names):
            reason = f"it should be a list of {len(names)} numbers: {', '.join(names)}"
            raise InputError(reason, NOT_A_LIST)
        return value

    return BeforeValidator(check)


def _add_up_to_one(shares: tuple[float, ...]) -> tuple[float, ...]:
    if abs(sum(shares) - 1) > _ROUNDING_OF_SHARES:
        raise ValueError(f"the shares should add up to 1, not {sum(shares):g}")
    return shares


def _yearly_share(rate: float) -> float:
    if not 0 <= rate < 1:
        raise ValueError("it should be a share from 0 to under 1, such as 0.03 for 3% a year")
    return rate


Money = Annotated[Number, Field(ge=0, le=1e15)]
Rate = Annotated[Number, AfterValidator(_yearly_share)]
MoneyByStage = Annotated[tuple[Money, ...], _one_for_each(STAGES)]


class Discount(Block):
    costs: Rate = 0.03
    health: Rate = 0.03


class Costs(Block):
    blood_test: Money | None = None
    pet: Money | None = None
    csf: Money | None = None
    drug_month: Money | None = None
    symptomatic_drug_year: Money | None = None
    #: For a year on the drug, with `USUAL_INFUSIONS` unless a scenario states its own price.
    symptomatic_care_year: Money | None = None
    #: Scans and care for side effects, once for each person who starts.
    symptomatic_start: Money | None = None
    #: For each person covered.
    risk_reduction_year: Money = 0
    #: For each unit in an outside observer's table, by the table's name.
    results: dict[str, Money] = Field(default_factory=dict)
    #: These three are for a year, above a person without the disease.
    medical: MoneyByStage | None = None
    social: MoneyByStage | None = None
    informal: MoneyByStage | None = None
    #: For each added year of life.
    unrelated_medical: Money = 0


DEFAULT_CURRENCY, DEFAULT_PRICE_YEAR = "USD", 2022
USA_COSTS = Costs(
    blood_test=500,
    pet=4230,
    csf=1000,
    drug_month=2208,
    symptomatic_drug_year=26500,
    symptomatic_care_year=2037,
    symptomatic_start=1213,
    medical=(1190, 4370, 7240, 7550),
    social=(6920, 9140, 19100, 44600),
    informal=(26000, 41800, 57900, 83400),
)
#: For a year of each drug that `symptomatic_treatment.drug` can name.
LIST_PRICES = {"lecanemab": USA_COSTS.symptomatic_drug_year, "donanemab": 32000.0}

_Shares = Annotated[
    tuple[Probability, ...], _one_for_each(SEVERITIES), AfterValidator(_add_up_to_one)
]
_Utilities = Annotated[tuple[Annotated[Number, Field(ge=-1, le=1)], ...], _one_for_each(STAGES)]
_Losses = Annotated[tuple[Probability, ...], _one_for_each(STAGES)]


class Economics(Block):
    perspective: Literal["societal", "payer"] = "societal"
    discount: Discount = Discount()
    follow_years: Annotated[Whole, Field(ge=0, le=100)] = 45
    #: For a QALY. Null is one GDP per head.
    threshold: Money | None = None
    currency: Annotated[str, Field(min_length=1, max_length=30)] = DEFAULT_CURRENCY
    #: Null is 2022 where any default is used, and otherwise unknown.
    price_year: CalendarYear | None = None
    severity_shares: _Shares = (0.504, 0.303, 0.193)
    #: Times the norm for the person's sex and age.
    utility: _Utilities = (0.80, 0.74, 0.58, 0.38)
    #: QALYs a year.
    carer_loss: _Losses = (0.03, 0.05, 0.08, 0.10)
    #: QALYs lost to side effects, for each person who starts the drug for symptoms.
    symptomatic_start_loss: Probability = 0.0011
    #: In a year on that drug.
    symptomatic_infusions: Annotated[Number, Field(ge=0, le=366)] = USUAL_INFUSIONS
    costs: Costs = Costs()
    #: The outside components that are free, or whose costs are all under `costs.results`.
    costed_components: Annotated[tuple[str, ...], Quotable] = ()
