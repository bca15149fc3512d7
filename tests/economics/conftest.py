import pytest

from vivarium_alzheimers.runner import jobs
from vivarium_alzheimers.solutions import store


@pytest.fixture
def solved(monkeypatch):
    """The draw of each solution that is made."""
    draws, solve = [], store.solve_draw

    def counting(case, inputs):
        draws.append(inputs.draw)
        return solve(case, inputs)

    for module in (store, jobs):
        monkeypatch.setattr(module, "solve_draw", counting)
    return draws
