"""The LMS that the lecturer registered. LTI calls it the platform."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from ipaddress import ip_address

from quizgen.errors import QuizgenError

_ADDRESS = re.compile(
    r"(https?)://([a-z0-9.-]+|\[[0-9a-f:]+\])(?::([0-9]{1,5}))?(?:[/?][!-\[\]-~]*)?", re.ASCII | re.IGNORECASE
)
"""No user name, backslash or space: with those, two parsers can find different hosts in one address."""
_MOODLE_PATHS = {"login_url": "auth.php", "token_url": "token.php", "keys_url": "certs.php"}
_LONGEST = 500


class Refused(QuizgenError):
    """A launch that opens nothing. The message is for whoever made it."""

    title = "This could not be opened"


class Unconnected(Refused):
    """A teacher's first launch from a course, which asks to be connected."""

    title = "One more step"


class PlatformError(QuizgenError):
    """A call to the platform failed. ``general`` means that any other call would fail too, for now."""

    def __init__(self, message: str, *, general: bool = False) -> None:
        super().__init__(message)
        self.general = general


@dataclass(frozen=True, slots=True)
class Platform:
    address: str
    """Where its courses are."""
    client_id: str
    deployment_id: str
    issuer: str
    login_url: str
    token_url: str
    keys_url: str
    other_address: str = ""
    """A second name for ``address``. Canvas can have the institution's own, and one at instructure.com."""

    @property
    def addresses(self) -> list[str]:
        return [address for address in (self.address, self.other_address) if address]

    def owns(self, url: str) -> bool:
        own = (*self.addresses, self.login_url, self.token_url, self.keys_url)
        return origin(url) in map(origin, own)

    def unlike_moodle(self) -> dict[str, str]:
        """The entries that ``read_platform`` would not fill in by itself."""
        usual = {name: f"{self.address}/mod/lti/{page}" for name, page in _MOODLE_PATHS.items()}
        usual["issuer"] = self.address
        return {name: own for name in usual if (own := getattr(self, name)) != usual[name]}


def origin(url: str) -> str | None:
    """The scheme, host and port of a plain web address.

    >>> origin("HTTPS://lms.example/a?b"), origin("https://lms.example:1@other.example/")
    ('https://lms.example:443', None)
    """
    if not (found := _ADDRESS.fullmatch(url)):
        return None
    scheme = found[1].lower()
    return f"{scheme}://{found[2].lower()}:{int(found[3] or (443 if scheme == 'https' else 80))}"


def read_platform(typed: Mapping[str, str]) -> Platform:
    """What the lecturer typed, checked. An address that is left blank is Moodle's."""
    given = {name: typed.get(name, "").strip() for name in Platform.__dataclass_fields__}
    address = given["address"] = _secure(given["address"], "the LMS").rstrip("/")
    if other := given["other_address"]:
        given["other_address"] = _secure(other, "the LMS").rstrip("/")
    for name, words in (("client_id", "client ID"), ("deployment_id", "deployment ID")):
        if not given[name]:
            raise QuizgenError(
                f"The {words} is missing. The LMS shows it once the tool has been added there."
            )
    if max(map(len, given.values())) > _LONGEST:
        raise QuizgenError(f"One entry has over {_LONGEST} characters. Copy it from the LMS again.")
    for name, page in _MOODLE_PATHS.items():
        given[name] = _secure(
            given[name] or f"{address}/mod/lti/{page}", f"the {name.removesuffix('_url')} page"
        )
    return Platform(**given | {"issuer": given["issuer"] or address})


def _secure(url: str, what: str) -> str:
    if not (found := _ADDRESS.fullmatch(url)) or int(found[3] or 0) > 65535:
        raise QuizgenError(
            f"'{url[:100]}' is not the address of {what}. Give it whole, as in https://lms.example.org."
        )
    if found[1].lower() == "http" and not _is_this_machine(found[2]):
        raise QuizgenError(f"'{url[:100]}' would carry marks unencrypted. Start it with https://.")
    return url


def _is_this_machine(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"
