"""Every call that the server makes: for the platform's keys, its class list and its gradebook."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any, Final, cast

import requests
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.exception import LtiServiceException
from pylti1p3.grade import Grade
from pylti1p3.registration import Registration, TKeySet
from pylti1p3.service_connector import ServiceConnector, TServiceConnectorResponse

from quizgen import limits
from quizgen.lti.keys import Keys
from quizgen.lti.members import Member, line, studies
from quizgen.lti.outbox import Parcel
from quizgen.lti.platform import Platform, PlatformError

_SCORE: Final = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
_COLUMNS = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem.readonly"
_MEMBERS = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
_PATIENCE = 15
"""Seconds."""
_MOST_BYTES = 20_000_000
_MOST_PAGES = 2_000
_CANVAS_SUBMISSION = "https://canvas.instructure.com/lti/submission"


class _Fenced(requests.Session):
    """Reaches the registered platform and nothing else: no other host, no redirect and no proxy."""

    def __init__(self, platform: Platform) -> None:
        super().__init__()
        self._platform = platform
        self.trust_env = False
        self.verify = os.environ.get("REQUESTS_CA_BUNDLE") or True
        self.headers["User-Agent"] = "quizgen"

    def get_redirect_target(self, resp: requests.Response) -> None:
        return None

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        if not self._platform.owns(url := request.url or ""):
            raise PlatformError(
                f"The LMS pointed to {line(url)[:100]}, which is not the address that you registered, so it "
                "was not called. If it is the same LMS, register it as the LMS's other address."
            )
        options |= {"timeout": _PATIENCE, "stream": True}
        with super().send(request, **options) as response:
            if 300 <= response.status_code < 400:
                raise PlatformError(
                    "The LMS answered with a redirect, which is not followed. Check its address.",
                    general=True,
                )
            content = bytearray()
            for piece in response.iter_content(65_536):
                content += piece
                if len(content) > _MOST_BYTES:
                    raise PlatformError(f"The LMS's answer is over {_MOST_BYTES // 10**6} MB.")
            response._content = bytes(content)
        return response


class _Connector(ServiceConnector):
    def __init__(self, registration: Registration, session: requests.Session) -> None:
        super().__init__(registration, session)
        self._tokens: dict[str, tuple[str, float]] = {}

    def _get_cached_access_token(self, scope_key: str) -> str | None:
        token, expires = self._tokens.get(scope_key, ("", 0))
        return token if time.monotonic() < expires else None

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        self._tokens[scope_key] = access_token, time.monotonic() + float(expires_in) - 30

    def get_access_token(self, scopes: Sequence[str]) -> str:
        try:
            return super().get_access_token(scopes)
        except LtiServiceException as error:
            raise PlatformError(
                f"The LMS gave no access token (HTTP {error.response.status_code}). Check the client ID, "
                "that the LMS has this course's public key, and that the tool's services are switched on. "
                f"{_reason(error.response)}".strip(),
                general=True,
            ) from error

    def make_service_request(
        self, scopes: Sequence[str], url: str, **options: Any
    ) -> TServiceConnectorResponse:
        """A platform can end a token early, so a refused one is replaced once."""
        try:
            return super().make_service_request(scopes, url, **options)
        except LtiServiceException as error:
            if error.response.status_code != 401:
                raise
        self._tokens.clear()
        return super().make_service_request(scopes, url, **options)


class Caller:
    def __init__(self, platform: Platform, private_key: PrivateKeyTypes, public_key: str) -> None:
        self.platform = platform
        self.registration = (
            Registration()
            .set_issuer(platform.issuer)
            .set_client_id(platform.client_id)
            .set_auth_token_url(platform.token_url)
            .set_tool_private_key(cast(str, private_key))  # Text would be parsed again for each signature.
            .set_tool_public_key(public_key)
        )
        self._session = _Fenced(platform)
        self._connector = _Connector(self.registration, self._session)
        self.keys = Keys(self._fetch_keys)

    def _fetch_keys(self) -> TKeySet:
        with _explained():
            response = self._session.get(self.platform.keys_url)
            if not response.ok:
                raise LtiServiceException("", response)
            return {"keys": [key for key in response.json()["keys"] if key.get("kid")]}

    def students(self, url: str) -> list[Member]:
        found: dict[str, Member] = {}
        with _explained():
            for page in self._pages(
                _MEMBERS, url, "application/vnd.ims.lti-nrps.v2.membershipcontainer+json"
            ):
                for each in page["members"]:
                    if studies(each.get("roles")) and each.get("status", "Active") == "Active":
                        member = Member.of(each["user_id"], each, each.get("lis_person_sourcedid"))
                        found[member.user] = member
                if len(found) > limits.CANDIDATES:
                    raise PlatformError(f"The LMS lists over {limits.CANDIDATES:,} students.")
        return list(found.values())

    def columns(self, url: str) -> dict[str, str]:
        """The tool's columns in the gradebook, each with the assessment that it was made for, if it says."""
        with _explained():
            pages = self._pages(_COLUMNS, url, "application/vnd.ims.lis.v2.lineitemcontainer+json")
            return {
                str(line_item["id"]): str(line_item.get("resourceId") or "")
                for page in pages
                for line_item in page
            }

    def send(self, parcel: Parcel) -> None:
        grade = Grade().set_user_id(parcel.user).set_activity_progress("Completed")
        now = time.time()
        grade.set_timestamp(_stamp(now))
        # Canvas would take each score for a new attempt, and charge for lateness that the mark allows for.
        claims: dict[str, Any] = {_CANVAS_SUBMISSION: {"new_submission": False}}
        if parcel.submitted is not None:
            claims["submission"] = {"submittedAt": _stamp(min(parcel.submitted, now))}
        grade.set_extra_claims(claims)
        grade.set_score_maximum(parcel.out_of)
        if parcel.comment:
            grade.set_comment(parcel.comment)
        if parcel.mark is None:
            grade.set_grading_progress("PendingManual")
        else:
            grade.set_grading_progress("FullyGraded").set_score_given(parcel.mark)
        with _explained():
            service = AssignmentsGradesService(
                self._connector, {"scope": [_SCORE], "lineitem": parcel.column}
            )
            service.put_grade(grade)

    def _pages(self, scope: str, url: str, kind: str) -> Iterator[Any]:
        seen = {url}
        for page in self._connector.get_paginated_data([scope], url, accept=kind):
            yield page["body"]
            if page["next_page_url"] in seen or len(seen) > _MOST_PAGES:
                raise PlatformError("The LMS's list has no last page.")
            seen.add(page["next_page_url"] or "")


