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


def simulated_alone(reason: str) -> Notice:
    return note("one_method", f"{reason} So all figures come from the simulation.")


def solved_alone(reason: str) -> Notice:
    return note("one_method", f"{reason} So all figures come from the equations.")
