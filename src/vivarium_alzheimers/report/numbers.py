"""Numbers as readers see them."""

from dataclasses import dataclass

import numpy as np

from vivarium_alzheimers.analysis.summary import spread
from vivarium_alzheimers.support.arrays import Floats


@dataclass(frozen=True)
class Figure:
    """A value as text, and the bounds of its 95% interval if it has one."""

    value: str = ""
    bounds: tuple[float, ...] = ()

    @property
    def interval(self) -> str:
        return " to ".join(map(number, self.bounds))

    @property
    def brief_interval(self) -> str:
        return " to ".join(short(float(f"{bound:.3g}")) for bound in self.bounds)


def figure(draws: Floats | None) -> Figure:
    """The mean over draws, with its interval. None gives an empty cell."""
    if draws is None:
        return Figure()
    mean, lower, upper = map(float, spread(draws))
    return Figure(number(mean), (lower, upper) if len(draws) > 1 and draws.any() else ())


def number(value: float) -> str:
    """Three significant digits, which is already more than the inputs can bear."""
    rounded = round(float(f"{value:.3g}"), 6) + 0.0
    return (
        f"{rounded:,.0f}" if abs(rounded) >= 100 else np.format_float_positional(rounded, trim="-")
    )


def short(value: float) -> str:
    """Such as 2.5M."""
    for size, suffix in ((1e12, "tn"), (1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{round(value, 9) + 0.0:g}"


def percent(share: float) -> str:
    """With every digit that was stated: 99.8%."""
    return f"{100 * share:.6g}%"


def counted(count: float, noun: str) -> str:
    """Such as 1 year, or 1.5 years."""
    return f"{count:,g} {noun}{'s' * (count != 1)}"


def listed(words: list[str]) -> str:
    """Such as a, b and c."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
