"""A report open in Chromium or Firefox, with real clicks and keys in both.

Playwright drives Chromium. It cannot drive the Firefox that systems ship, so that one is spoken to
in its own protocol, Marionette.
"""

import base64
import json
import os
import re
import shutil
import socket
import subprocess
import time
import zlib
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-sync",
    "--disable-quic",
]
SETTLED = """async () => {
    do await new Promise((resolve) => setTimeout(resolve, 15));
    while (document.querySelector("main").ariaBusy !== "false");
    return [...document.querySelectorAll(".fault")].map((fault) => fault.textContent);
}"""
PLACE = """([selector, text, across, down]) => {
    const all = [...document.querySelectorAll(selector)];
    const found = all.find((own) => text === null || own.textContent === text);
    found.scrollIntoView({ block: "center", inline: "nearest" });
    const { left, top, width, height } = found.getBoundingClientRect();
    return [Math.round(left + across * width), Math.round(top + down * height)];
}"""


class Tab:
    """Each action returns once the page has settled, and fails if that shows a fault."""

    def open(self, out, address="", width=1200):
        self.resize(width)
        self.goto("about:blank")
        self.goto(f"{(out / 'report.html').as_uri()}{address}")
        return self.settle()

    def settle(self):
        faults = self.run(SETTLED)
        assert not faults, faults
        assert self.run("() => document.documentElement.scrollWidth <= innerWidth"), "too wide"
        return self

    def visit(self, address):
        self.run("(address) => { location.hash = address; }", address)
        return self.settle()

    def address(self):
        return self.run("() => location.hash")

    def texts(self, selector):
        every = "(selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent)"
        return self.run(every, selector)

    def text(self, selector):
        (only,) = self.texts(selector)
        return only

    def rows(self, section):
        """Return the rows that a section's table shows."""
        titles = self.texts(f"{section} th")
        cells = iter(self.texts(f"{section} td"))
        return [
            dict(zip(titles, row, strict=True)) for row in zip(*[cells] * len(titles), strict=True)
        ]

    def click(self, selector, text=None, at=(0.5, 0.5)):
        point = self.run(PLACE, [selector, text, *at])
        self.drag(point, point)
        return self.settle()

    def search(self, query, enter=True):
        self.run("() => { const box = byId('search'); box.focus(); box.select(); }")
        self.keys(query + "\n" * enter)
        return self.settle()

    def choose(self, selector, value):
        change = """([selector, value]) => {
            const menu = Object.assign(document.querySelector(selector), { value });
            menu.dispatchEvent(new Event("change"));
        }"""
        self.run(change, [selector, value])
        return self.settle()

    def step(self, entries):
        """Go back or forward."""
        move = """(entries) => new Promise((resolve) => {
            addEventListener("hashchange", () => resolve(), { once: true });
            history.go(entries);
        })"""
        self.run(move, entries)
        return self.settle()


class Chromium(Tab):
    def __init__(self, page, downloads):
        self.page = page
        self.faults = []
        self.downloads = downloads
        page.on("console", lambda said: said.type == "error" and self.faults.append(said.text))
        page.on("pageerror", lambda error: self.faults.append(error))
        page.on("request", lambda own: own.url.startswith("http") and self.faults.append(own.url))
        self.goto = page.goto
        self.reload = page.reload
        self.run = page.evaluate
        self.keys = page.keyboard.type

    def settle(self):
        super().settle()
        assert not self.faults, self.faults
        return self

    def open(self, *arguments, **options):
        self.faults.clear()
        return super().open(*arguments, **options)

    def resize(self, width):
        self.page.set_viewport_size({"width": width, "height": 800})

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end)
        self.page.mouse.up()

    def download(self, selector, text=None):
        with self.page.expect_download() as download:
            self.click(selector, text)
        path = self.downloads / download.value.suggested_filename
        download.value.save_as(path)
        return path


class Firefox(Tab):
    def __init__(self, stream, downloads):
        self.stream = stream
        self.downloads = downloads
        self._receive()
        self._ask("NewSession")

    def _receive(self):
        length = b"".join(iter(lambda: self.stream.read(1) or pytest.fail("Firefox quit"), b":"))
        return json.loads(self.stream.read(int(length)))

    def _ask(self, command, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        *_, error, answer = self._receive()
        assert not error, error
        return answer.get("value")

    def goto(self, url):
        self._ask("Navigate", url=url)

    def reload(self):
        self._ask("Refresh")

    def run(self, function, argument=None):
        script = "return window.eval(arguments[0])(arguments[1]);"
        return self._ask("ExecuteScript", script=script, args=[f"({function})", argument])

    def resize(self, width):
        self._ask("SetWindowRect", width=width, height=900)

    def keys(self, text):
        keys = text.replace("\n", "\ue006")
        steps = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self._ask("PerformActions", actions=[{"type": "key", "id": "keys", "actions": steps}])

    def drag(self, start, end):
        steps = []
        for (x, y), kind in ((start, "pointerDown"), (end, "pointerUp")):
            steps += [{"type": "pointerMove", "x": x, "y": y}, {"type": kind, "button": 0}]
        self._ask("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": steps}])

    def download(self, selector, text=None):
        for old in self.downloads.iterdir():
            old.unlink()
        self.click(selector, text)
        return _once(lambda: (p for p in self.downloads.iterdir() if p.suffix != ".part"))


def _once(paths):
    """Wait for the first of some files to have contents."""
    for _ in range(1200):
        for path in paths():
            if path.stat().st_size:
                return path
        time.sleep(0.05)
    pytest.fail("Firefox wrote no file")


def _program(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"needs {names[0]}")


@contextmanager
def chromium(folder):
    path = _program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield Chromium(browser.new_page(), folder)
        browser.close()


@contextmanager
def firefox(folder):
    path = _program("firefox-esr", "firefox")
    downloads = folder / "downloads"
    downloads.mkdir()
    settings = {
        "marionette.port": 0,
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
        "browser.download.alwaysOpenPanel": False,
        "browser.download.viewableInternally.enabledTypes": "",
        "dom.ipc.processPrelaunch.enabled": False,
    }
    lines = (f'user_pref("{key}", {json.dumps(value)});\n' for key, value in settings.items())
    (folder / "user.js").write_text("".join(lines))
    command = [path, "--headless", "--marionette", "--no-remote", "--profile", folder]
    # With this, Firefox makes no connection but to this machine.
    offline = os.environ | {"HOME": str(folder), "MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}
    with subprocess.Popen(command, env=offline) as process:
        try:
            port = int(_once(lambda: folder.glob("MarionetteActivePort")).read_text())
            with socket.create_connection(("127.0.0.1", port), timeout=120) as connection:
                yield Firefox(connection.makefile("rwb"), downloads)
        finally:
            process.terminate()


def packed_numbers(out, table, column):
    """Read a column of numbers from the first block of one of a page's tables, with no browser."""
    page = (out / "report.html").read_text()
    shape = json.loads(re.search(r'"overview">(.*?)</script>', page)[1])["tables"][table]
    block = json.loads(re.search(rf'"{table}\.0">(.*?)</script>', page)[1])
    kind, *planes = zlib.decompress(base64.b64decode(block[column]))
    planes = np.reshape(planes, (-1, min(shape.values())))
    folded = 256 ** np.arange(len(planes)) @ planes
    values = np.where(folded % 2, -(folded + 1) // 2, folded // 2)
    return np.cumsum(values) if kind == 2 else values
