"""What the charts draw is what their numbers say."""

import numpy as np
import pandas as pd
import pytest
import yaml
from matplotlib.figure import Figure

from tests.commands import SPEC, alzsim
from tests.economics.test_evaluate import OPTIONS
from tests.report.reading import Report
from vivarium_alzheimers.economics.words.wording import amount
from vivarium_alzheimers.report.old_charts import Line, over_time, ranking


@pytest.fixture
def drawn(monkeypatch):
    """The axes of each chart, in the order of drawing."""
    found, save = [], Figure.savefig

    def keeping(figure, *arguments, **options):
        found.extend(figure.axes)
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", keeping)
    return found


def test_a_line_is_the_mean_and_its_band_the_interval(drawn):
    draws = np.array([[0.0, 10], [40, 90]])
    over_time("", "", "", np.array([2025, 2026]), [Line("a", "equations", draws, "red")])
    assert drawn[0].lines[0].get_xydata().tolist() == [[2025, 20], [2026, 50]]
    corners = set(map(tuple, drawn[0].collections[0].get_paths()[0].vertices.round(9)))
    assert corners == {(2025, 1), (2025, 39), (2026, 12), (2026, 88)}


def test_a_bar_is_the_mean_and_its_whisker_the_interval(drawn):
    ranking("", "", {"a": ("equations", np.array([10.0, 90])), "b": ("", np.array([0.0, 40]))})
    assert [label.get_text() for label in drawn[0].get_yticklabels()] == ["b", "a"]
    assert [bar.get_width() for bar in drawn[0].patches] == [20, 50]
    whiskers = np.array([line.get_xdata() for line in drawn[0].lines])
    assert whiskers == pytest.approx(np.array([[1, 39], [12, 88]]))


@pytest.mark.slow
def test_the_charts_of_a_decision(drawn, tmp_path):
    threshold, out = 3_000_000, tmp_path / "out"
    files = {
        "ranges": {"economics.costs.blood_test": [100, 900]},
        "strategies": {"branches": [{"testing.sensitivity": [0.5, 0.9]}]},
    }
    options = ["--samples", 8, "--set", f"economics.threshold={threshold}", *OPTIONS]
    for name, content in files.items():
        (tmp_path / f"{name}.yaml").write_text(yaml.safe_dump(content))
        options += [f"--{name}", tmp_path / f"{name}.yaml"]
    alzsim("evaluate", SPEC, "--out", out, *options)
    report = Report(out)
    lines = {line.get_label(): line for axes in drawn for line in axes.lines}

    frontier = report.chart("efficiency_frontier")
    best = frontier.loc[frontier.net_benefit.idxmax()]
    assert best.qalys > 0
    assert lines["Best"].get_xydata()[0] == pytest.approx([best.qalys, best.costs])

    samples = report.chart("cost_effectiveness_plane")[["qalys", "costs"]].to_numpy()
    assert lines["Samples"].get_xydata() == pytest.approx(samples)
    assert lines["Threshold"].get_slope() == threshold

    (tornado,) = (axes for axes in drawn if axes.get_xlabel().startswith("Net benefit"))
    ends = sorted(bar.get_x() + bar.get_width() for bar in tornado.patches)
    assert ends == pytest.approx(sorted(report.chart("what_matters_most").net_benefit))

    totals = pd.read_csv(out / "economics.csv").query("measure == 'net_cost'")
    row = totals[np.isclose(totals["mean"], best.costs) & (totals.event_year == "all")].iloc[0]
    wanted = "{} | {} to {}".format(*(amount(row[x], "$") for x in ("mean", "lower", "upper")))
    assert report.table("valuation")["Net cost"] == [wanted]
