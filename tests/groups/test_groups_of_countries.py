import json
import re
import shutil

import click
import numpy as np
import pandas as pd
import pytest

from tests.cli.test_commands import snapshot
from tests.commands import SPECS, alzsim, refusal, setting
from tests.report.reading import text
from vivarium_alzheimers import InputError, study
from vivarium_alzheimers.cli import main
from vivarium_alzheimers.data import groups
from vivarium_alzheimers.data.artifact import builtin
from vivarium_alzheimers.groups import country
from vivarium_alzheimers.settings.specification import Specification
from vivarium_alzheimers.settings.validation import parse_settings
from vivarium_alzheimers.support.formats import number

SPEC = SPECS / "forecast_ihme_2026.yaml"
CHANGES = {"time.end.year": 2040, "artifact.draws": 3, "artifact.forecast_end_year": 2040}
CHANGES |= {"economics.follow_years": 10}
SHORT = setting(*(f"{key}={value}" for key, value in CHANGES.items()))
#: Yemen has no figure for GDP, and Qatar's inputs are rough.
THREE = ["Cote dIvoire", "Qatar", "Yemen"]
PLACES = [word for name in THREE for word in ("--location", name)]
DRUG, AVERTED = "bbbm_testing_and_treatment", "dementia_person_years_averted"
FIGURES = ["central", "mean", "lower", "upper"]


def row(table, location, measure, scenario=DRUG, year="all"):
    wanted = (table.location == location) & (table.measure == measure)
    return table[wanted & (table.scenario == scenario) & (table.event_year == year)].iloc[0]


def of(location, table):
    return table[table.location == location].reset_index(drop=True)


def assert_same(found, wanted):
    pd.testing.assert_frame_equal(found, wanted, check_dtype=False, rtol=1e-7, atol=1e-6)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("group")
    alzsim("evaluate", SPEC, *PLACES, *SHORT, "--out", out)
    return out


@pytest.fixture(scope="module")
def alone():
    """Those with prices are valued first, so that people are followed as long as in the group."""
    for name in THREE[:2]:
        study.evaluate(SPEC, CHANGES, name)
    return {name: study.solve(SPEC, CHANGES, name) for name in THREE}


def test_a_country_in_a_group_gives_what_a_run_of_its_own_gives(folder, alone):
    summary = study.summarize(folder)
    for name, own in alone.items():
        for table in ("totals", "by_age_and_sex"):
            found = getattr(summary, table)
            found = found[found.location == name]
            np.testing.assert_allclose(found[FIGURES], getattr(own, table)[FIGURES], 1e-9, 1e-9)


def test_the_total_is_summed_within_draws(folder, alone):
    by_draw = sum(
        each.dataset[AVERTED].sel(scenario=DRUG).sum(["location", "year", "sex", "age_group"])
        for each in alone.values()
    ).values
    found = row(pd.read_csv(folder / "summary.csv"), "Total", AVERTED)
    wanted = by_draw[0], by_draw[1:].mean(), *np.percentile(by_draw[1:], [2.5, 97.5])
    assert tuple(found[FIGURES]) == pytest.approx(wanted)


def test_money_totals_are_ratios_of_sums_over_the_countries_with_prices(folder):
    own = [study.evaluate(SPEC, CHANGES, name).totals for name in THREE[:2]]
    cost, qalys, benefit = (
        sum(row(table, name, measure)["mean"] for table, name in zip(own, THREE, strict=False))
        for measure in ("net_cost", "qalys_gained", "net_benefit")
    )
    found = pd.read_csv(folder / "economics.csv")
    assert set(found.location) == {"Total", *THREE[:2]}
    assert row(found, "Total", "icer")["mean"] == pytest.approx(cost / qalys)
    frontier = pd.read_csv(folder / "economics_frontier.csv").set_index(["location", "strategy"])
    assert frontier.net_benefit["Total", DRUG] == pytest.approx(benefit)
    assert frontier.best["Total", DRUG if benefit > 0 else "baseline"]
    assert "costs and QALYs leave out Yemen" in text((folder / "report.html").read_text("utf-8"))


