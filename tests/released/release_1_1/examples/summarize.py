from vivarium_alzheimers.study import summarize

summary = summarize("results/usa", method="equations")
averted = summary.totals.query("measure == 'dalys_averted' and event_year == 'all'")
print(averted, summary.by_age_and_sex.head(), summary.notices)
