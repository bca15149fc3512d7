"""Measuring what a browser draws."""

import os
import shutil
from contextlib import contextmanager

import pytest

#: Each chart's size, and the words and box of each of its texts, in its own units.
TEXTS = """() => [...document.querySelectorAll("svg")].map(svg => ({
  size: [svg.viewBox.baseVal.width, svg.viewBox.baseVal.height],
  texts: [...svg.querySelectorAll("text")].map(text => {
    const {x, y, width, height} = text.getBBox();
    const box = [x, y, x + width, y + height];
    return {words: text.textContent, tag: "tag" in text.dataset, box};
  }),
  marks: [...svg.querySelectorAll("circle, path")].map(mark => {
    const {x, y, width, height} = mark.getBBox();
    return [x, y, x + width, y + height];
  }),
}))"""


@contextmanager
def browser_page():
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or shutil.which("google-chrome")
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser.new_page(viewport={"width": 1200, "height": 900})
        browser.close()


def overlap(one, other, gap=0):
    """Boxes are left, top, right and bottom. `gap` is the least space between them, across."""
    across = min(one[2], other[2]) - max(one[0], other[0]) + gap
    return across > 0 and min(one[3], other[3]) - max(one[1], other[1]) > 0.5


def collisions(page):
    """In every chart: texts that touch each other or leave the image, and tags on marks."""
    found = []
    for chart in page.evaluate(TEXTS):
        (wide, high), texts = chart["size"], chart["texts"]
        for place, text in enumerate(texts):
            left, top, right, bottom = box = text["box"]
            if left < 0 or top < 0 or right > wide or bottom > high:
                found.append((text["words"], "the edge"))
            for other in texts[:place]:
                if overlap(box, other["box"], gap=6 if text["tag"] else 2):
                    found.append((text["words"], other["words"]))
            if text["tag"] and any(overlap(box, mark) for mark in chart["marks"]):
                found.append((text["words"], "a mark"))
    return found


#: What is wrong with the page at its present width.
FAULTS = """() => {
  const page = document.documentElement, faults = [];
  if (page.scrollWidth > page.clientWidth) faults.push("the page scrolls sideways");
  for (const cell of document.querySelectorAll("td, tbody th, .glance b")) {
    if (cell.getBoundingClientRect().right > page.clientWidth) faults.push(cell.textContent);
    const texts = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT), range = new Range();
    while (texts.nextNode()) {
      for (const word of texts.currentNode.data.matchAll(/[\\w$,.]+/g)) {
        range.setStart(texts.currentNode, word.index);
        range.setEnd(texts.currentNode, word.index + word[0].length);
        if (range.getClientRects().length > 1) faults.push("broken: " + word[0]);
      }
    }
  }
  return faults;
}"""


def faults(page, folder):
    """Cells out of view and broken words: at a desk, on a phone, and at the width of paper."""
    page.goto((folder / "report.html").as_uri())
    found = collisions(page)
    for media, width in (("screen", 1200), ("screen", 360), ("print", 680)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        found += [(width, fault) for fault in page.evaluate(FAULTS)]
    return found