def test_the_page_gives_each_country_and_marks_rough_inputs(folder, alone):
    page = (folder / "report.html").read_text("utf-8")
    last = re.findall(r'<table class="countries">.*?</table>', page, re.DOTALL)[-1]
    rows = [
        [text(cell) for cell in re.findall(r"<t[hd][ >].*?</t[hd]>", each)]
        for each in re.findall(r"<tr>.*?</tr>", last.partition("<tbody>")[2])
    ]
    assert [each[0].rstrip(" ‡") for each in rows] == ["Côte d'Ivoire", "Qatar †", "Yemen"]
    yemen = alone["Yemen"].totals
    averted = row(yemen, "Yemen", AVERTED)["mean"]
    adults = row(yemen, "Yemen", "population", "baseline", "2025")["mean"]
    assert rows[2][1:3] == [number(averted), number(averted / adults * 100_000)]
    assert f"<title>Yemen: {number(averted / adults * 100_000)}</title>" in page
    assert "errors as shared" in page
    assert "Natural Earth" in page
    places = pd.read_csv(folder / "locations.csv")
    assert [*places.iso3, *places.region] == ["CIV", "QAT", "YEM", "Africa", "Asia", "Asia"]


def test_a_failed_country_is_named_and_is_all_that_a_second_run_solves(
    folder, tmp_path, monkeypatch
):
    solved, run = [], country.CountryTask.run

    def once_failing(task):
        solved.append(task.case.location)
        if solved == THREE[:2]:
            raise InputError("Its inputs are missing.")
        return run(task)

    monkeypatch.setattr(country.CountryTask, "run", once_failing)
    command = "evaluate", SPEC, *PLACES, *SHORT, "--out", tmp_path
    assert "The total lacks Qatar" in refusal(*command)
    assert "total lacks Qatar" in (tmp_path / "report.html").read_text("utf-8")
    assert set(study.summarize(tmp_path).totals.location) == {"Total", "Cote dIvoire", "Yemen"}
    assert "2 of 3 countries are already" in alzsim(*command)
    assert solved == [*THREE, "Qatar"]
    found, wanted = (pd.read_csv(each / "summary.csv")[FIGURES] for each in (tmp_path, folder))
    np.testing.assert_allclose(found, wanted, 1e-9, 1e-9)


@pytest.mark.slow
def test_workers_give_the_same_region_as_one_process(tmp_path):
    region = "run", SPEC, "--location", "northern america", *SHORT
    alzsim(*region, "--out", tmp_path / "here")
    alzsim(*region, "--out", tmp_path / "workers", "--workers", 2)
    here, workers = (pd.read_csv(tmp_path / x / "summary.csv") for x in ("here", "workers"))
    assert list(here.location.unique()) == [
        "Northern America",
        "Canada",
        "United States of America",
    ]
    pd.testing.assert_frame_equal(here, workers, rtol=1e-9)


def test_a_large_group_keeps_its_totals_by_year_and_by_age(monkeypatch):
    full = study.solve(SPEC, CHANGES, THREE)
    monkeypatch.setattr(groups, "MOST_DETAILED", 2)
    brief = study.solve(SPEC, CHANGES, THREE)
    np.testing.assert_allclose(brief.totals[FIGURES], full.totals[FIGURES], 1e-9, 1e-6)
    over_the_run = full.by_age_and_sex.query("event_year == 'all'")
    np.testing.assert_allclose(brief.by_age_and_sex[FIGURES], over_the_run[FIGURES], 1e-9, 1e-6)
    assert set(brief.draws.location) == {"Total"}
    assert list(brief.dataset.location) == ["Total", *THREE]


def test_a_new_price_solves_nothing_and_is_kept(folder, tmp_path, monkeypatch):
    out = shutil.copytree(folder, tmp_path / "copy")
    (out / "countries" / "mine.npz").write_text("mine")
    monkeypatch.setattr(country.CountryTask, "run", None)
    alzsim("evaluate", out, "--set", "economics.costs.drug_month=0")
    alzsim("report", out)
    assert row(pd.read_csv(out / "economics.csv"), "Total", "drug_cost")["mean"] == 0
    assert row(study.evaluate(out).totals, "Total", "drug_cost")["mean"] > 0
    assert len(list((out / "countries").iterdir())) == len(THREE) + 1


