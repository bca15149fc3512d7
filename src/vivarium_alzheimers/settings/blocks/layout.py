"""A layout: how to read a table of population or mortality. What it leaves out is guessed."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_serializer, model_validator

from vivarium_alzheimers.settings.blocks.kinds import Block, Whole

#: Where a sex, an age or a year may stand, other than in a column.
HEADINGS, SHEET, SECTION = "headings", "sheet", "section"
AXES = ("sex", "age", "year")
UNITS = {"people": 1, "thousands": 1_000, "millions": 1_000_000}


def _labels(value: Any) -> Any:
    items = value if isinstance(value, list | tuple) else [value]
    if any(type(item) not in (str, int, float) for item in items):
        raise ValueError("it should be a label or a list of them. Put quotes around each")
    return [str(item) for item in items]


def _factor(value: Any) -> Any:
    if type(value) is not int and str(value) not in UNITS:
        raise ValueError("it should be people, thousands, millions or a number such as 100")
    return UNITS.get(value, value)


Labels = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(_labels)]


class Layout(Block):
    sheets: Labels | None = None
    header_row: Annotated[Whole, Field(ge=1, le=10_000)] | None = None
    #: A column, or two: a name and GBD's id, or the start and the end of a group or a period.
    sex: Labels | None = None
    age: Labels | None = None
    year: Labels | None = None
    #: The column of values. Where headings hold an axis, the other words of those headings.
    value: Labels | None = None
    female: Labels | None = None
    male: Labels | None = None
    #: The ages that labels stand for, where their numbers do not say.
    age_labels: dict[str, Annotated[str, Field(coerce_numbers_to_str=True)]] | None = None
    #: The years in each age group, where labels give its bounds: `80` or `80-85`.
    age_width: Annotated[Whole, Field(ge=1, le=5)] | None = None
    #: The start of the group that also holds everyone older.
    open_age: Annotated[Whole, Field(ge=25)] | None = None
    #: The columns whose empty cells repeat the one above.
    fill_down: Labels | None = None
    #: The decimal mark, where no number shows whether `1.234` is over a thousand.
    decimal: Literal[".", ","] | None = None
    keep: dict[str, Labels] | None = None
    sum: Labels | None = None
    #: The people that a 1 stands for.
    unit: Annotated[int, Field(ge=1, le=10**9), BeforeValidator(_factor)] | None = None
    #: Probabilities are of dying before the end of the age group, and yearly ones within a year.
    kind: Literal["rates", "probabilities", "yearly_probabilities"] | None = None
    per: Annotated[Whole, Field(ge=1, le=10**9)] | None = None

    def __hash__(self) -> int:
        return hash((self.sex, self.age, self.year, self.value))

    @model_validator(mode="after")
    def _nobody_is_both_sexes(self) -> Self:
        female, male = ({x.casefold() for x in each or ()} for each in (self.female, self.male))
        if both := female & male:
            raise ValueError(f"'{min(both)}' is under female and male, which counts people twice")
        return self

    @model_serializer
    def stated(self) -> dict[str, Any]:
        """The keys that are set, as a user would write them."""
        unit = next((name for name, size in UNITS.items() if size == self.unit), self.unit)
        return {k: _plain(v) for k, v in (dict(self) | {"unit": unit}).items() if v is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return list(value) if len(value) > 1 else value[0]
    return value
