"""Running the application on waitress."""

import gc
import json
import logging
import signal
import socket
import sys
import time
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from flask import Flask
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import TcpWSGIServer
from waitress.task import ErrorTask
from waitress.utilities import Error

from quizgen.errors import QuizgenError
from quizgen.limits import TOO_LARGE
from quizgen.web.app import POST_BYTES

_NO_ROOM = "The server could not store what was sent, and its disk may be full. Nothing was saved. Try again."
_CROWDED = 0.8
"""The share of the limit on connections at which idle ones are closed early. A browser opens another."""
_IDLE_SECONDS = 1
_CLOSING_SECONDS = 10


class _NoRoom(Error):
    code, reason = 507, "Insufficient Storage"


class _Parser(HTTPRequestParser):
    def received(self, data: bytes) -> int:
        """Refuse a long post that cannot be spooled to the disk. Waitress would drop the connection."""
        try:
            return super().received(data)
        except OSError as error:
            logging.getLogger(__name__).error("A post could not be stored: %s", error)
            self.error, self.completed = _NoRoom(""), True
            return len(data)

    def close(self) -> None:
        # The spool's last bytes cannot be written either.
        with suppress(OSError):
            super().close()


class _Refusal(ErrorTask):
    """Words the refusal of a post that cannot be read, and so never reaches the application."""

    request: Any

    def execute(self) -> None:
        error = self.request.error
        if not (words := {413: TOO_LARGE, 507: _NO_ROOM}.get(error.code)):
            super().execute()
            return
        kind = "text/plain"
        if self.request.headers.get("ACCEPT") == "application/json":
            kind, words = "application/json", json.dumps({"error": words})
        self.status = f"{error.code} {error.reason}"
        self.response_headers = [("Content-Type", f"{kind}; charset=utf-8"), ("Connection", "close")]
        self.close_on_finish, self.content_length = True, len(words.encode())
        self.write(words.encode())


class _Channel(HTTPChannel):
    error_task_class, parser_class = _Refusal, _Parser

    def writable(self) -> bool:
        """Wait for a thread that is sending. Waitress would spin meanwhile, and starve that very thread."""
        if not self.total_outbufs_len:
            return self.will_close or self.close_when_flushed
        with self.outbuf_lock:
            return super().writable()


class _Server(TcpWSGIServer):
    channel_class = _Channel
    active_channels: Any

    def maintenance(self, now: Any) -> None:
        """Close the connections that have timed out and, when few more can be taken, all that are idle."""
        super().maintenance(now)
        if len(self.active_channels) < _CROWDED * self.adj.connection_limit:
            return
        for channel in self.active_channels.values():
            is_busy = channel.requests or channel.request or channel.total_outbufs_len
            if not is_busy and channel.last_activity < now - _IDLE_SECONDS:
                channel.will_close = True


def stop_on_signals() -> None:
    """Have ``kill``, and closing the terminal, stop the server as Ctrl-C does."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform == "win32":
        _stop_with_console()
    # Under nohup it is ignored, and stays so.
    elif signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, _hang_up)


def _hang_up(number: int, _frame: object) -> None:
    # Both the shell and the system send it, and the second must not cut the stopping short.
    signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


if sys.platform == "win32":
    import ctypes

    @ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)
    def _on_console_event(event: int) -> bool:
        """Stop for any event but Ctrl-C, which Python has. Windows ends the process when this returns."""
        if event == signal.CTRL_C_EVENT:
            return False
        signal.raise_signal(signal.SIGTERM)
        time.sleep(_CLOSING_SECONDS)
        return False

    def _stop_with_console() -> None:
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_on_console_event, True)


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise QuizgenError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another port with --port, stop the "
            "program that is using this one, or check --host."
        ) from error


def local_address(host: str, listener: socket.socket) -> str:
    """Where this machine reaches the server."""
    name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    return f"http://{name}:{listener.getsockname()[1]}"


def shorten_collections() -> None:
    """Set up the garbage collector, which stalls every request while it runs, for short pauses."""
    # What has been loaded is many small objects that stay, so it need never be looked through.
    gc.freeze()
    # A pause takes about a millisecond for each thousand objects. So new objects are looked through in
    # small batches, and those that last, such as the caches, only after about two million more.
    gc.set_threshold(5_000, 2, 100)


def run(app: Flask, listener: socket.socket, url: str) -> None:
    """Serve until Ctrl-C. ``url`` is the public address, if a proxy stands in front."""
    # A queue of requests is what the start of an exam looks like, and is no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # A save gives up the interpreter at each query. While another thread marks the class it would wait
    # the usual 5 ms to get it back every time, with every other save queued behind it.
    sys.setswitchinterval(0.001)
    shorten_collections()
    public = urlsplit(url)
    server = _Server(
        app,
        _sock=listener,
        sockinfo=(listener.family, listener.type, listener.proto, listener.getsockname()),
        bind_socket=False,
        # Most of them wait for the disk or for their turn.
        threads=16,
        connection_limit=_most_connections(),
        asyncore_use_poll=True,
        # Every read costs a look at each open connection, so a photo is read in a few large pieces.
        recv_bytes=256 * 1024,
        channel_timeout=30,
        cleanup_interval=1,
        max_request_body_size=POST_BYTES,
        url_scheme=public.scheme or "http",
        url_prefix=public.path,
        ident="quizgen",
    )
    server.run()


def _most_connections() -> int:
    """Return how many connections to allow, raising the limit on open files if need be.

    Every browser keeps a connection open, and a class has more than waitress's usual hundred.
    """
    if sys.platform == "win32":
        return 500
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < 4096:
        soft = 4096 if hard == resource.RLIM_INFINITY else min(4096, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
    # A connection can also hold a file for a long request and another for a long response.
    return soft // 3 if 0 <= soft < 4096 else 1300
