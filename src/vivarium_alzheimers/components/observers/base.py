"""What the model's observers share."""

from abc import abstractmethod
from functools import partial

from vivarium.engine.framework.engine import Builder
from vivarium.engine.framework.event import Event
from vivarium.engine.framework.results import Observer

from vivarium_alzheimers.components import columns as col
from vivarium_alzheimers.components.disease import Disease
from vivarium_alzheimers.components.engine.people import People
from vivarium_alzheimers.components.engine.run import get_run, sibling
from vivarium_alzheimers.components.observers.extensions import ExtensionTables
from vivarium_alzheimers.components.observers.publishing import publish
from vivarium_alzheimers.components.observers.strata import read_strata
from vivarium_alzheimers.components.observers.tally import Tally
from vivarium_alzheimers.components.treatment import Treatment
from vivarium_alzheimers.model.grid import CAUSE
from vivarium_alzheimers.results.tables import ResultTable


class TallyObserver(Observer):
    #: The observer's key under `stratification`.
    key: str

    @property
    def name(self) -> str:
        return f"alzheimers_observer.{self.key}"

    def get_configuration_name(self) -> str:
        return self.key

    def setup(self, builder: Builder) -> None:
        self.run = get_run(builder)
        present = {
            col.TREATMENT: bool(builder.components.get_components_by_type(Treatment)),
            col.SEVERITY: bool(self.run.settings.alzheimers.severity),
        }
        self.strata = read_strata(builder, self.key, present)
        # One observer keeps the extensions' tables: the disease's, unless it is a stock one.
        observers = builder.components.get_components_by_type(TallyObserver)
        self.extensions = None
        if self is min(observers, key=lambda each: each.key != CAUSE):
            disease = sibling(builder, Disease)
            self.extensions = ExtensionTables(self.run, disease, partial(self.tally, builder))

    def tally(self, builder: Builder, table: ResultTable) -> Tally:
        tally = Tally(table, self.run.timeline.years, self.strata)
        publish(builder, table.name, tally.frame)
        self.run.record.tables.append(table.name)
        return tally

    def on_collect_metrics(self, event: Event) -> None:
        self.observe(self.run.table.living)
        if self.extensions:
            self.extensions.observe(self.run.table.living)

    @abstractmethod
    def observe(self, people: People) -> None:
        """Add the step that has just ended."""