@pytest.mark.parametrize(
    "prices",
    [
        {"economics.perspective": "payer", "economics.threshold": 40_000},
        {"economics.discount.costs": 0.06, "economics.discount.health": 0.015},
    ],
)
def test_a_repriced_country_has_the_tables_of_its_own_evaluation(folder, prices):
    found, own = study.evaluate(folder, prices), study.evaluate(SPEC, CHANGES | prices, "Qatar")
    for name in ("totals", "by_age", "by_sex", "budget", "budget_counts"):
        assert_same(of("Qatar", getattr(found, name)), getattr(own, name))


def test_strategies_with_their_own_draws_leave_the_health_figures_alone(folder, tmp_path):
    out, strategies = shutil.copytree(folder, tmp_path / "copy"), tmp_path / "strategies.yaml"
    strategies.write_text("input_draws: [1, 3]\nbranches: [{testing: {sensitivity: [0.6, 0.9]}}]")
    assert "only 2 draws" in alzsim("evaluate", out, "--strategies", strategies)
    assert_same(*(pd.read_csv(each / "summary.csv") for each in (out, folder)))
    own = study.evaluate(SPEC, CHANGES, "Qatar", strategies=strategies)
    assert_same(of("Qatar", pd.read_csv(out / "economics_draws.csv")), own.draws)


def test_ranges_and_samples_are_summed_over_each_countrys_own(tmp_path):
    """The relative range multiplies each country's own price, and the other stands for all."""
    ranges = tmp_path / "ranges.yaml"
    ranges.write_text(
        "treatment.hazard_ratio: [0.3, 0.7]\n"
        "economics.costs.drug_month: [10, 900]\n"
        "economics.costs.social: {interval: [0.5, 2], relative: true}\n"
    )
    out = tmp_path / "out"
    alzsim("evaluate", SPEC, *PLACES, *SHORT, "--ranges", ranges, "--samples", 8, "--out", out)
    own = [study.evaluate(SPEC, CHANGES, x, ranges=ranges, samples=8) for x in THREE[:2]]

    def written(name, place="Total"):
        return of(place, pd.read_csv(out / f"economics_{name}.csv"))

    for name in ("draws", "samples", "information", "acceptability"):
        assert_same(written(name, "Qatar"), getattr(own[1], name))
    figures = ["costs", "qalys"]
    np.testing.assert_allclose(written("draws")[figures], sum(x.draws[figures] for x in own))
    tornadoes = [x.tornado for x in own] + [written("tornado")]
    *parts, whole = (x.sort_values("key", kind="stable").net_benefit.to_numpy() for x in tornadoes)
    np.testing.assert_allclose(whole, sum(parts))

    thresholds = [x.appraisals[0].leader.valuation.prices.threshold for x in own]
    benefit = sum(at * x.draws.qalys - x.draws.costs for at, x in zip(thresholds, own, strict=True))
    benefit = benefit.to_numpy().reshape(-1, 8)
    evpi = benefit.max(axis=0).mean() - benefit.mean(axis=1).max()
    assert written("information").value[0] == pytest.approx(evpi)
    assert evpi > 0
    curve = written("acceptability").query("strategy == @DRUG")
    costs, qalys = (written("draws")[x].to_numpy().reshape(-1, 8) for x in figures)
    chances = [((at * qalys - costs).argmax(axis=0) == 2).mean() for at in curve.threshold]
    assert curve.chance_of_being_best.tolist() == chances
    assert chances[0] < chances[-1]
    page = text((out / "report.html").read_text("utf-8"))
    assert f"worth its cost in {(benefit[-1] > 0).mean():.0%} of 8 samples" in page
    for words in ("What matters most", "Acceptability curves", "the same value in every country"):
        assert words in page
    assert "3 of 3 countries are already" in alzsim("evaluate", out)


def test_the_seed_of_the_samples_is_not_called_idle():
    seeded, ranges = CHANGES | {"randomness.random_seed": 3}, {"economics.costs.pet": [1, 9]}
    for samples in (None, 2):
        found = study.evaluate(SPEC, seeded, THREE[1:], [0], ranges=ranges, samples=samples)
        assert any("random_seed has no effect" in x for x in found.notices) == (not samples)


def test_a_warning_about_prices_survives_a_country_that_has_none():
    found = study.evaluate(SPECS / "risk_reduction.yaml", CHANGES, THREE[1:], draws=[0])
    assert "free_risk_reduction" in {notice.kind for notice in found.notices}


