import base64
import json
import re
import shutil
from xml.etree import ElementTree

import pandas as pd
import pytest

from tests.commands import SHORT, SPEC, alzsim, setting
from tests.report.browser import browser_page, faults

pytestmark = pytest.mark.slow

AWKWARD = "=1+1 ../<script>document.title='hacked'</script> $x^$ & co"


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
    assert AWKWARD in " ".join(ElementTree.fromstring(first).itertext())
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


def test_the_page_in_a_browser(folder):
    with browser_page() as page:
        assert faults(page, folder / "out") == []
        assert page.locator("script").count() == 0
        assert "hacked" not in page.title()
        headings, captions = (page.locator(x).all_inner_texts() for x in ("h2", "figcaption"))
        printed = [page.inner_text(f"#case-{case}") for case in (1, 2)]
    assert headings[:3] == ["Comparison for each 100,000 people", AWKWARD, "Spain"]
    assert "testing.sensitivity" in printed[0]
    assert "artifact.location\nSpain" in printed[1]
    for chart in (
        "People in each state",
        "DALYs averted each",
        "Positive tests",
        "CSF and PET",
        "Dementia onsets",
    ):
        assert sum(caption.startswith(chart) for caption in captions) == 2
