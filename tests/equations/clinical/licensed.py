"""The settings of licensed_drugs.yaml, and its central inputs for the USA."""

from functools import cache

import yaml

from tests.simulating import SPECIFICATIONS
from vivarium_alzheimers.data.build import assemble
from vivarium_alzheimers.settings.keypaths import merge
from vivarium_alzheimers.settings.validation import parse_settings


def shipped(name="licensed_drugs", **changes):
    text = (SPECIFICATIONS / f"{name}.yaml").read_text(encoding="utf-8")
    return parse_settings(merge(yaml.safe_load(text)["configuration"], changes))


@cache
def central_inputs(name="licensed_drugs"):
    draws, _ = assemble(shipped(name, artifact={"draws": 0}))
    return draws[0]
