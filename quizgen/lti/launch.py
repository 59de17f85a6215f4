"""The two steps of a launch: sending the browser to the platform, and checking what it brings back.

Nothing rests on a cookie, which a browser may withhold inside the LMS's frame. The state is signed and
dated, its nonce is derived from it, and the caller spends it once.
"""

import hmac
import math
import secrets
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, cast
from urllib.parse import urlencode

from pylti1p3.deep_link import DeepLink
from pylti1p3.deep_link_resource import DeepLinkResource
from pylti1p3.exception import LtiException
from pylti1p3.lineitem import LineItem
from pylti1p3.message_launch import MessageLaunch
from pylti1p3.registration import Registration

from quizgen.lti.calls import Caller
from quizgen.lti.course import Offer
from quizgen.lti.members import Member, line
from quizgen.lti.platform import Platform, Refused
from quizgen.lti.registry import Context

STATE_SECONDS = 600
_CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
_MEMBERS = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
_GRADEBOOK = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
_PICKING = "https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings"
_AGAIN = "Go back to the course, and open it again."
_CHECK = "The lecturer should check the registration, on the LMS page in quizgen."


@dataclass(frozen=True, slots=True)
class Launch:
    member: Member
    roles: object
    context: Context
    assessment: str
    column: str
    """Where marks for the link that was followed go."""
    picker: DeepLink | None
    """Set when a teacher is choosing what to place in the course."""
    return_url: str

    def placement(self, offer: Offer, launch_url: str) -> str:
        """The signed message that places ``offer`` in the LMS's course, with a column for its marks."""
        assert self.picker
        link = DeepLinkResource().set_url(launch_url).set_title(offer.title)
        link.set_custom_params({"assessment": offer.name})
        if offer.out_of:
            # Moodle refuses to save an activity whose maximum is not whole.
            column = LineItem().set_score_maximum(math.ceil(offer.out_of)).set_label(offer.title)
            link.set_lineitem(column.set_resource_id(offer.name))
        return self.picker.get_response_jwt([link])


def login_url(platform: Platform, secret: bytes, asked: Mapping[str, str], launch_url: str) -> str:
    """Where the platform signs the user in, and from where it posts the launch."""
    stranger = "This did not come from the LMS that the course is registered with"
    if not asked.get("login_hint"):
        raise Refused(f"{stranger}. {_AGAIN}")
    if asked.get("iss") != platform.issuer:
        raise Refused(f"{stranger}: its issuer is another. {_CHECK}")
    if asked.get("client_id", platform.client_id) != platform.client_id:
        raise Refused(f"{stranger}: its client ID is another. {_CHECK}")
    dated = f"{int(time.time())}.{secrets.token_hex(16)}"
    state = f"{dated}.{_signed(secret, 'state', dated)}"
    query = {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": platform.client_id,
        "redirect_uri": launch_url,
        "state": state,
        "nonce": _signed(secret, "nonce", state),
        **{name: asked[name] for name in ("login_hint", "lti_message_hint") if name in asked},
    }
    return f"{platform.login_url}{'&' if '?' in platform.login_url else '?'}{urlencode(query)}"


def checked_launch(caller: Caller, secret: bytes, posted: Mapping[str, str]) -> Launch:
    """A launch that the platform signed for this tool, in answer to a recent login."""
    state = posted.get("state", "")
    dated, _, signature = state.rpartition(".")
    if not (state.isascii() and hmac.compare_digest(signature, _signed(secret, "state", dated))):
        raise Refused(f"This launch did not start here. {_AGAIN}")
    if time.time() - int(dated.partition(".")[0]) > STATE_SECONDS:
        raise Refused(f"This launch has expired. {_AGAIN}")
    try:
        message = _Message(caller, posted, _signed(secret, "nonce", state)).validate()
        return _read(caller, message.get_launch_data())
    except (LtiException, ValueError, LookupError, TypeError, AttributeError) as error:
        raise Refused(
            f"This launch has expired, or is not one that the LMS signed for this course. {_AGAIN}"
        ) from error


def _signed(secret: bytes, purpose: str, text: str) -> str:
    return hmac.new(secret, f"{purpose} {text}".encode(), "sha256").hexdigest()


def _read(caller: Caller, body: Mapping[str, Any]) -> Launch:
    kind, course = body[f"{_CLAIM}message_type"], body[f"{_CLAIM}context"]
    member = Member.of(body["sub"], body, (body.get(f"{_CLAIM}lis") or {}).get("person_sourcedid"))
    members, gradebook = body.get(_MEMBERS) or {}, body.get(_GRADEBOOK) or {}
    picker, return_url = None, ""
    if kind == "LtiDeepLinkingRequest":
        picker = DeepLink(caller.registration, caller.platform.deployment_id, body[_PICKING])
        if not caller.platform.owns(return_url := body[_PICKING]["deep_link_return_url"]):
            raise Refused(
                f"The LMS asks for an answer at {line(return_url)[:100]}, which is not the registered one. "
                "If it is the same LMS, register it as the LMS's other address."
            )
    elif kind != "LtiResourceLinkRequest":
        raise LtiException(kind)
    context = Context(
        str(course["id"]),
        line(course.get("title") or course.get("label") or course["id"]),
        member.name,
        str(members.get("context_memberships_url") or ""),
        str(gradebook.get("lineitems") or ""),
    )
    assessment = str((body.get(f"{_CLAIM}custom") or {}).get("assessment") or "")
    column = str(gradebook.get("lineitem") or "")
    return Launch(member, body[f"{_CLAIM}roles"], context, assessment, column, picker, return_url)


class _Message(MessageLaunch[Any, Any, Any, Any]):
    """The library's checks of the token, without its cookies and sessions, and for one platform."""

    def __init__(self, caller: Caller, posted: Mapping[str, str], nonce: str) -> None:
        super().__init__(None, None, session_service=False, cookie_service=False)
        self._caller, self._posted, self._nonce = caller, posted, nonce
        # The state bounds a token's age, so a platform whose clock is a little ahead need not be refused.
        options = {"verify_aud": False, "verify_iat": False, "require": ["exp", "iat"]}
        self.set_jwt_verify_options(cast(Any, options))

    def _get_request_param(self, key: str) -> str:
        return self._posted.get(key, "")

    def validate_state(self) -> Self:
        return self

    def validate_nonce(self) -> Self:
        return self._expect(self._get_jwt_body().get("nonce") == self._nonce, "nonce")

    def validate_registration(self) -> Self:
        platform, body = self._caller.platform, cast(Mapping[str, Any], self._get_jwt_body())
        self._expect(self.get_iss() == platform.issuer, "issuer")
        self._expect(body["aud"] in (platform.client_id, [platform.client_id]), "audience")
        self._expect(body.get("azp", platform.client_id) == platform.client_id, "authorized party")
        self._expect(self._jwt["header"].get("alg") == "RS256", "algorithm")
        keys = self._caller.keys.including(self._jwt["header"].get("kid"))
        self._registration = Registration().set_key_set(keys)
        return self

    def validate_deployment(self) -> Self:
        """Refuse a launch from a deployment other than the registered one.

        The signature has been checked by now, so the ID that is shown is the platform's own.
        """
        sent, registered = self._get_deployment_id(), self._caller.platform.deployment_id
        if sent != registered:
            raise Refused(
                f"The LMS sent the deployment ID '{line(sent)}', but '{registered}' is registered. {_CHECK}"
            )
        return self

    def save_launch_data(self) -> Self:
        return self

    def _expect(self, holds: bool, what: str) -> Self:
        if not holds:
            raise LtiException(f"The {what} is not the registered one.")
        return self
