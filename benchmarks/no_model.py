"""The engine with no model."""

import json
from pathlib import Path

from vivarium.engine import Component
from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event


class Creator(Component):
    """Grows the state table as another run did, and gives it no columns."""

    def __init__(self, steps_file: str) -> None:
        super().__init__()
        self.rows = [step["rows"] for step in json.loads(Path(steps_file).read_text())]

    def setup(self, builder: Builder) -> None:
        self.create = builder.population.get_simulant_creator()

    def on_time_step_prepare(self, event: Event) -> None:
        self.create(self.rows.pop(0) - len(event.index), {})
