from collections.abc import Iterator

import pytest

from browser import Browser


@pytest.fixture(scope="session")
def running_browser() -> Iterator[Browser]:
    with Browser() as browser:
        yield browser


@pytest.fixture
def browser(running_browser: Browser) -> Iterator[Browser]:
    """Any error in the page's console fails the test, a blocked request too."""
    yield running_browser
    running_browser.get("about:blank")
    assert running_browser.get_log("browser") == []
