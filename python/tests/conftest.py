import signal
from pathlib import Path

import pytest

import saddle

# A job that a shell starts in the background ignores Ctrl-C, and the tests of it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def pulp_status():
    """PuLP 3 returns a status, and PuLP 4 an object that has one."""
    return lambda outcome: getattr(outcome, "status", outcome)


@pytest.fixture
def chairs():
    """Its optimum is 37, at (4, 5)."""
    return saddle.Model([3, 5], [[1, 2]], row_upper=14, upper=[4, 9], maximize=True)
