"""The efficiency frontier: the options that some threshold would choose."""

from collections.abc import Mapping
from dataclasses import dataclass

from vivarium_alzheimers.economics.valuation import NEGLIGIBLE

EFFICIENT, DOMINATED, EXTENDEDLY = "efficient", "dominated", "extendedly dominated"
UNRANKED = "not ranked"


@dataclass(frozen=True)
class Option:
    name: str
    cost: float
    qalys: float
    status: str
    #: Against the efficient option before it. The cheapest has none.
    icer: float | None


def frontier(points: Mapping[str, tuple[float, float]]) -> list[Option]:
    """From each option's cost and QALYs, in order of cost. Of two that tie, the first stays."""

    def icer(cheaper: str, dearer: str) -> float:
        (cost, qalys), (more_cost, more_qalys) = points[cheaper], points[dearer]
        return (more_cost - cost) / (more_qalys - qalys)

    ordered = sorted(points, key=lambda name: (points[name][0], -points[name][1]))
    status, kept = dict.fromkeys(ordered, EFFICIENT), list[str]()
    for name in ordered:
        if kept and points[name][1] < points[kept[-1]][1] + NEGLIGIBLE:
            status[name] = DOMINATED
            continue
        while len(kept) > 1 and icer(kept[-2], kept[-1]) > icer(kept[-1], name):
            status[kept.pop()] = EXTENDEDLY
        kept.append(name)
    icers = {name: icer(kept[place], name) for place, name in enumerate(kept[1:])}
    return [Option(name, *points[name], status[name], icers.get(name)) for name in ordered]
