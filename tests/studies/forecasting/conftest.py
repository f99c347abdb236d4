import pytest
import time_machine


@pytest.fixture(autouse=True)
def _early_in_2027():
    with time_machine.travel("2027-01-05 12:00"):
        yield
