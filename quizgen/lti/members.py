"""Which candidate each of the LMS's students is. Where that is not plain, the lecturer is asked."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass

from quizgen import limits
from quizgen.assessment.candidate import Candidate
from quizgen.files.database import Database
from quizgen.lti.registry import TABLES

_IN_COURSE = "http://purl.imsglobal.org/vocab/lis/v2/membership#"
_TEST_USER = "http://purl.imsglobal.org/vocab/lti/system/person#TestUser"
_VARIABLE = re.compile(r"\$[A-Za-z]+(\.\w+)+").fullmatch
"""Canvas sends a variable's own name, such as ``$Person.sourcedId``, where it has no value for it."""


@dataclass(frozen=True, slots=True)
class Member:
    user: str
    """The platform's own identifier, which never changes."""
    name: str
    email: str
    number: str
    """Their ID in the institution's records."""

    @classmethod
    def of(cls, user: object, details: Mapping[str, object], number: object) -> "Member":
        name, given, family, email = (
            _value(details.get(key)) for key in ("name", "given_name", "family_name", "email")
        )
        return cls(str(user), name or line(f"{given} {family}"), email, _value(number))

    def as_candidate(self) -> Candidate:
        usable = (text for text in (self.number, self.email) if 0 < len(text) <= limits.ID_LENGTH)
        return Candidate(next(usable, f"lms-{line(self.user)}"[: limits.ID_LENGTH]), self.name, self.email)


def line(value: object) -> str:
    """A platform's text, as one short line."""
    text = str(value) if isinstance(value, str | int) else ""
    return " ".join("".join(character if character.isprintable() else " " for character in text).split())[
        : limits.NAME_LENGTH
    ]


def _value(sent: object) -> str:
    return "" if _VARIABLE(text := line(sent)) else text


def previews(roles: object) -> bool:
    """Say whether the user is the made-up student as whom a teacher looks at the course."""
    return isinstance(roles, list) and _TEST_USER in roles


def teaches(roles: object) -> bool:
    return _has(roles, "Instructor")


def studies(roles: object) -> bool:
    return _has(roles, "Learner") and not teaches(roles) and not previews(roles)


def _has(roles: object, role: str) -> bool:
    """Only a role in this course counts. One in the institution says nothing about it."""
    return isinstance(roles, list) and (role in roles or _IN_COURSE + role in roles)


def match(
    strangers: Sequence[Member], known: Sequence[Candidate], taken: Iterable[str]
) -> dict[str, Candidate]:
    """The candidate, old or new, of each member about whom there is no doubt.

    Students can often edit their own ID number, so it never outweighs an email address that disagrees, and
    nobody gets a candidate whom somebody else has or claims.
    """
    spoken_for = set(taken)
    by_id: defaultdict[str, set[Candidate]] = defaultdict(set)
    for each in known:
        for key in filter(None, (each.id, each.email)):
            by_id[key.casefold()].add(each)
    free = [candidate for candidate in known if candidate.id not in spoken_for]
    free_names = {_words(candidate.name) for candidate in free}
    claims: dict[Member, set[Candidate]] = {}
    for member in strangers:
        keys = {key.casefold() for key in (member.number, member.email, member.as_candidate().id) if key}
        claims[member] = {candidate for key in keys for candidate in by_id[key]}
        # A namesake on the list, or an entry with no name, may be this very student.
        if not claims[member] and not (free and (not member.name or {_words(member.name), ()} & free_names)):
            claims[member] = {member.as_candidate()}
    claimed = Counter(candidate.id.casefold() for found in claims.values() for candidate in found)
    return {
        member.user: one
        for member, found in claims.items()
        for one in found
        if len(found) == claimed[one.id.casefold()] == 1 and one.id not in spoken_for and _agree(member, one)
    }


def _words(name: str) -> tuple[str, ...]:
    return tuple(sorted(name.casefold().replace(",", " ").split()))


def _agree(member: Member, candidate: Candidate) -> bool:
    if member.email and candidate.email:
        return member.email.casefold() == candidate.email.casefold()
    names = set(_words(member.name)), set(_words(candidate.name))
    return not all(names) or names[0] <= names[1] or names[1] <= names[0]


class Members:
    def __init__(self, database: Database) -> None:
        self._writing = database.writing
        self._run = database.using(TABLES).execute

    def candidates(self) -> dict[str, str]:
        """Return the candidate of each user who has one."""
        return dict(self._run("SELECT user, candidate FROM lti_members WHERE candidate IS NOT NULL"))

    def everyone(self) -> list[Member]:
        return self._members("1")

    def waiting(self) -> list[Member]:
        return self._members("candidate IS NULL")

    def note(self, members: Iterable[Member]) -> None:
        with self._writing():
            for member in members:
                self._run(
                    """INSERT INTO lti_members VALUES (?, ?, ?, ?, NULL) ON CONFLICT (user) DO UPDATE SET
                        name = excluded.name, email = excluded.email, number = excluded.number""",
                    astuple(member),
                )

    def left_out(self) -> set[str]:
        """Return the users whom the LMS lists as students, and the lecturer says are not."""
        return {user for (user,) in self._run("SELECT user FROM lti_left_out")}

    def choose(self, is_student: Mapping[str, bool]) -> None:
        with self._writing():
            for user, wanted in is_student.items():
                self._run("DELETE FROM lti_left_out WHERE user = ?", (user,))
                if not wanted:
                    self._run("INSERT INTO lti_left_out VALUES (?)", (user,))
                    self._run(
                        """DELETE FROM lti_members WHERE user = ? AND candidate IS NULL
                            AND user NOT IN (SELECT user FROM lti_marks)""",
                        (user,),
                    )

    def link(self, candidates: Mapping[str, str]) -> None:
        """Store which candidate each user is.

        Whoever was taken for one of these candidates before is nobody again.
        """
        with self._writing():
            for user, candidate in candidates.items():
                self._run("UPDATE lti_members SET candidate = NULL WHERE candidate = ?", (candidate,))
                self._run("UPDATE lti_members SET candidate = ? WHERE user = ?", (candidate, user))

    def _members(self, condition: str) -> list[Member]:
        query = f"SELECT user, name, email, number FROM lti_members WHERE {condition} ORDER BY name"
        return [Member(*row) for row in self._run(query)]
