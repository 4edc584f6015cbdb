"""For the tests that must see the whole of a page."""


def unveil(page):
    """Press every veil's "Show me", so that nothing waits for a prediction."""
    page.locator(".veil-notice button").evaluate_all("all => all.forEach(one => one.click())")
    assert page.locator(".veiled[hidden]").count() == 0
