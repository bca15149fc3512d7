"""Result folders with numbers chosen by hand."""

import json

import pandas as pd

from vivarium_alzheimers.settings.keypaths import merge
from vivarium_alzheimers.settings.parameters import Settings

CAUSE = "alzheimers_disease_and_other_dementias"
BBBM = "alzheimers_blood_based_biomarker_state"
DEMENTIA = "alzheimers_disease_state"
TREATING = "bbbm_testing_and_treatment"


def write_simulation(root, scenario, draw, seed, scale, values, life_table=None, **record):
    """`values` maps (table, sub-entity) to its value in 2025 for women of 65-69.

    Men of 70-74 have twice that in 2026. `life_table` maps its measures to values likewise.
    """
    changes = record.pop("changes", {})
    name = f"{scenario}-{draw}-{seed}-{len(list(root.glob('results/model_scale/*')))}"
    cells = [("Female", 65, 2025, 1), ("Male", 70, 2026, 2)]
    rows = {}
    for (table, sub_entity), value in values.items():
        rows.setdefault(table, []).extend(
            (sub_entity, sex, f"{age}_to_{age + 4}", year, float(value * times))
            for sex, age, year, times in cells
        )
    columns = ["sub_entity", "sex", "age_group", "event_year", "value"]
    tables = {table: pd.DataFrame(data, columns=columns) for table, data in rows.items()}
    job = {
        "input_data": {"input_draw_number": draw, "artifact_path": "gone.hdf"},
        "randomness": {"random_seed": seed},
        "intervention": {"scenario": scenario},
        "time": {"end": {"year": 2026}},
    }
    record = {
        "format_version": 1,
        "location": "Utopia",
        "artifact_sha256": "0" * 64,
        "configuration": merge(Settings().model_dump(mode="json"), merge(job, changes)),
        "build": None,
        "tables": list(tables),
        "notices": [],
        "versions": {},
    } | record
    tables["model_scale"] = pd.DataFrame({"value": [scale]})
    tables["run_record"] = pd.DataFrame({"record": [json.dumps(record)]})
    for table, frame in tables.items():
        (root / "results" / table).mkdir(parents=True, exist_ok=True)
        frame.to_parquet(root / "results" / table / f"{name}.parquet")

    manifest = root / "study.json"
    jobs = json.loads(manifest.read_text())["jobs"] if manifest.exists() else {}
    jobs[name] = {"life_table": name if life_table else None}
    manifest.write_text(json.dumps({"format_version": 1, "jobs": jobs}))
    if life_table:
        data = [
            (measure, age + 1, sex, year, float(value * times))
            for measure, value in life_table.items()
            for sex, age, year, times in cells
        ]
        (root / "life_table").mkdir(exist_ok=True)
        frame = pd.DataFrame(data, columns=["measure", "age", "sex", "event_year", "value"])
        frame.to_parquet(root / "life_table" / f"{name}.parquet")
    return name
