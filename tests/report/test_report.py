import base64
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pandas as pd
import pytest

from tests.commands import SHORT, SPEC, alzsim, setting

pytestmark = pytest.mark.slow

AWKWARD = "=1+1 ../<script>document.title='hacked'</script> $x^$ & co"
#: Measures the report from a page that frames it at a phone's width and at a desktop's.
PROBE = """<body><script>
onload = () => {
  const found = [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => ({
    title: page.title,
    headings: [...page.querySelectorAll("h2")].map(heading => heading.textContent),
    captions: [...page.querySelectorAll("figcaption")].map(caption => caption.textContent),
    drawn: [...page.images].every(image => image.naturalWidth > 0),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    scripts: page.scripts.length,
  }));
  document.body.textContent = "FOUND" + btoa(JSON.stringify(found)) + "FOUND";
};
</script>
<iframe src="out/report.html" width=375></iframe>
<iframe src="out/report.html" width=1280></iframe>
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A sweep of Spain, and of a place with its own forecasts and an awkward name."""
    folder = tmp_path_factory.mktemp("report")
    for name, value in (("population", 50_000), ("all_cause_mortality", 0.15)):
        ages = [*(f"{age}-{age + 4}" for age in range(25, 95, 5)), "95+"]
        rows = [
            (sex, age, year, value * (1 if value > 1 else 0.65 ** (13 - group)))
            for sex in ("Female", "Male")
            for group, age in enumerate(ages)
            for year in range(2021, 2051)
        ]
        table = pd.DataFrame(rows, columns=["sex", "age_group", "year", "value"])
        table.to_csv(folder / f"{name}.csv", index=False)
    own = setting(
        *(f"artifact.{x}={folder / x}.csv" for x in ("population", "all_cause_mortality"))
    )
    build = ["build-artifact", SPEC, "--out", folder / "artifacts", *setting("artifact.draws=2")]
    alzsim(*build, "--location", AWKWARD, *own)
    alzsim(*build, "--location", "Spain")
    branch = {
        "input_data": {"artifact_path": [str(path) for path in folder.glob("artifacts/*")]},
        "intervention": {"scenario": ["baseline", "bbbm_testing_and_treatment"]},
    }
    (folder / "branches.yaml").write_text(json.dumps({"input_draws": [1, 2], "branches": [branch]}))
    alzsim("sweep", SPEC, folder / "branches.yaml", "--out", folder / "out", "--workers", 1, *SHORT)
    return folder


def test_a_name_stays_text_in_file_names_and_the_csv(folder):
    names = [path.name for path in folder.rglob("*.hdf") if path.parent.name == "artifacts"]
    assert len(names) == 2
    assert all(re.fullmatch(r"\w+\.hdf", name) for name in names)
    assert set(pd.read_csv(folder / "out/summary.csv").location) == {"Spain", f"'{AWKWARD}"}
    details = pd.read_parquet(folder / "out/summary_by_age_and_sex.parquet")
    assert set(details.location) == {"Spain", AWKWARD}


def test_the_page_needs_no_other_file(folder):
    page = (folder / "out/report.html").read_text()
    assert all(
        link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)', page)
    )
    first = base64.b64decode(re.search(r'base64,([^"]*)', page)[1])
    assert any(
        text.startswith("=1+1 ../<script>") for text in ElementTree.fromstring(first).itertext()
    )
    for fact in (
        "from the equations, 2 draws",
        "2 draws, 1 seed, 2,000 simulants",
        "vivarium-engine 5.",
        "population.csv",
        "testing.sensitivity",
    ):
        assert fact in page


def test_the_report_can_be_made_again_without_the_artifacts(folder, tmp_path):
    moved = shutil.copytree(folder / "out", tmp_path / "moved")
    (folder / "artifacts").rename(folder / "hidden")
    try:
        alzsim("report", moved)
    finally:
        (folder / "hidden").rename(folder / "artifacts")
    assert (moved / "report.html").read_text() == (folder / "out/report.html").read_text()


def test_the_page_in_a_browser(folder, tmp_path):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    (folder / "probe.html").write_text(PROBE)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync allow-file-access-from-files dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path}"]
    dom = subprocess.check_output(
        [*command, (folder / "probe.html").as_uri()], text=True, timeout=120
    )
    phone, desktop = json.loads(base64.b64decode(dom.split("FOUND")[1]))
    assert phone == desktop
    assert (phone["drawn"], phone["overflow"], phone["scripts"]) == (True, 0, 0)
    assert "hacked" not in phone["title"]
    assert phone["headings"][:3] == ["Comparison for each 100,000 people", AWKWARD, "Spain"]
    for chart in (
        "People in each state",
        "DALYs averted each",
        "Positive tests",
        "CSF and PET",
        "Dementia onsets",
    ):
        assert sum(caption.startswith(chart) for caption in phone["captions"]) == 2
