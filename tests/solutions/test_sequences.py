"""Whatever was done in a folder before, its answers are those of a fresh folder."""

import random

import pandas as pd
import pytest

from tests.commands import SHORT, SPEC, alzsim, setting
from vivarium_alzheimers.solutions.store import IN_MEMORY

FEW = (*SHORT, *setting("artifact.draws=2", "economics.follow_years=2", "time.end.year=2028"))
#: The ranges' ends are strategies too, so each may be solved for the other first.
FILES = {
    "a.yaml": "branches: [{testing.sensitivity: [0.7, 0.8]}]",
    "b.yaml": "branches: [{testing.sensitivity: [0.8, 0.9]}]",
    "ranges.yaml": "testing.sensitivity: [0.7, 0.9]",
}
SETTINGS = [(), tuple(setting("testing.specificity=0.9"))]
QUESTIONS = [
    (),
    ("--set", "economics.follow_years=4"),
    ("--set", "economics.costs.drug_month=5"),
    ("--strategies", "a.yaml"),
    ("--strategies", "b.yaml"),
    ("--ranges", "ranges.yaml"),
    ("--ranges", "ranges.yaml", "--samples", "2"),
]


def tables(folder, pattern):
    return {path.name: pd.read_csv(path) for path in sorted(folder.glob(pattern))}


def assert_same(found, wanted):
    assert found.keys() == wanted.keys()
    for name in wanted:
        pd.testing.assert_frame_equal(found[name], wanted[name], rtol=1e-8, atol=1e-6, obj=name)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_a_folder_answers_as_a_fresh_one_does(seed, use_code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    dice, used, made = random.Random(seed), tmp_path / "used", {}

    def fresh(version, settings, question):
        if (version, settings, question) not in made:
            use_code(version)
            IN_MEMORY._kept.clear()
            folder = made[version, settings, question] = tmp_path / f"fresh_{len(made)}"
            command = ("run", "--method", "equations") if question is None else ("evaluate",)
            alzsim(*command, SPEC, "--out", folder, *FEW, *settings, *(question or ()))
        return made[version, settings, question]

    version = solved_by = 1
    settings, question = SETTINGS[0], None
    steps = ["edit the code", "damage", "report", "replace", *["evaluate"] * 4]
    for step in ["replace", *dice.sample(steps, len(steps)), "evaluate"]:
        version += step == "edit the code"
        use_code(version)
        if step == "replace":
            settings, question, solved_by = dice.choice(SETTINGS), None, version
            options = ("--method", "equations", "--replace", *FEW, *settings)
            printed = alzsim("run", SPEC, "--out", used, *options)
        elif step == "evaluate":
            question = dice.choice(QUESTIONS)
            printed = alzsim("evaluate", used, "--replace", *question)
        else:
            if step == "damage":
                dice.choice(sorted(used.glob("*/*.npz"))).write_text("half")
            printed = alzsim("report", used)
        wanted = fresh(version, settings, question)
        assert_same(tables(used, "[eb]*.csv"), tables(wanted, "[eb]*.csv"))
        if "solved by another version" in printed:
            assert question is None
            wanted = fresh(solved_by, settings, None)
        assert_same(tables(used, "summary*.csv"), tables(wanted, "summary*.csv"))
