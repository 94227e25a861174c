import pytest
from playwright.sync_api import expect

from tests.live import NoChromiumError, chromium

PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)


def _start_with_a_seed(route):
    """One click draws a random seed, and a journey should be the same every time."""
    body = route.request.post_data_json
    route.continue_(post_data=body | {"seed": 1 if body["seed"] is None else body["seed"]})


# Playwright's event loop must be gone before other tests use Django's database.
@pytest.fixture(scope="module")
def browser():
    try:
        with chromium() as launched:
            yield launched
    except NoChromiumError as missing:
        pytest.skip(str(missing))


@pytest.fixture
def new_page(browser, server):
    """Opens pages that are new guests, and fails the test if a script throws or is blocked."""
    contexts, thrown = [], []

    def note_violation(message):
        if "Content Security Policy" in message.text:
            thrown.append(message.text)

    def open_page(url=server.url, **options):
        options = {"viewport": {"width": 1200, "height": 800}, **options}
        contexts.append(browser.new_context(base_url=url, **options))
        contexts[-1].set_default_timeout(PATIENCE_MS)
        contexts[-1].route("**/api/runs", _start_with_a_seed)
        contexts[-1].on("weberror", lambda error: thrown.append(error.error))
        contexts[-1].on("console", note_violation)
        return contexts[-1].new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert thrown == []


@pytest.fixture
def page(new_page):
    return new_page()
