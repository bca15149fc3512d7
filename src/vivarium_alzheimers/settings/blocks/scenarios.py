"""The `scenarios` block: each scenario is a set of interventions, with its own values."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, model_serializer

from vivarium_alzheimers.settings.blocks.kinds import Block
from vivarium_alzheimers.support.errors import did_you_mean

BASELINE = "baseline"
MOST_SCENARIOS = 20
_NAME = re.compile(r"[A-Za-z0-9_]{1,60}")
_SHARED = ("alzheimers", "time", "artifact", "input_data", "population", "randomness", "mslt")

#: Each intervention, by the name of its block, with its own keys under `economics`.
INTERVENTIONS = {
    "testing": ("costs.blood_test",),
    "treatment": ("costs.drug_month",),
    "symptomatic_treatment": (
        *("costs.symptomatic_drug_year", "costs.symptomatic_care_year"),
        *("costs.symptomatic_start", "symptomatic_start_loss", "symptomatic_infusions"),
    ),
    "risk_reduction": ("costs.risk_reduction_year",),
}
#: What readers call each.
NOUNS = {
    "testing": "blood tests",
    "treatment": "a drug before symptoms",
    "symptomatic_treatment": "a drug for early symptoms",
    "risk_reduction": "risk reduction",
}

Differences = dict[str, Any]
#: YAML reads a name such as 2030 as a number.
Name = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]


class Scenario(Block):
    """For each intervention that it has, the keys in which it differs from that one's block."""

    testing: Differences | None = None
    treatment: Differences | None = None
    symptomatic_treatment: Differences | None = None
    risk_reduction: Differences | None = None
    economics: Differences | None = None

    @property
    def interventions(self) -> tuple[str, ...]:
        return tuple(name for name in INTERVENTIONS if getattr(self, name) is not None)

    @property
    def tests(self) -> bool:
        return self.testing is not None

    @property
    def treats(self) -> bool:
        return self.treatment is not None

    @property
    def treats_symptoms(self) -> bool:
        return self.symptomatic_treatment is not None

    @property
    def reduces_risk(self) -> bool:
        return self.risk_reduction is not None

    @model_serializer
    def stated(self) -> dict[str, Differences]:
        """The blocks that it has, as a specification writes them."""
        return {name: keys for name, keys in self if keys is not None}


BUILT_IN = {
    BASELINE: Scenario(),
    "bbbm_testing": Scenario(testing={}),
    "bbbm_testing_and_treatment": Scenario(testing={}, treatment={}),
}


def _check(scenarios: Any) -> Any:
    if scenarios is None:
        return None
    if not isinstance(scenarios, dict) or not scenarios:
        raise ValueError("it should name scenarios, like {screening: {testing: {}, treatment: {}}}")
    if len(scenarios) > MOST_SCENARIOS:
        raise ValueError(f"there are {len(scenarios)}, and there may be {MOST_SCENARIOS}")
    for name, blocks in scenarios.items():
        if name == BASELINE:
            raise ValueError("'baseline' has no interventions, and cannot be redefined")
        if not _NAME.fullmatch(str(name)):
            raise ValueError(f"the name {name!r:.80} should be up to 60 letters, digits and _")
        if not isinstance(blocks, Scenario):
            _check_blocks(name, blocks)
    return scenarios


def _check_blocks(name: str, blocks: Any) -> None:
    if not isinstance(blocks, dict):
        raise ValueError(f"'{name}' should hold its interventions, like {{testing: {{}}}}, or {{}}")
    for block, keys in blocks.items():
        if block in _SHARED:
            raise ValueError(
                f"'{name}' changes {block}, but all scenarios share the dates, the inputs and the "
                "natural history. State it outside the scenarios, or vary it in a sweep"
            )
        if block not in Scenario.model_fields:
            hint = did_you_mean(block, INTERVENTIONS) or f" There are {', '.join(INTERVENTIONS)}"
            raise ValueError(f"'{name}' has the unknown intervention '{block}'.{hint}")
        if not isinstance(keys, dict):
            raise ValueError(
                f"{name}.{block} should hold the keys in which it differs. Write `{block}: {{}}` "
                "for none, or take the line out"
            )
    if "treatment" in blocks and "testing" not in blocks:
        raise ValueError(
            f"'{name}' has treatment, which follows a positive blood test. Add `testing: {{}}`"
        )


Scenarios = Annotated[dict[Name, Scenario] | None, BeforeValidator(_check)]