def _stamp(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")


def _reason(response: requests.Response) -> str:
    """Return the platform's own reason for a refusal as a sentence, which is empty if it gave none."""
    try:
        said = response.json()
        said = said.get("errors", said)
        said = said[0] if isinstance(said, list) else said
        words = line(said.get("message") or said.get("error_description") or said.get("error"))
    except (ValueError, LookupError, AttributeError):
        return ""
    return words and f"It said: “{words}”."


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except LtiServiceException as error:
        status = error.response.status_code
        cause = _reason(error.response) or _CAUSES.get(status, "")
        raise PlatformError(
            f"The LMS refused (HTTP {status}). {cause}".strip(),
            general=status in (401, 429) or status >= 500,
        ) from error
    except requests.exceptions.SSLError as error:
        raise PlatformError(
            "The LMS's certificate is not trusted. Name its authority's file in REQUESTS_CA_BUNDLE.",
            general=True,
        ) from error
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise PlatformError("The LMS's answer is not what LTI describes. Check its address.") from error
    except requests.RequestException as error:
        raise PlatformError("The LMS could not be reached.", general=True) from error


_CAUSES = {
    400: "It gave no reason. The student may have left the course.",
    401: "Check that the tool's services are switched on.",
    403: "Check that the tool's services are switched on.",
    404: "The activity may have been deleted.",
    409: "It holds a later mark. Check this server's clock.",
    422: "It gave no reason. The student may have left the course.",
}
