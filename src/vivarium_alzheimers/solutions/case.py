"""A case: one location's settings and inputs, with the one key to their solutions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from vivarium_alzheimers.components import inspection
from vivarium_alzheimers.data.choosing import Choice, interval_draws, stated_draws
from vivarium_alzheimers.data.inputs import Draws, InputSource
from vivarium_alzheimers.equations.rounds import rounds_notices
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.results.excluding import Excluded, checked_excluded, excluded_notices
from vivarium_alzheimers.results.notices import few_draws_notices, scenario_notices
from vivarium_alzheimers.results.variants import case_title, without_prices
from vivarium_alzheimers.settings.blocks.sources import absolute_sources
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.settings.timeline import Timeline
from vivarium_alzheimers.settings.validation import with_changes
from vivarium_alzheimers.solutions import code
from vivarium_alzheimers.support import methods
from vivarium_alzheimers.support.files import identify
from vivarium_alzheimers.support.notices import Notice, in_order

#: The source's own key stands for `input_data` and `artifact`.
_NOT_SOLVED = {"input_data", "artifact", "randomness", "population", "intervention"}


@dataclass(frozen=True, eq=False)
class Case:
    """What to solve. It is small, and can be sent to a worker."""

    source: InputSource
    location: str
    #: The baseline first.
    scenarios: Sequence[str]
    #: Those behind the means and intervals.
    draws: Sequence[int]
    central_draw: int | None = None
    #: Years past the run's end, with no more tests or new courses.
    follow_years: int = 0
    #: The settings that tell this case from the others of its study.
    variant: Mapping[str, Any] = field(default_factory=dict)
    excluded: Excluded = field(default_factory=dict)
    #: What came up in choosing its inputs.
    remarks: Sequence[str] = ()
    #: A digest of the code that made it, which alone may solve it.
    solving_code: str = field(default_factory=lambda: code.code_digest(code.SOLVING), repr=False)

    @classmethod
    def of(cls, choice: Choice, draws: Draws = None) -> "Case":
        """A specification's case, or a refusal if it has no equations. No file is written."""
        specification = choice.specification
        if reason := inspection.why_no_equations_for(specification):
            raise methods.refuse_equations(reason)
        source, remarks = choice.source()
        own = specification.settings.input_data.draw
        usual = interval_draws(source.draws, own, stated_draws(specification))
        excluded = checked_excluded(specification)
        scenarios, chosen = specification.scenarios_to_run, source.chosen(draws, usual)
        return cls(source, source.location, scenarios, chosen, own, 0, {}, excluded, remarks)

    @property
    def settings(self) -> Settings:
        return self.source.settings

    @property
    def timeline(self) -> Timeline:
        """The run, and the years that follow it."""
        run = self.settings.time.timeline
        end = date(int(run.years[-1]) + self.follow_years, 12, 31)
        return replace(run, end_date=end) if self.follow_years else run

    @property
    def title(self) -> str:
        return case_title(self.location, self.variant)

    @property
    def every_draw(self) -> list[int]:
        """The central one first."""
        central = [] if self.central_draw is None else [self.central_draw]
        return list(dict.fromkeys([*central, *self.draws]))

    @cached_property
    def key(self) -> str:
        """A digest of the settings that decide numbers, of the inputs and of the code.

        It leaves out prices, and which scenarios, draws, years and categories are asked for.
        """
        settings = without_prices(self.settings.model_dump(mode="json", exclude=_NOT_SOLVED))
        return identify(self.source.key, settings, self.solving_code)

    def changed(self, changes: Mapping[str, Any], folder: Path | None = None) -> "Case":
        """With new values for dotted keys. Paths among them start from `folder`.

        Other inputs are built in memory, when they are first needed.
        """
        settings = with_changes(self.settings, changes)
        build = absolute_sources(settings.artifact, folder or Path.cwd())
        source = self.source.changed_to(settings.model_copy(update={"artifact": build}))
        return replace(self, source=source)

    def in_draws(self, draws: Iterable[int]) -> "Case":
        """For those draws alone, with no central one."""
        return replace(self, draws=list(draws), central_draw=None)

    def inputs(self, draws: Sequence[int]) -> list[Inputs]:
        return self.source.load(draws).draws

    @property
    def setting_notices(self) -> list[Notice]:
        """What its settings alone give cause to say. No inputs are read."""
        return in_order(
            scenario_notices(self.settings, self.scenarios)
            + rounds_notices(self.settings, self.scenarios)
            + excluded_notices(self.excluded)
        )

    @property
    def notices(self) -> list[Notice]:
        """Of its inputs, settings and draws. `analysis.solved.notices_of` adds its solution's."""
        built = self.source.build_notices(self.every_draw)
        return in_order(
            [*self.remarks, *built, *self.setting_notices, *few_draws_notices(len(self.draws))]
        )
