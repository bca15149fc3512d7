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
        self.page = (folder / "report.html").read_text(encoding="utf-8")
        self.text = text(self.page)

    def table(self, kind, position=0):
        """One of that kind: each row's cells, by its label. The head's are under None."""
        markup = re.findall(rf'<table class="{kind}">(.*?)</table>', self.page, re.DOTALL)[position]
        head, *rows = (
            [text(cell) for cell in re.findall(r"<t[hd](?: [^>]*)?>(.*?)</t[hd]>", row, re.DOTALL)]
            for row in re.findall(r"<tr[^>]*>(.*?)</tr>", markup, re.DOTALL)
        )
        return {None: head[1:]} | {label: cells for label, *cells in rows}

    def glance(self):
        """By scenario and label."""
        lists = re.findall(
            r'<h4>([^<]*)</h4>\s*<dl class="glance">(.*?)</dl>', self.page, re.DOTALL
        )
        tile = r"<div><dt>([^<]*)</dt><dd>(<b>.*?)</dd>"
        return {name: {x: text(y) for x, y in re.findall(tile, each)} for name, each in lists}

    def warnings(self):
        return list(map(text, re.findall(r'<p class="notice">(.*?)</p>', self.page, re.DOTALL)))

    def saved(self, name):
        link = re.search(rf'href="data:[^"]*base64,([^"]*)" download="{name}"', self.page)
        return base64.b64decode(link[1])

    def chart(self, name):
        """Its numbers, by series and by year or age."""
        table = pd.read_csv(io.BytesIO(self.saved(f"{name}.csv")))
        across = "event_year" if "event_year" in table else "age_group"
        return table.set_index(["series", across]) if "series" in table else table
