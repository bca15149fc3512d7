"""Results side by side."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from vivarium_alzheimers.results.notices import of_cases
from vivarium_alzheimers.study.display import Displayed
from vivarium_alzheimers.study.shown import Shown
from vivarium_alzheimers.support.errors import InputError


@dataclass(frozen=True, repr=False)
class Comparison(Displayed):
    """It has the `plot` and the `headline` of its results, with each under its name."""

    results: Mapping[str, Displayed]
    #: One that only some of the results have begins with the name of each.
    notices: list[str]

    def headline(self, text: bool = False) -> pd.DataFrame:
        """Each result's own, side by side, under a first level of columns that has its name."""
        frames = {name: each.headline(text) for name, each in self.results.items()}
        if len({frame.index.nlevels for frame in frames.values()}) > 1:
            for name, frame in frames.items():
                if frame.index.nlevels == 1:
                    (only,) = self.results[name].shown()
                    frames[name] = pd.concat({only.names[0]: frame}, names=["location"])
        joined = pd.concat(frames, axis=1, names=["result"])
        return joined.fillna("") if text else joined

    def shown(self) -> Iterator[Shown]:
        return self._named(lambda result: result.shown())

    def main(self) -> Iterator[Shown]:
        return self._named(lambda result: result.main())

    def _named(self, cases: Callable[[Displayed], Iterable[Shown]]) -> Iterator[Shown]:
        for name, result in self.results.items():
            is_one = result.about()[0] == 1
            for each in cases(result):
                label = name if is_one else f"{name}, {each.names[0]}"
                yield replace(each, names=(label, name, *each.names))

    def about(self) -> tuple[int, list[str]]:
        abouts = {name: each.about() for name, each in self.results.items()}
        sentences = [f"{name}: {said[0]}" for name, (_, said) in abouts.items() if said]
        sentences += dict.fromkeys(x for _, said in abouts.values() for x in said[1:])
        return max(count for count, _ in abouts.values()), sentences


def compare(results: Mapping[str, Displayed]) -> Comparison:
    """Summaries or evaluations under names of your own, such as `{"Early": a, "Late": b}`."""
    is_mapping = isinstance(results, Mapping) and results
    if not is_mapping or not all(isinstance(each, Displayed) for each in results.values()):
        raise InputError(
            "compare takes results of solve, summarize or evaluate, by name: "
            '{"Early": solve(...), "Late": solve(...)}.'
        )
    named = {str(name): each for name, each in results.items()}
    return Comparison(named, [*of_cases([(name, x.notices) for name, x in named.items()])])
