import matplotlib.pyplot as plt
import pandas as pd

from vivarium_alzheimers.study import evaluate, solve

changes = {"testing.ages": [70, 80]}
sets = {"Research notes": "forecast.yaml", "IHME, later": "forecast_ihme_2026.yaml"}
treated = "scenario == 'bbbm_testing_and_treatment'"
figure, axes = plt.subplots(layout="constrained")
parts = {}
for name, file in sets.items():
    arguments = f"model_specifications/{file}", changes, "Japan"
    values = evaluate(*arguments).totals.query(f"{treated} and event_year == 'all'")
    wanted = ["qalys_gained", "net_cost", "icer", "break_even_course_price"]
    parts[name] = values.set_index("measure").loc[wanted, ["mean", "lower", "upper"]]

    counts = solve(*arguments).totals.query(f"{treated} and event_year != 'all'")
    averted = counts[counts.measure == "dementia_person_years_averted"]
    years = averted.event_year.astype(str).astype(int)
    axes.plot(years, averted["mean"], label=name)
    axes.fill_between(years, averted.lower, averted.upper, alpha=0.2)

axes.set(xlabel="Year", ylabel="Years with dementia averted", title="Japan, testing at 70-79")
axes.legend()
figure.savefig("averted.svg")
table = pd.concat(parts, names=["assumptions"])
table.to_csv("value.csv")
