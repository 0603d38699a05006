from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from pavexl.short_run import tune_for_one_short_run
from pavexl.words.budget_word import use_budget_word

# As every command and click does. Collecting garbage took a fifth of the tests' time.
tune_for_one_short_run()

# Seeded and untimed, so that a run fails only because the code is wrong.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The outside reference data beside the checkout, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the outside reference data is not beside this checkout")
    return folder


@pytest.fixture(autouse=True)
def _usual_budget_word():
    yield
    use_budget_word("notified")
