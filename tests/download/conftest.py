from datetime import UTC, datetime, timedelta

import pytest
import time_machine


@pytest.fixture
def clock():
    """A function that moves this process's clock on by so many days, from a Thursday morning."""
    with time_machine.travel(datetime(2024, 10, 10, 6, tzinfo=UTC)) as traveller:
        yield lambda days: traveller.shift(timedelta(days))