def test_results_that_are_outdated_stay_until_a_new_one_has_come(folder, tmp_path, monkeypatch):
    out = shutil.copytree(folder, tmp_path / "copy")
    monkeypatch.setattr(groups, "MOST_DETAILED", 2)

    def failing(task):
        raise InputError("Its inputs are missing.")

    with monkeypatch.context() as broken:
        broken.setattr(country.CountryTask, "run", failing)
        assert "No country could be solved" in refusal("report", out)
    assert study.summarize(out).totals.location.nunique() == 1 + len(THREE)
    assert "solved again" in alzsim("report", out)
    assert len(list((out / "countries").iterdir())) == len(THREE)
    assert set(study.summarize(out).by_age_and_sex.event_year) == {"all"}
    assert (out / "economics.csv").exists()
    assert (out / "summary.csv").samefile(out / "summary_equations.csv")
    assert not (folder / "summary.csv").samefile(folder / "summary_equations.csv")


def test_a_question_that_got_no_answer_is_not_kept(folder, tmp_path, monkeypatch):
    out = shutil.copytree(folder, tmp_path / "copy")
    before = snapshot(out)

    def interrupted(task):
        raise KeyboardInterrupt

    monkeypatch.setattr(country.CountryTask, "run", interrupted)
    with pytest.raises(click.Abort):
        main(["evaluate", str(out), *setting("economics.follow_years=3")], standalone_mode=False)
    assert snapshot(out) == before


def test_a_country_with_damaged_arrays_is_solved_again(folder, tmp_path):
    """And the record may have been written on Windows."""
    out = shutil.copytree(folder, tmp_path / "copy")
    (out / "group.json").write_bytes((folder / "group.json").read_bytes().replace(b"\n", b"\r\n"))
    file = min((out / "countries").iterdir())
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 0xFF
    file.write_bytes(content)
    assert "lacks_countries" in {each.kind for each in study.summarize(out).notices}
    assert "2 of 3 countries are already" in alzsim("evaluate", out)
    assert_same(*(pd.read_csv(each / "summary.csv") for each in (out, folder)))


def test_a_countrys_own_artifact_is_named_and_its_results_outlast_it(tmp_path):
    spec = shutil.copytree(SPECS, tmp_path / "specs") / "forecast.yaml"
    quick, out = (*SHORT, *setting("artifact.draws=0")), tmp_path / "out"
    alzsim("build-artifact", spec, *quick, *PLACES[4:])
    alzsim("build-artifact", spec, *quick, *PLACES[2:4], *setting("artifact.alzheimers_share=0.3"))
    command = "evaluate", spec, *PLACES[2:], *quick, "--out", out
    assert "the inputs of Qatar follow an artifact" in alzsim(*command)
    before = snapshot(out)
    shutil.rmtree(tmp_path / "artifacts")
    for again in (command, ("report", out)):
        assert "results for Qatar from other inputs" in refusal(*again)
    assert snapshot(out) == before
    assert "follow an artifact" not in alzsim(*command, "--replace")


def test_a_folder_with_another_run_is_refused(folder):
    for more in ([*PLACES, "--set", "testing.sensitivity=0.7"], PLACES[:4], PLACES[:2]):
        assert "already holds" in refusal("run", SPEC, *more, *SHORT, "--out", folder)


def test_the_stated_settings_that_a_group_records_give_all_of_them():
    for path in set(SPECS.glob("*.yaml")) - set(SPECS.glob("*ranges.yaml")):
        settings = Specification.read(path).settings
        stated = json.dumps(settings.model_dump(mode="json", exclude_unset=True))
        assert parse_settings(json.loads(stated)).model_dump() == settings.model_dump()


def test_a_folder_outlasts_a_change_to_the_built_in_figures(folder, tmp_path, monkeypatch):
    out = shutil.copytree(folder, tmp_path / "copy")
    monkeypatch.setattr(builtin, "_digest", lambda part: "of a later release")
    assert "solved again" in alzsim("report", out)
    assert_same(*(pd.read_csv(each / "summary.csv") for each in (out, folder)))


