"""The lecturer's mail account. It has no password, which only a running ``Mailer`` ever holds."""

import json
import re
from contextlib import suppress
from dataclasses import asdict, dataclass
from ipaddress import ip_address

from quizgen.course.folder import save_setting, setting
from quizgen.errors import QuizgenError
from quizgen.files.database import Database

SECURITIES = {"starttls": "STARTTLS", "tls": "TLS", "none": "None, for a relay on this computer"}
USUAL_PORTS = {"starttls": 587, "tls": 465, "none": 25}
MOST_PER_MINUTE = 6000
_SETTING = "mail account"
_ATOM = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_LABEL = r"[A-Za-z0-9](?:[A-Za-z0-9-]*[A-Za-z0-9])?"
_ADDRESS = re.compile(rf"{_ATOM}(?:\.{_ATOM})*@{_LABEL}(?:\.{_LABEL})+")
_HOST = re.compile(rf"{_LABEL}(?:\.{_LABEL})*")
_LONGEST_ADDRESS = 254


@dataclass(frozen=True, slots=True)
class Account:
    name: str = ""
    address: str = ""
    """Messages come from it, and tests go to it."""
    host: str = ""
    """With none, mail can only be written as drafts."""
    port: int = USUAL_PORTS["starttls"]
    security: str = "starttls"
    user: str = ""
    """With none, the server is not asked to sign anybody in."""
    per_minute: int = 30

    @property
    def login(self) -> tuple[str, int, str, str]:
        """What a password was typed for. It is never offered to any other server or user."""
        return self.host, self.port, self.security, self.user


def is_address(text: str) -> bool:
    """Say whether a text is one plain address, which no mail program could read as anything else.

    >>> is_address("o'sample@example.org"), is_address("a@example.org, b@example.org")
    (True, False)
    """
    return len(text) <= _LONGEST_ADDRESS and "=?" not in text and bool(_ADDRESS.fullmatch(text))


def load_account(database: Database) -> Account:
    return Account(**json.loads(setting(database, _SETTING) or "{}"))


def save_account(database: Database, account: Account) -> None:
    if not is_address(account.address):
        raise QuizgenError("Give your own email address alone, such as lecturer@example.org.")
    if account.host:
        _check_server(account)
    save_setting(database, _SETTING, json.dumps(asdict(account)))


def _check_server(account: Account) -> None:
    is_local, is_host = account.host == "localhost", bool(_HOST.fullmatch(account.host))
    with suppress(ValueError):
        is_local, is_host = ip_address(account.host).is_loopback, True
    if not is_host or max(map(len, account.host.split("."))) > 63:
        raise QuizgenError(
            "Give the server’s name alone, such as smtp.example.org. Its port has its own box."
        )
    if account.security not in SECURITIES:
        raise QuizgenError("Choose STARTTLS or TLS.")
    if not 0 < account.port < 2**16:
        raise QuizgenError("The port is a whole number from 1 to 65535. Leave it empty for the usual one.")
    if account.security == "none" and (account.user or not is_local):
        raise QuizgenError(
            "Links, marks and passwords are never sent unencrypted. Choose STARTTLS or TLS, unless the "
            "server is on this computer and needs no user name."
        )
    if not 0 < account.per_minute <= MOST_PER_MINUTE:
        raise QuizgenError(f"Messages a minute is a whole number from 1 to {MOST_PER_MINUTE}.")
