from vivarium_alzheimers.mslt import life_table

changes = {"intervention.scenario": "bbbm_testing", "testing.specificity": 0.99}
table = life_table("model_specifications/model_spec.yaml", changes, draws=[1, 2])
print(table[table.measure == "false_positives"].groupby("input_draw").value.sum())
