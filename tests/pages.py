"""Awkward names, and a way to open a page as a reader would."""

from contextlib import contextmanager

AWKWARD = (
    "<b>Kōwhai</b>",
    "`${1}`",
    "=1+1",
    "{{ 7*7 }} {% raw %}",
    "</script><img src=x onerror=alert(1)>",
    r"$\frac$ & co",
)


@contextmanager
def opened(browser, path):
    """The page with no network. It must give no error, and ask for no other file."""
    complaints = []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("dialog", complaints.append)
        page.on("request", lambda asked: asked.url == path.as_uri() or complaints.append(asked.url))
        page.goto(path.as_uri())
        yield page
    assert complaints == []
