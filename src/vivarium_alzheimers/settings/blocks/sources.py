"""The keys of the `artifact` block that say where its data come from."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from vivarium_alzheimers.settings.blocks.kinds import (
    Block,
    CalendarYear,
    Whole,
    unquote_list,
)
from vivarium_alzheimers.settings.blocks.layout import UNITS, Layout
from vivarium_alzheimers.support.files import locate

FileName = Annotated[str, Field(min_length=1)]
FILE_KEYS = ("gbd_results", "population", "all_cause_mortality")
#: Each layout, with the keys that it alone has.
LAYOUT_KEYS = {"population_layout": ("unit", "sum"), "mortality_layout": ("kind", "per")}


def _one_or_many(value: Any) -> Any:
    value = unquote_list(value)
    return [value] if isinstance(value, str) else value


def _column_and_value(choice: str) -> str:
    if not all(part.strip() for part in choice.partition("=")):
        raise ValueError("write it as COLUMN=VALUE, such as Variant=Medium or sheet=Population")
    return choice


PlaceName = Annotated[str, Field(min_length=1, max_length=200)]
Choices = Annotated[
    tuple[Annotated[str, AfterValidator(_column_and_value)], ...] | None,
    BeforeValidator(_one_or_many),
]


class Sources(Block):
    location: PlaceName = "United States of America"
    source: Literal["builtin", "vivarium_inputs"] = "builtin"
    gbd_results: Annotated[tuple[FileName, ...] | None, BeforeValidator(_one_or_many)] = None
    gbd_year: CalendarYear | None = None
    population: FileName | None = None
    all_cause_mortality: FileName | None = None
    location_id: Annotated[Whole, Field(ge=1)] | None = None
    rates_from: PlaceName | None = None
    population_select: Choices = None
    mortality_select: Choices = None
    population_unit: Literal["people", "thousands", "millions"] | None = None
    population_layout: Layout | None = None
    mortality_layout: Layout | None = None

    @model_validator(mode="after")
    def _layouts_suit_their_files(self) -> Self:
        for name, keys in zip(LAYOUT_KEYS, reversed(LAYOUT_KEYS.values()), strict=True):
            if key := next((x for x in keys if getattr(getattr(self, name), x, None)), None):
                raise ValueError(
                    f"{name} takes no key '{key}': it has {' and '.join(LAYOUT_KEYS[name])}"
                )
        unit = self.population_layout and self.population_layout.unit
        if unit and self.population_unit and unit != UNITS[self.population_unit]:
            raise ValueError("population_unit and population_layout.unit disagree; remove one")
        return self

    def needless_keys(self) -> list[str]:
        """The keys that say how to read a file, where there is no such file."""
        files = {
            "population_select": self.population,
            "population_unit": self.population,
            "population_layout": self.population,
            "mortality_layout": self.all_cause_mortality,
            "mortality_select": self.all_cause_mortality,
        }
        return [key for key, file in files.items() if getattr(self, key) and not file]


S = TypeVar("S", bound=Sources)


def source_paths(build: Sources, key: str) -> list[Path]:
    value = getattr(build, key) or ()
    return [Path(name) for name in ([value] if isinstance(value, str) else value)]


def absolute_sources(build: S, folder: Path) -> S:
    """The same settings, with relative paths of source files taken from `folder`."""
    changes: dict[str, Any] = {}
    for key in FILE_KEYS:
        if paths := tuple(str(locate(path, folder)) for path in source_paths(build, key)):
            changes[key] = paths[0] if isinstance(getattr(build, key), str) else paths
    return build.model_copy(update=changes)
