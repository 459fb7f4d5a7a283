import pytest


@pytest.fixture(autouse=True)
def pyplot():
    """Draw without a display, and leave no figure open."""
    pytest.importorskip("matplotlib").use("Agg")
    from matplotlib import pyplot

    yield pyplot
    pyplot.close("all")
