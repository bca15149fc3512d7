"""The components that a specification lists, in Vivarium's notation."""

import re
from pkgutil import resolve_name
from typing import Any

_CALL = re.compile(r"\s*([^\s(]+)\s*\((.*)\)\s*", re.DOTALL)
_QUOTED = re.compile(r"""(['"])(.*)\1""", re.DOTALL)


def make_components(listed: Any, prefix: str = "") -> list[Any]:
    """Instances, from nested module names that end in calls such as `Risk("risk_factor.x")`."""
    if not listed or not isinstance(listed, dict | list | str):
        raise ValueError(f"'{prefix.rstrip('.')}' should list components, such as Population()")
    if isinstance(listed, str):
        return [_make(prefix + listed)]
    if isinstance(listed, list):
        return [made for each in listed for made in make_components(each, prefix)]
    return [
        made for name, each in listed.items() for made in make_components(each, f"{prefix}{name}.")
    ]


def _make(call: str) -> Any:
    if not (parts := _CALL.fullmatch(call)):
        raise ValueError(f"'{call}' should end in brackets, as Population() does")
    arguments = []
    for text in filter(None, map(str.strip, parts[2].split(","))):
        if not (quoted := _QUOTED.fullmatch(text)):
            raise ValueError(f"the argument {text} of {parts[1]} should be in quotes")
        arguments.append(quoted[2])
    module, _, name = parts[1].rpartition(".")
    kind = resolve_name(f"{module}:{name}")
    if not (isinstance(kind, type) and hasattr(kind, "configuration_defaults")):
        raise ValueError(f"{parts[1]} is not a Vivarium component")
    return kind(*arguments)
