"""Numbers written with either decimal mark, with or without thousands separators."""

import math
import re
from dataclasses import dataclass

_MARK_NAMES = {".": "point", ",": "comma"}
_PLAIN = "Save numbers like 1234.5, with no thousands separators, or save the table as .xlsx."


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    mark = re.escape(mark)
    plain = rf"(?:\d+(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?"
    thousands = rf"[1-9]\d{{0,2}}(?P<gap>[{separator}\s'’])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{separator}]\d\d)+[{separator}]\d{{3}}"
    return re.compile(rf"[+-]?(?:{plain}|(?:{thousands}|{lakhs})(?:{mark}\d*)?)")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_SEPARATORS = {".": re.compile(r"[,\s'’]"), ",": re.compile(r"[.\s'’]")}


def _readings(text: str) -> dict[str, float]:
    """What the text means under each decimal mark that it allows."""
    text = text.strip().replace("−", "-")
    return {
        mark: float(_SEPARATORS[mark].sub("", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


@dataclass
class NumberFormat:
    """One table's decimal mark, which the first number that can be read only one way settles."""

    mark: str | None = None
    evidence: str = ""
    #: The setting that states the mark, if there is one.
    key: str = ""

    def learn(self, text: str, row: int) -> None:
        if self.mark is None and not text.isdigit() and len(readings := _readings(text)) == 1:
            (self.mark,) = readings
            self.evidence = f"'{text.strip()}' in row {row}"

    def parse(self, text: str) -> float:
        """The value, or a `ValueError` whose message continues a sentence about the text."""
        readings = _readings(text)
        if not readings or not all(map(math.isfinite, readings.values())):
            raise ValueError("is not a number. Fill in the value, with no unit or footnote.")
        if self.mark is None:
            low, high = min(readings.values()), max(readings.values())
            if low != high:
                raise ValueError(
                    f"could mean {low:g} or {high:g}, and no other number in the table settles "
                    f"which. {_PLAIN}{f' Or set {self.key}.' if self.key else ''}"
                )
            return low
        if self.mark not in readings:
            raise ValueError(
                f"does not fit the decimal {_MARK_NAMES[self.mark]} that "
                f"{self.evidence or self.key} implies. {_PLAIN}"
            )
        return readings[self.mark]
