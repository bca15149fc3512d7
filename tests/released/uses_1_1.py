"""What users of release 1.1.0 did, through its public interface alone.

`release_1_1/` holds that release's specifications, artifact and manual's examples. Never edit them.
Each use runs in a copy of that folder, and returns its tables by name.
"""

import runpy
import shlex
import shutil
from functools import partial
from pathlib import Path

import pandas as pd
import yaml

from tests.commands import alzsim, finish, start
from vivarium_alzheimers.study import evaluate, solve, summarize

FROZEN = Path(__file__).with_name("release_1_1")
SPECS = Path("model_specifications")
FORECAST = SPECS / "forecast.yaml"
#: Ten years and two draws. Costs are not discounted, so the year of a bill moves no total.
SHORT = {
    "time": {"end": {"year": 2034}},
    "population": {"population_size": 1500},
    "artifact": {"draws": 2},
    "economics": {"discount": {"costs": 0}, "follow_years": 4},
}
SUMMARY = ("totals", "by_age_and_sex", "draws")
VALUATION = ("totals", "by_age", "draws", "frontier")
UNCERTAINTY = ("tornado", "samples", "acceptability", "information")


def specification(name, valued=True):
    """A specification as it stood, over all its years, in draw 0."""
    path = SPECS / f"{name}.yaml"
    tables = _frames("solve", solve(path, draws=[0]), SUMMARY)
    if valued:
        tables |= _frames("discounted", evaluate(path, draws=[0]), VALUATION)
        plain = evaluate(path, {"economics.discount.costs": 0}, draws=[0])
        tables |= _frames("evaluate", plain, VALUATION)
    return tables


def decisions():
    _shorten()
    strategies = SPECS / "branches" / "strategies.yaml"
    compared = evaluate(
        FORECAST, {"testing.entrant_history": True}, None, [0], strategies=strategies
    )
    unsure = evaluate(SPECS / "model_spec.yaml", draws=[0], ranges=SPECS / "ranges.yaml", samples=4)
    return _frames("strategies", compared, VALUATION) | _frames("ranges", unsure, UNCERTAINTY)


def commands_for_one_country():
    _shorten()
    _command(f'run {FORECAST} --location Japan --out results/usa --set "testing.ages=[70, 80]"')
    _command("evaluate results/usa --set economics.costs.drug_month=400")
    names = runpy.run_path("examples/summarize.py")
    return _files("results/usa") | _frames("summarize", names["summary"], SUMMARY)


def commands_for_decisions():
    _shorten()
    options = "--strategies examples/ages.yaml --ranges examples/ranges.yaml --samples 4"
    _command(f"evaluate {FORECAST} --location Spain --out out {options} --workers 1")
    return _files("out")


def commands_for_a_study():
    _shorten()
    spec, treated = SPECS / "model_spec.yaml", "intervention.scenario=bbbm_testing_and_treatment"
    _command(f"build-artifact {spec} --location Sweden --out sweden.hdf")
    _command(f"prepare {FORECAST} --location Israel --location China --out study")
    _command(f"sweep {FORECAST} study/scenarios.yaml --out out --method equations --workers 1")
    _command(f"mslt {spec} --out table.csv --draws all --set {treated}")
    _command(f"expected {spec} --out expected.parquet --set {treated}")
    finish(start("simulate", "run", spec, "-i", "sweden.hdf", "-o", "one"))
    single = {
        "simulate": summarize(next(Path("one").rglob("model_specification.yaml")).parent).totals
    }
    alone = {"mslt": pd.read_csv("table.csv"), "expected": pd.read_parquet("expected.parquet")}
    return _files("out") | single | alone


def python_examples():
    _shorten()
    names = {x: runpy.run_path(f"examples/{x}.py") for x in ("readme", "life_table", "tutorial")}
    stepped = runpy.run_path("examples/stepping.py")["simulation"].get_results()
    return {
        "readme": names["readme"]["summary"].totals,
        "life_table": names["life_table"]["table"],
        "tutorial": pd.read_csv("value.csv"),
        "stepping": stepped["deaths"],
    }


def keys():
    """Every key that the manual listed, stated at the value that it gave."""
    _shorten()
    stated = _merged(_example("defaults")["configuration"], _example("prices"))
    del stated["input_data"], stated["artifact"]
    _edit("model_spec", {"configuration": _merged(stated, SHORT)})
    return _frames("evaluate", evaluate(SPECS / "model_spec.yaml", draws=[0]), VALUATION)


def slower_decline():
    _shorten()
    added = {"components": {"slower_decline": ["SlowerDecline()"]}}
    _edit("model_spec", added | {"configuration": _example("strata")})
    _command(f"run {SPECS / 'model_spec.yaml'} --out out --set slower_decline.hazard_ratio=0.5")
    return _files("out")


def whole_population():
    _shorten()
    _command(f"run {SPECS / 'whole_population.yaml'} --out out")
    _command("evaluate out")
    return _files("out")


def prevention():
    _shorten()
    _edit("whole_population", _example("prevention"))
    changes = '--set intervention.scenario=bbbm_testing --set "testing.coverage=[[2025, 0]]"'
    size = "--set population.population_size=10000"
    _command(f"run {SPECS / 'whole_population.yaml'} --out out {changes} {size}")
    return _files("out")


USES = {
    **{
        name: partial(specification, name)
        for name in ("model_spec", "calibrated", "ihme_2026", "forecast", "forecast_ihme_2026")
    },
    **{
        name: partial(specification, name, valued=False)
        for name in ("dementia_only", "stock_observers")
    },
    **{
        use.__name__: use
        for use in (
            *(decisions, commands_for_one_country, commands_for_decisions, commands_for_a_study),
            *(python_examples, keys, slower_decline, whole_population, prevention),
        )
    },
}


def copy_release(folder):
    shutil.copytree(FROZEN, folder, dirs_exist_ok=True)
    return folder


def _command(line):
    return alzsim(*shlex.split(line.replace("\\", "/")))


def _frames(prefix, result, names):
    assert all(isinstance(notice, str) for notice in result.notices)
    return {f"{prefix}.{name}": getattr(result, name) for name in names}


def _files(folder):
    """The summaries and valuations in a folder, one simulation's tables, and the other names."""
    folder = Path(folder)
    tables = {path.name: pd.read_csv(path) for path in folder.glob("*.csv")}
    tables |= {path.name: pd.read_parquet(path) for path in folder.glob("*.parquet")}
    for path in folder.glob("results/*"):
        tables[f"results.{path.name}"] = pd.read_parquet(path).drop(columns="artifact_path")
    stores = ("equations", "economics", ".lock")  # They only save work.
    names = [path.name for path in folder.iterdir() if path.name not in stores]
    names += [f"charts/{path.name}" for path in folder.glob("charts/index.csv")]
    if "results.run_record" in tables:
        tables["results.run_record"]["record"] = "differs by version"
    return tables | {"files": pd.DataFrame({"name": sorted(names)})}


def _example(name):
    return yaml.safe_load(Path("examples", f"{name}.yaml").read_text(encoding="utf-8"))


def _shorten():
    for path in SPECS.glob("*.yaml"):
        if path.stem != "ranges":
            _edit(path.stem, {"configuration": SHORT})


def _edit(name, changes):
    path = SPECS / f"{name}.yaml"
    content = _merged(yaml.safe_load(path.read_text(encoding="utf-8")), changes)
    path.write_text(yaml.safe_dump(content, sort_keys=False), encoding="utf-8")


def _merged(old, new):
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    return old | {key: _merged(old.get(key), value) for key, value in new.items()}
