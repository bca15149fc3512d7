"""Which sheets of a file hold the table, and their rows for the place."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from vivarium_alzheimers.data.sources.forecasts import table
from vivarium_alzheimers.data.sources.forecasts.cells import spellings
from vivarium_alzheimers.data.sources.forecasts.guess import columns
from vivarium_alzheimers.data.sources.forecasts.guess.meaning import OTHER_TOPIC, holds_variants
from vivarium_alzheimers.data.sources.forecasts.guess.places import Places, kind_of
from vivarium_alzheimers.data.sources.forecasts.request import UNKNOWN, Request
from vivarium_alzheimers.data.tabular import limits
from vivarium_alzheimers.data.tabular.rows import Row, cell_text, quote, quoted
from vivarium_alzheimers.data.tabular.sheets import Cells, Header, Sheet, read_sheets
from vivarium_alzheimers.settings.blocks.layout import AXES, HEADINGS, SHEET, Layout
from vivarium_alzheimers.support.errors import InputError

COLUMN_KEYS = ("header_row", *AXES, "value", "female", "male", "fill_down")
_TOPICS = {True: r"(?<![a-z])pop", False: r"mortality|death.?rate|(?<![a-z])mx|life.?table"}
_GBD_COLUMNS = ("measure", "location", "sex", "age", "cause", "metric")
_SAMPLE_ROWS = 5_000


class Finder:
    def __init__(self, request: Request) -> None:
        self.request, self.places = request, Places(request)
        #: The top lines of the sheets that hold no table, and the titles of tables left unread.
        self.cover: list[str] = []
        self.unread: list[str] = []
        #: The labels that each chosen column has.
        self._offered: dict[str, dict[str, None]] = defaultdict(dict)
        #: Whether the sheet may hold only notes, how many keys it lacks, the error and the layout.
        self._faults: list[tuple[bool, int, InputError, Layout]] = []

    def rows(self) -> list[Row]:
        """Tables on other topics, or with unknown headings, serve only if there is no other."""
        request, found = self.request, defaultdict[bool, list[Row]](list)
        is_free = SHEET not in (*request.chosen, *(request.stated.sum or ()))
        for sheet, shape, by_name in self._tables(skips_topics=is_free):
            keep = self._filters(shape)
            for row in table.rows_in(sheet, shape, request):
                labels = {heading: table.label(row, heading) for heading in keep}
                for heading in (x for x in keep if len(self._offered[x]) < limits.LOCATIONS):
                    self._offered[heading][labels[heading]] = None
                # Other variants stay, since they may hold the past.
                if all(spellings(labels[x]) & keep[x] or holds_variants(x) for x in keep):
                    found[by_name] += [row] * (self.places.verdict(row) != "foreign")
        for heading, wanted in request.kept.items():
            held = self._offered[heading]
            known = {each for text in held for each in spellings(text)}
            for text in (x for x in wanted if held and x.casefold() not in known):
                raise InputError(
                    f"{request.path}: nothing fits {heading} {quote(text)}, which {request.key} or "
                    f"{request.select_key} chooses. It has {quoted(held)}."
                )
        faults = [x for x in self._faults if not (found and x[0] and SHEET not in request.chosen)]
        if faults:
            *_, error, layout = min(faults, key=lambda each: each[:2])
            request.settle(**{key: getattr(layout, key) for key in COLUMN_KEYS})
            raise error
        if not found:
            raise InputError(f"{request.path} has no data rows. Check its header.")
        self.unread += {table.shape_of(row).title: None for row in found[True] and found[False]}
        return self.places.pick(found[True] or found[False])

    def _filters(self, shape: table.Shape) -> dict[str, set[str]]:
        """The user's choices by heading. `location` needs no column: it overrules a title."""
        request, found = self.request, {}
        for name, labels in request.chosen.items():
            if name != SHEET and (name.lower() != "location" or any(map(kind_of, shape.labels))):
                heading = shape.find(name, f"{request.key}.keep or {request.select_key}")
                request.keep(heading, labels)
                found[heading] = {each.casefold() for each in labels}
        if summed := request.stated.sum:
            key = f"{request.key}.sum"
            request.settle(sum=tuple(x if x == HEADINGS else shape.find(x, key) for x in summed))
        return found

    def _tables(self, skips_topics: bool) -> Iterator[tuple[Sheet, table.Shape, bool]]:
        request, skipped, is_found = self.request, [], False
        wanted = {title.casefold() for title in request.chosen.get(SHEET, ())}
        header = Header(lambda cells: columns.score(cells, request), request.stated.header_row)
        for sheet in read_sheets(request.path, header):
            self._offered[SHEET][sheet.title] = None
            if skips_topics and _is_off_topic(sheet.title, request.is_count):
                skipped.append(sheet.title)
                continue
            is_wanted = not wanted or bool(spellings(sheet.title) & wanted)
            sample = list(islice(sheet.rows, _SAMPLE_ROWS if is_wanted else limits.HEADER_ROWS))
            below = [cells for _, cells in sample]
            sheet = _with_gbd_ids(sheet, below[:1])
            if is_wanted and (found := self._lay_out(sheet, below)):
                is_found = True
                found[0].notes[:0] = [x for x in self.cover if x.startswith(f"{sheet.title} ")]
                yield replace(sheet, rows=chain(sample, sheet.rows)), *found
            elif columns.score(sheet.header, request) < columns.NAMES_AN_AXIS:
                top = [*sheet.above, sheet.header, *below[: limits.HEADER_ROWS]]
                self.cover += [" ".join(filter(None, map(cell_text, cells))) for cells in top]
            else:
                self.unread.append(sheet.title)
        if skipped and not is_found:
            yield from self._tables(skips_topics=False)
        self.unread += skipped * is_found

    def _lay_out(self, sheet: Sheet, sample: list[Cells]) -> tuple[table.Shape, bool] | None:
        layout, by_name = columns.guess(sheet, sample, self.request)
        missing = [key for key in COLUMN_KEYS if getattr(layout, key) == UNKNOWN]
        try:
            if not missing:
                return table.lay_out(sheet, layout, self.request), by_name
            raise InputError(
                f"{sheet.name}, row {layout.header_row}: the header has no column, or several, for "
                f"{', '.join(missing)}. It has {quoted(table.headings_of(sheet))}. "
                f"Give the columns sex, age_group, year and value, or set {self.request.key}."
            )
        except InputError as error:
            self._faults.append((sheet.may_be_notes, len(missing), error, layout))
        return None


def _with_gbd_ids(sheet: Sheet, first: list[Cells]) -> Sheet:
    """GBD's export of ids alone heads them as it does names."""
    held = dict(zip(map(cell_text, sheet.header), map(cell_text, chain(*first)), strict=False))
    if not all(held.get(name, "").isdigit() for name in _GBD_COLUMNS):
        return sheet
    return replace(sheet, header=[f"{x}_id" if x in _GBD_COLUMNS else x for x in sheet.header])


def _is_off_topic(title: str, is_count: bool) -> bool:
    name = title.rpartition("/")[2].casefold()
    is_other = re.search(f"{_TOPICS[not is_count]}|death|{OTHER_TOPIC}", name)
    return bool(is_other) and not re.search(_TOPICS[is_count], name)
