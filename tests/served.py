"""`airshed app` in a process of its own, and ways to use it as a browser and a person would."""

import http.client
import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from types import SimpleNamespace
from urllib.parse import urlencode

import psutil

PATIENCE_S = 90


class Served:
    def __init__(self, root, **environment):
        self.root = root
        plain = {"DISPLAY": "", "WAYLAND_DISPLAY": "", "no_proxy": "127.0.0.1"}
        self.process = subprocess.Popen(
            [sys.executable, "-m", "airshed", "app", str(root), "--no-browser"],
            stdout=subprocess.PIPE,
            env=os.environ | plain | environment,
        )
        printed = self.process.stdout.readline().decode()
        found = re.search(r"(http://127\.0\.0\.1:(\d+))/\?token=(\S+)", printed)
        self.address, self.origin, self.port, self.token = (
            found[0],
            found[1],
            int(found[2]),
            found[3],
        )
        assert self.ask("GET", "/").status == 200

    def ask(self, method, path, body=None, token=True, **headers):
        cookie = {"Cookie": f"airshed-{self.port}={self.token}"} if token else {}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        try:
            connection.request(method, path, body, cookie | headers)
            reply = connection.getresponse()
            return SimpleNamespace(status=reply.status, headers=reply.headers, body=reply.read())
        finally:
            connection.close()

    def do(self, action, **values):
        reply = self.ask("POST", f"/do/{action}", json.dumps(values))
        return {"status": reply.status, **json.loads(reply.body)}

    def upload(self, name, content, **where):
        reply = self.ask("PUT", f"/upload?{urlencode({'name': name, **where})}", content)
        return {"status": reply.status, **json.loads(reply.body)}

    def family(self):
        """The processes that the server has started."""
        return psutil.Process(self.process.pid).children(recursive=True)

    def workers(self):
        return [child for child in self.family() if "spawn_main" in " ".join(child.cmdline())]

    def close(self):
        family = self.family() if self.process.poll() is None else []
        for process in [*family, self.process]:
            process.kill()
        self.process.communicate()


def until(condition):
    """Wait for something that another process is to bring about."""
    end = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return value


@contextmanager
def tab(browser, served, refusals=False, screen="", study=""):
    """A laptop's window. It must give no error, and may reach nothing but the server."""
    complaints = []

    def heard(message):
        if message.type == "error" and not (refusals and "status of 4" in message.text):
            complaints.append(message.text)

    def stray(route):
        complaints.append(route.request.url)
        route.abort()

    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(PATIENCE_S * 1000)
        context.route(re.compile(f"^(?!{re.escape(served.origin)}/)"), stray)
        page = context.new_page()
        page.on("console", heard)
        page.on("pageerror", complaints.append)
        page.on("dialog", complaints.append)
        query = urlencode({"token": served.token} | ({"study": study} if study else {}))
        page.goto(f"{served.origin}/{screen}?{query}")
        if screen:
            settled(page, screen)
        yield page
    assert complaints == []


def settled(page, screen):
    """Wait until the screen is showing and has nothing left to do."""
    page.wait_for_selector(f"body.{screen}[data-drawn]:not(.busy)")
