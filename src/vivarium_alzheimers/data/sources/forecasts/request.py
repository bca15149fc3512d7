"""What is wanted from a forecast file, the layout so far, and what the user is told."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import yaml

from vivarium_alzheimers.data.places import Place
from vivarium_alzheimers.data.sources.forecasts.headings import short_name
from vivarium_alzheimers.data.tabular.labels import FIRST_YEAR, fold
from vivarium_alzheimers.settings.blocks.layout import SHEET, Layout
from vivarium_alzheimers.support.errors import InputError
from vivarium_alzheimers.support.notices import note, warning

Quantity = Literal["population", "all_cause_mortality"]
#: What stands in a layout where the user must finish it.
UNKNOWN = ("?",)


class OtherPlaceError(InputError):
    """The file holds no figures for the place."""


@dataclass
class Request:
    path: Path
    quantity: Quantity
    place: Place
    stated: Layout = field(default_factory=Layout)
    #: More rows to keep, each as `COLUMN=VALUE`.
    select: tuple[str, ...] = ()
    #: Earlier years are not needed, so their gaps are no fault.
    first_year: int = FIRST_YEAR
    notices: list[str] = field(default_factory=list)
    #: The publisher, once it is known to be one whose files leave something unsaid.
    agency: str = ""

    def __post_init__(self) -> None:
        self.is_count = self.quantity == "population"
        subject = "population" if self.is_count else "mortality"
        self.key, self.select_key = f"artifact.{subject}_layout", f"artifact.{subject}_select"
        selected: dict[str, tuple[str, ...]] = {}
        for column, _, label in (choice.partition("=") for choice in self.select):
            name = fold(column) if fold(column) in (SHEET, "variable") else column.strip()
            selected[name] = (*selected.get(name, ()), label.strip())
        #: The stated keys, and those guessed so far.
        self.layout = self.stated
        for column, labels in (self.kept | selected).items():
            self.keep(column, labels)
        self.chosen = self.kept
        #: The columns, `headings` or `sheet` in which the guess left out what may be more people.
        self.left_out: list[str] = []
        #: Whether a part that was summed equals the sum of others, with no UN total to judge by.
        self.may_count_twice = False

    @property
    def kept(self) -> dict[str, tuple[str, ...]]:
        """The labels to keep, by column. `chosen` has those that the user asked for."""
        keep, sheets = self.layout.keep or {}, self.layout.sheets
        return keep | {SHEET: sheets} if sheets else keep

    def settle(self, **keys: Any) -> None:
        self.layout = self.layout.model_copy(update=keys)

    def keep(self, heading: str, labels: tuple[str, ...]) -> None:
        if heading == SHEET:
            return self.settle(sheets=labels)
        others = {k: v for k, v in (self.layout.keep or {}).items() if not is_among(heading, [k])}
        return self.settle(keep=others | {heading: labels})

    def is_chosen(self, heading: str) -> bool:
        return is_among(heading, self.chosen)

    def how_to_choose(self, column: str, value: object) -> str:
        return f'set {self.select_key} to "{column}={value}"'

    def as_yaml(self) -> str:
        tree = {self.key.removeprefix("artifact."): self.layout.stated()}
        return yaml.dump(tree, Dumper=_Dumper, sort_keys=False, allow_unicode=True).rstrip()

    def tell(self, words: str, is_warning: bool = False) -> None:
        make, kind = (warning, "file_in_doubt") if is_warning else (note, "file_reading")
        notice = make(kind, f"{self.path.name}: {words}", f"artifact.{self.quantity}")
        self.notices += [notice] * (notice not in self.notices)

    def warn(self, words: str) -> None:
        self.tell(words, is_warning=True)


def is_among(heading: str, names: Iterable[str]) -> bool:
    """Whether any of a user's names for columns stands for this heading."""
    return any((fold(x) or x) in (fold(heading) or heading, short_name(heading)) for x in names)


class _Dumper(yaml.SafeDumper):
    def represent_sequence(self, tag: str, sequence: Any, flow_style: Any = None) -> Any:
        return super().represent_sequence(tag, sequence, flow_style=True)