def test_a_folder_is_kept_from_an_edit_to_its_specification_or_source_files(shared_data, tmp_path):
    rows = (shared_data / "gbd" / "gbd2021_united_kingdom_2021.csv").read_text()
    export, out = tmp_path / "gbd.csv", tmp_path / "out"
    export.write_text(rows + rows.partition("\n")[2].replace("United Kingdom", "Malta"))
    own = setting(f"artifact.gbd_results={export}", "artifact.draws=0")
    alzsim("run", SPEC, "--location", "GBR", "--location", "Malta", *SHORT, *own, "--out", out)
    spec = out / "model_specification.yaml"
    for file, change in ((export, ("0.0189", "0.0188")), (spec, ("year: 2040", "year: 2039"))):
        before = file.read_text()
        file.write_text(before.replace(*change))
        assert "already holds" in refusal("evaluate", out)
        file.write_text(before)
    assert "QALYs" in alzsim("evaluate", out)


def test_finished_results_take_only_prices(folder):
    """Else the costs would be of one test, and the health figures beside them of another."""
    assert "only keys under" in refusal("evaluate", folder, "--set", "testing.sensitivity=0.3")
    with pytest.raises(InputError, match="only keys under"):
        study.evaluate(folder, {"treatment.hazard_ratio": 0.9})


def test_a_group_and_one_country_replace_each_other(folder, tmp_path):
    out = shutil.copytree(folder, tmp_path / "copy")
    (out / "countries" / "mine.npz").write_text("mine")
    command = (
        "run",
        SPEC,
        *SHORT,
        "--set",
        "artifact.draws=0",
        "--method",
        "equations",
        "--out",
        out,
    )
    for places, held in ((PLACES[:2], THREE[:1]), (PLACES[2:], ["Total", *THREE[1:]])):
        assert "add --replace" in refusal(*command, *places)
        alzsim(*command, *places, "--replace")
        assert [*study.summarize(out).totals.location.unique()] == held
        assert len([*(out / "countries").iterdir()]) == len(held)
        assert not (out / "economics.csv").exists()


def test_readers_are_told_what_holds_in_each_country_apart(tmp_path):
    """At this price the drug is worth its cost by Norway's threshold, and not by India's."""
    changes = "artifact.draws=0", "symptomatic_treatment.starts_per_year=1000"
    changes += ("scenarios.donanemab.economics.costs.symptomatic_drug_year=5000",)
    places = "--location", "Norway", "--location", "India"
    drugs = SPECS / "licensed_drugs.yaml"
    alzsim("evaluate", drugs, *places, *SHORT, *setting(*changes), "--out", tmp_path)
    totals = pd.read_csv(tmp_path / "economics.csv")
    norway, india = (row(totals, x, "net_benefit", "donanemab")["mean"] for x in places[1::2])
    assert norway > 0 > india
    page = text((tmp_path / "report.html").read_text("utf-8"))
    assert "worth its cost in 1 of 2: Norway." in page
    assert "holds in each country, whatever its size" in page
    assert "keeps people waiting in India." in page


def test_a_later_or_damaged_record_is_refused(folder, tmp_path):
    record = json.loads((folder / "group.json").read_text())
    for change, words in (
        ({"format_version": 2}, "later release"),
        ({"countries": ["x"]}, "damaged"),
    ):
        (tmp_path / "group.json").write_text(json.dumps(record | change))
        assert words in refusal("report", tmp_path)


@pytest.mark.parametrize(
    ("command", "more", "words"),
    [
        ("run", ["--method", "simulation"], "solved by the equations"),
        ("run", setting("artifact.rates_from=Spain"), "artifact.rates_from is for one place"),
        ("run", ["--location", "England"], "takes only countries"),
        ("evaluate", setting("economics.currency=EUR"), "economics.costs.blood_test"),
    ],
)
def test_what_a_group_cannot_do_is_refused_before_any_work(command, more, words, tmp_path):
    out = tmp_path / "out"
    assert words in refusal(command, SPEC, "--location", "Oceania", *more, "--out", out)
    assert not out.exists()


def test_a_groups_artifacts_are_built(tmp_path):
    group = "--location", "Northern America"
    alzsim("build-artifact", SPECS / "model_spec.yaml", *group, *SHORT, "--out", tmp_path)
    assert {x.name for x in tmp_path.glob("*.hdf")} == {
        "canada.hdf",
        "united_states_of_america.hdf",
    }
