"""The kinds of value that settings take, and their limits."""

from itertools import pairwise
from typing import Annotated, Any

import yaml
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

FIRST_AGE = 25
#: Ages are drawn below this one. People who outlive it stay in the last group.
LAST_AGE = 100
MAX_SEED = 2**32 - 1
MAX_DRAWS = 1_000
MAX_ROWS = 25_000_000
_LONGEST_QUOTED_LIST = 10_000


def no_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it should be a number")
    return value


def unquote_list(value: Any) -> Any:
    """Lists may be quoted, since psimulate reads a bare list as alternatives."""
    if not (isinstance(value, str) and value.lstrip().startswith("[")):
        return value
    if len(value) > _LONGEST_QUOTED_LIST:
        raise ValueError(f"a quoted list may have at most {_LONGEST_QUOTED_LIST:,} characters")
    try:
        return yaml.safe_load(value)
    except (yaml.YAMLError, RecursionError):
        raise ValueError("the quoted list cannot be read; check its brackets") from None


def ascending(axis: str) -> AfterValidator:
    """Of knots whose first number is a `year` or an `age`."""

    def check(knots: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        if not knots:
            raise ValueError(f"it needs at least one [{axis}, value] knot")
        for (first, _), (then, _) in pairwise(knots):
            if then <= first:
                raise ValueError(f"the knots' {axis}s must ascend, but {then:g} follows {first:g}")
        return knots

    return AfterValidator(check)


def low_then_high(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("the range is reversed; put the smaller number first")
    return pair


Number = Annotated[float, BeforeValidator(no_boolean)]
Whole = Annotated[int, BeforeValidator(no_boolean)]
Probability = Annotated[Number, Field(ge=0, le=1)]
Years = Annotated[Number, Field(ge=0, le=100)]
CalendarYear = Annotated[Whole, Field(ge=1950, le=2200)]
Quotable = BeforeValidator(unquote_list)
Ratio = Annotated[Number, Field(ge=0, le=100)]
KnotYear = Annotated[Number, Field(ge=1900, le=2300)]
Knots = Annotated[tuple[tuple[KnotYear, Probability], ...], Quotable, ascending("year")]


class Block(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
