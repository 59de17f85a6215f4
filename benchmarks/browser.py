"""A student's browser, as the server sees it: one connection, a cookie, and each request's time."""

import http.client
import re
import time
from collections import defaultdict
from collections.abc import Mapping
from urllib.parse import urljoin

_BOUNDARY = "benchmark-boundary"
_TOKEN = "0" * 32
ASSETS = "stylesheets and scripts"
_LINKED = re.compile(r'(?:<link [^>]*href|<script [^>]*src)="([^"]+)"|^import .*"(\./[^"]+)";', re.MULTILINE)


class Browser:
    def __init__(self, port: int) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        self.seconds: dict[str, list[float]] = defaultdict(list)
        """By the kind of request."""
        self._cookies = {"quizgen_form": _TOKEN}
        self._location = ""
        self._cached: set[str] = set()

    def page(self, kind: str, path: str) -> str:
        """With whatever it links to that the server has not let the browser keep."""
        text = self.ask(kind, path)
        sources, fetched = [(path, text)], set()
        for base, source in sources:
            for found in _LINKED.finditer(source):
                if (asset := urljoin(base, found[1] or found[2])) not in self._cached | fetched:
                    fetched.add(asset)
                    sources.append((asset, self.ask(ASSETS, asset)))
        return text

    def follow(self, path: str) -> str:
        """A page, wherever it is redirected to."""
        while True:
            text = self.ask("following links", path, status=None)
            if not self._location:
                return text
            path = urljoin(path, self._location)

    def ask(
        self,
        kind: str,
        path: str,
        fields: Mapping[str, str | bytes] | None = None,
        *,
        status: int | None = 200,
    ) -> str:
        """A post if there are ``fields``, in which bytes are a file. Any other ``status`` raises.

        With no ``status``, a page or a redirection will do.
        """
        headers = {"Cookie": "; ".join(f"{name}={value}" for name, value in self._cookies.items())}
        body = None
        if fields is not None:
            headers["Content-Type"] = f"multipart/form-data; boundary={_BOUNDARY}"
            body = _multipart({**fields, "form-token": _TOKEN})
        start = time.perf_counter()
        self.connection.request("GET" if body is None else "POST", path, body, headers)
        response = self.connection.getresponse()
        text = response.read().decode()
        self.seconds[kind].append(time.perf_counter() - start)
        if response.status not in ((status,) if status else (200, 302, 303, 308)):
            raise http.client.HTTPException(f"{kind}: status {response.status} from {path}")
        self._location = response.getheader("Location", "")
        if cookie := re.match("([^=]+)=([^;]*)", response.getheader("Set-Cookie", "")):
            self._cookies[cookie[1]] = cookie[2]
        if re.search("max-age=[1-9]", response.getheader("Cache-Control", "")):
            self._cached.add(path)
        return text


def find(pattern: str, text: str) -> str:
    if not (found := re.search(pattern, text)):
        raise http.client.HTTPException(f"no {pattern} in the reply")
    return found[1]


def _multipart(fields: Mapping[str, str | bytes]) -> bytes:
    """A name can be repeated by adding ``#`` and anything to it."""
    parts = []
    for name, value in fields.items():
        head = f'--{_BOUNDARY}\r\nContent-Disposition: form-data; name="{name.partition("#")[0]}"'
        head += '; filename="photo.jpg"' if isinstance(value, bytes) else ""
        parts += [f"{head}\r\n\r\n".encode(), value if isinstance(value, bytes) else value.encode(), b"\r\n"]
    return b"".join([*parts, f"--{_BOUNDARY}--\r\n".encode()])
