from vivarium_alzheimers.study import solve

summary = solve("model_specifications/forecast.yaml", {"testing.ages": [70, 80]}, "Spain")
print(summary.totals.query("measure == 'dalys_averted' and event_year == 'all'"), summary.notices)
