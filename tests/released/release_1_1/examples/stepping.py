from vivarium.engine import InteractiveContext

simulation = InteractiveContext(
    "model_specifications/model_spec.yaml",
    configuration={"intervention": {"scenario": "bbbm_testing_and_treatment"}},
    observe=True,
)
simulation.take_steps(20)
people = simulation.get_population(["is_alive", "age", "treatment"])
print(people[people.is_alive].groupby("treatment").age.describe())
print(simulation.get_results()["deaths"].groupby("event_year").value.sum())
