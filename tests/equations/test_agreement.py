"""Simulations against the equations. `make agreement` has many more, and larger."""

import pytest

from tests.equations.agreement import assert_agreement, compare
from tests.equations.random_settings import random_case
from tests.simulating import settings

pytestmark = pytest.mark.slow


def test_the_default_programme():
    assert_agreement(compare(settings(40_000, until=2064)))


@pytest.mark.parametrize("seed", range(3))
def test_random_settings(seed, tmp_path):
    assert_agreement(compare(random_case(seed, tmp_path, 30_000)))
