"""A server in this process, and someone who fills in its forms without a browser."""

import argparse
import re
import threading
from contextlib import contextmanager
from html import unescape

import httpx

from ucp_opt.cli import serve
from ucp_opt.web.server import server_for


@contextmanager
def serving(*arguments):
    """Yields the site of `ucp-opt serve` with these arguments, on a free port of loopback."""
    parser = argparse.ArgumentParser()
    serve.configure(parser)
    with serve.listening(parser.parse_args([*map(str, arguments)])) as (site, listener):
        server = server_for(site.app(), site.address)
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield site
        finally:
            server.should_exit = True
            thread.join()


class Tab:
    """Holds one page, as a browser's tab does, and sends that page's form."""

    def __init__(self, url, page=""):
        self.url = url
        patient = httpx.Limits(keepalive_expiry=100)  # as a browser is
        self.client = httpx.Client(
            follow_redirects=True, trust_env=False, verify=False, timeout=600, limits=patient
        )
        self.load(page)

    def load(self, page=""):
        self.response = self.client.get(self.url + page)
        return self

    @property
    def html(self):
        return self.response.text

    @property
    def text(self):
        body = re.sub(r"<(style|script)>.*?</\1>|<[^>]*>", "", self.html, flags=re.DOTALL)
        return " ".join(unescape(body).split())

    @property
    def asks(self):
        return '<button name="answer"' in self.html

    def values(self, name):
        return [*map(unescape, re.findall(rf'name="{name}" value="([^"]*)"', self.html))]

    def form(self, **fields):
        return {"stamp": self.values("stamp")[0], **fields}

    def send(self, form, page=""):
        self.response = self.client.post(self.url + page, data=form)
        return self

    def press(self, **fields):
        return self.send(self.form(**fields))

    def finish(self, which=0):
        while self.asks:
            self.press(answer=self.values("answer")[which])
        return self
