import pytest

from vivarium_alzheimers.solutions import code, solution, store


@pytest.fixture
def solves(monkeypatch):
    """The draw and follow-up of each call of the equations, from an empty memory."""
    calls, real = [], solution.solve_scenarios

    def counted(inputs, settings, scenarios, follow_years):
        calls.append((inputs.draw, follow_years))
        return real(inputs, settings, scenarios, follow_years)

    monkeypatch.setattr(solution, "solve_scenarios", counted)
    store.IN_MEMORY._kept.clear()
    return calls


@pytest.fixture
def use_code(monkeypatch):
    """Stands in for an edit to the model: version `n` multiplies every table by `n`."""
    real = solution.result_arrays

    def use(version):
        def scaled(*arguments):
            return {table: values * version for table, values in real(*arguments).items()}

        monkeypatch.setattr(code, "_of_folder", lambda name: f"version {version}")
        monkeypatch.setattr(solution, "result_arrays", scaled)

    return use
