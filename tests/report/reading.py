"""Reading a report as its reader does: the text of its tables, and its charts' numbers."""

import base64
import html
import io
import re

import pandas as pd


def text(markup):
    """An interval follows its value after a bar."""
    plain = re.sub(r"<[^>]*>", "", re.sub(r"<small>(?=[^<])", " | ", markup))
    return " ".join(html.unescape(plain).replace("\N{WORD JOINER}", "").split())


class Report:
    def __init__(self, folder):
        self.page = (folder / "report.html").read_text()
        self.text = text(self.page)

    def table(self, kind):
        """The first of that kind: each row's cells, by its label. The head's are under None."""
        markup = re.search(rf'<table class="{kind}">(.*?)</table>', self.page, re.DOTALL)[1]
        head, *rows = (
            [text(cell) for cell in re.findall(r"<t[hd]>(.*?)</t[hd]>", row, re.DOTALL)]
            for row in re.findall(r"<tr>(.*?)</tr>", markup, re.DOTALL)
        )
        return {None: head[1:]} | {label: cells for label, *cells in rows}

    def glance(self):
        found = re.findall(r"<div><dt>([^<]*)</dt><dd>(<b>.*?)</dd>", self.page)
        return {label: text(value) for label, value in found}

    def saved(self, name):
        link = re.search(rf'href="data:[^"]*base64,([^"]*)" download="{name}"', self.page)
        return base64.b64decode(link[1])

    def chart(self, name):
        """Its numbers, by series and year."""
        table = pd.read_csv(io.BytesIO(self.saved(f"{name}.csv")))
        return table.set_index(["series", "event_year"]) if "series" in table else table
