"""The log of a server and its worker: dated warnings and errors on standard error, with no secret in them.

A student's link is their key, and libraries log the address of a request that fails. So secrets are taken out
of each finished entry, traceback and all, and no caller has to remember to.
"""

import logging
import re
import sys
import threading
import time

_SECRETS = re.compile(
    r"""
      (?: (?<=/s/) | (?<=/sign-in/) ) [\w.-]+              # a link, even one that was cut short
    | (?<=/exam/) [0-9a-f]{8,}                             # the same, for a lone exam
    | [0-9a-f]{32,}                                        # tokens, secrets and seeds
    | \beyJ[\w.-]+                                         # an LTI message or access token
    | (?<=://) [^\s/@]+ (?=@)                              # a user and password in an address
    | (?P<label> \bBearer\s+ | (?:password|secret|token) ['"]? (?: = | (?<=['"])[:,]\s* ) )
      (?: "[^"\n]*" | '[^'\n]*' | [^\s&;]+ )
    """,
    re.VERBOSE | re.IGNORECASE,
)
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def without_secrets(text: str) -> str:
    """Return the text with ``[secret]`` in place of each link, token or password.

    >>> without_secrets("GET /s/3f9a/practice?password=abc&page=2")
    'GET /s/[secret]/practice?password=[secret]&page=2'
    """
    return _SECRETS.sub(r"\g<label>[secret]", text)


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        """Indent an entry's later lines, so that text from a request cannot pass for an entry."""
        when = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))
        words = _CONTROLS.sub("?", without_secrets(super().format(record)))
        return f"{when} {record.levelname} {words}".replace("\n", "\n    ")


def start_log() -> None:
    """Send this process's warnings, errors and uncaught exceptions to the log."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
    logging.captureWarnings(True)
    log = logging.getLogger("quizgen")
    sys.excepthook = lambda _kind, error, _trace: log.critical("quizgen stopped.", exc_info=error)
    threading.excepthook = lambda stop: log.error("Work in the background stopped.", exc_info=stop.exc_value)
