"""A report's files: the summaries, and the page, tables and charts that it is handed."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from vivarium_alzheimers.analysis.summary import SummaryTables, stack
from vivarium_alzheimers.data.groups import members
from vivarium_alzheimers.data.locations import canonical_name, readable_name
from vivarium_alzheimers.results import folder, ownership
from vivarium_alzheimers.results.export import as_csv
from vivarium_alzheimers.support.files import copy_file, link_file, replacing, write_bytes
from vivarium_alzheimers.support.methods import EQUATIONS, SIMULATION
from vivarium_alzheimers.support.notices import Notice, note

_TOTALS = {SIMULATION: folder.SUMMARY, EQUATIONS: folder.EQUATIONS_SUMMARY}
_DETAILS = {SIMULATION: folder.DETAILS, EQUATIONS: folder.EQUATIONS_DETAILS}
Content = pd.DataFrame | str | bytes


class ReportFiles(ExitStack):
    """A report's files, and never a user's. Call `add` in a `with` block, and the rest after it."""

    def __init__(self, root: Path, evaluates: bool = False) -> None:
        super().__init__()
        ownership.refuse_to_overwrite(root, ownership.report_names(evaluates))
        self.root = root
        #: What a user should know of the files that were left, or were replaced by another kind.
        self.notices: list[Notice] = []
        self._totals: dict[str, list[pd.DataFrame]] = {}
        self._writers: dict[str, pq.ParquetWriter] = {}

    def add(self, method: str, tables: SummaryTables) -> None:
        """One case's results by one method. The large tables go to their files as they come."""
        self._totals.setdefault(method, []).append(tables.totals)
        self._append(_DETAILS[method], tables.by_age_and_sex)
        if tables.draws is not None:
            self._append(folder.DRAWS, tables.draws)

    def finish(self, is_large: bool = False) -> list[str]:
        """Write the summaries, and give the names of the main ones. Large ones share their room."""
        self.write({_TOTALS[method]: stack(tables) for method, tables in self._totals.items()})
        if SIMULATION not in self._totals:
            ownership.claim(self.root, (folder.SUMMARY, folder.DETAILS))
            repeat = link_file if is_large else copy_file
            for names in (_TOTALS, _DETAILS):
                repeat(self.root / names[EQUATIONS], self.root / names[SIMULATION])
            if any(self.root.glob(f"{folder.RESULTS}/*")):
                self._tell(f"{folder.SUMMARY} now repeats the equations' summary.")
        if EQUATIONS not in self._totals and folder.EQUATIONS_SUMMARY in ownership.ours(self.root):
            self._tell(f"{folder.EQUATIONS_SUMMARY} is from an earlier report, and stays.")
        return [_TOTALS[method] for method in self._totals]

    def write(self, files: Mapping[str, Content], outdated: Iterable[str] = ()) -> None:
        """By name. Of the `outdated`, those that an earlier report wrote are removed."""
        ownership.claim(self.root, files)
        for name, content in files.items():
            text = as_csv(content) if isinstance(content, pd.DataFrame) else content
            write_bytes(self.root / name, text.encode() if isinstance(text, str) else text)
        ownership.drop(self.root, set(outdated) - set(files))

    def write_charts(self, files: Mapping[str, Content]) -> None:
        """By name within `charts/`, with the index. They replace those of the last report."""
        named = {f"{folder.CHARTS}/{name}": content for name, content in files.items()}
        if kept := ownership.foreign(self.root, named):
            words = f"Your own {', '.join(kept)} stayed, in place of the report's."
            self.notices.append(note("own_files", words))
        earlier = [x for x in ownership.ours(self.root) if x.startswith(f"{folder.CHARTS}/")]
        self.write({name: each for name, each in named.items() if name not in kept}, earlier)

    def _tell(self, words: str) -> None:
        more = f"The page and {folder.DRAWS} show one method: `alzsim report DIR` gives both."
        self.notices.append(note("one_method", f"{words} {more}"))

    def _append(self, name: str, table: pd.DataFrame) -> None:
        rows = pa.Table.from_pandas(table, preserve_index=False)
        if name not in self._writers:
            scratch = self.enter_context(replacing(self.root / name))
            self.callback(ownership.claim, self.root, [name])
            self._writers[name] = self.enter_context(pq.ParquetWriter(scratch, rows.schema))
        self._writers[name].write_table(rows.cast(self._writers[name].schema))


def locations_table(locations: Iterable[str]) -> pd.DataFrame:
    """`locations.csv`. A place that is no country has no code or region."""
    found = {name: members().get(canonical_name(name)) for name in locations}
    rows = [(x, readable_name(x), y and y.iso3, y and y.region) for x, y in found.items()]
    return pd.DataFrame(rows, columns=["location", "name", "iso3", "region"])
