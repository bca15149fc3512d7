"""The `stratification` block, as it applies to one of the model's observers."""

from dataclasses import dataclass
from typing import Any

from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.results import Observer

from vivarium_alzheimers import results
from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.engine.configuration import is_stated
from vivarium_alzheimers.model.grid import CAUSE
from vivarium_alzheimers.support.errors import NOT_A_LIST, InputError, did_you_mean, nearest

#: The strata that not every run has, and what each needs.
_OPTIONAL = {
    col.TREATMENT: "Treatment() among the components",
    col.SEVERITY: "the severities of dementia. Set alzheimers.severity to {}",
}
_AVAILABLE = (*results.STRATA, *_OPTIONAL)
_CATEGORIES = [*_AVAILABLE, CAUSE, f"transition_{CAUSE}", "cause_of_death", "disability"]


@dataclass(frozen=True)
class Strata:
    names: frozenset[str]
    excluded_categories: dict[str, Any]

    def needs(self, name: str) -> bool:
        return name in self.names or bool(self.excluded_categories.get(name))

    def kept(self, category: str, labels: list[Any]) -> list[int]:
        """The positions of the labels that are not excluded."""
        names = [str(label) for label in labels]
        excluded = _names(
            f"excluded_categories.{category}", self.excluded_categories.get(category, [])
        )
        for name in excluded:
            if name not in names:
                raise InputError(
                    f"stratification.excluded_categories.{category} names '{name}', which is not "
                    f"one of its categories.{did_you_mean(name, names)}"
                )
        return [position for position, name in enumerate(names) if name not in excluded]


def read_strata(builder: Builder, observer: str, present: dict[str, bool]) -> Strata:
    """`present` says which of the optional strata the run has."""
    tree = builder.configuration.stratification
    block = tree.to_dict()
    observers = builder.components.get_components_by_type(Observer)
    known = [
        "default",
        "excluded_categories",
        *(each.get_configuration_name() for each in observers),
    ]
    _refuse_unknown("stratification", block, known)
    _refuse_unknown(f"stratification.{observer}", block[observer], ["include", "exclude"])
    for category in block["excluded_categories"]:
        # Other components' strata may be excluded too, so only a likely slip is refused.
        if nearest(category, _CATEGORIES, cutoff=0.85):
            _refuse_unknown("stratification.excluded_categories", {category: None}, _CATEGORIES)
    default = _names("default", block["default"] if is_stated(tree, "default") else results.STRATA)
    include, exclude = (
        _names(f"{observer}.{k}", block[observer][k]) for k in ("include", "exclude")
    )
    names = frozenset([*default, *include]) - set(exclude)
    for name in sorted(names.union(set(exclude) - set(default)) - set(_AVAILABLE)):
        raise InputError(
            f"The model's observers cannot stratify by '{name}': they know "
            f"{', '.join(_AVAILABLE)}.{did_you_mean(name, _AVAILABLE)} For other strata, use "
            f"stock_observers.yaml, and list them under stratification.{observer}.exclude if they "
            "are defaults."
        )
    strata = Strata(names, block["excluded_categories"])
    for name, needed in _OPTIONAL.items():
        if strata.needs(name) and not present[name]:
            raise InputError(
                f"Stratifying by {name}, or excluding any of its categories, needs {needed}."
            )
    return strata


def _names(key: str, value: Any) -> list[str]:
    if not isinstance(value, list | tuple):
        raise InputError(f"stratification.{key} should be a list, like [{value}].", NOT_A_LIST)
    return [str(item) for item in value]


def _refuse_unknown(block: str, stated: dict[str, Any], known: list[str]) -> None:
    for key in stated:
        if key not in known:
            raise InputError(
                f"Unknown configuration key '{block}.{key}'.{did_you_mean(key, known)}"
            )
