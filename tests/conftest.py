import gc

import hypothesis
import matplotlib
import matplotlib.pyplot as plt
import pytest

import episim

matplotlib.use("Agg")
# At the default of 700, a worker keeps searching all the libraries and tests for garbage.
gc.set_threshold(50_000)

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def school():
    return episim.Network(episim.datasets.primary_school())


def pytest_collection_modifyitems(items):
    """Begin with the slowest file, or one worker would still be at it when the rest are done."""
    items.sort(key=lambda item: not item.nodeid.startswith("tests/released/test_lessons.py"))


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of tests' names: a zip holds the time, and the workers must agree on names."""
    return argname if isinstance(val, bytes) else None
