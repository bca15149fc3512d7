"""The two ways to get results, and choosing between them."""

from vivarium_alzheimers.support.errors import InputError, did_you_mean
from vivarium_alzheimers.support.notices import Notice, note

SIMULATION, EQUATIONS, BOTH = "simulation", "equations", "both"
METHODS = (SIMULATION, EQUATIONS, BOTH)


def check_method(method: object, allowed: tuple[str, ...] = METHODS) -> None:
    if method not in allowed:
        raise InputError(
            f"The method should be one of {', '.join(allowed)}, not {method!r}."
            + did_you_mean(method, allowed)
        )


def refuse_equations(reason: str) -> InputError:
    return InputError(
        f"{reason} Simulate it, with `alzsim run SPEC --method simulation`. "
        "`alzsim evaluate DIR` can then value the results."
    )


def refuse_simulation(reason: str) -> InputError:
    return InputError(f"{reason} Set that, or solve it with --method equations.")


def one_method_notices(no_equations: str, no_simulation: str) -> list[Notice]:
    """For someone who asked for both, given why either cannot be had."""
    reasons = (no_equations, SIMULATION), (no_simulation, EQUATIONS)
    return [note("one_method", f"{x} So all figures come from the {y}.") for x, y in reasons if x]
