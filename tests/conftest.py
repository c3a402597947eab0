from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("helpers", "plain_changes", "plain_histories")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Start with two lots that compile different kernels. Leave no long file for the end."""
    first = {"test_docs.py": 0, "cograph": 1, "pipeline": 2, "estimate": 3, "search": 4}
    here = Path(__file__).parent
    items.sort(key=lambda item: first.get(item.path.relative_to(here).parts[0], len(first)))


@pytest.fixture(scope="session")
def shared():
    """The optional folder of reference data and tools beside the checkout."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("no reference data beside the checkout")
    return folder


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The results of the example. Tests must not change them."""
    from helpers import INPUT, steps

    return steps(tmp_path_factory.mktemp("example"), **INPUT)
