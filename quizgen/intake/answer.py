"""One answer, from whatever source."""

from quizgen.items.typed_text import is_blank
from quizgen.records import record


@record(slots=False)
class Answer:
    """What a candidate gave for one item."""

    typed: str = ""
    doubt: str = ""
    """Why a person must choose between answers."""
    read_as: str = ""
    """How a person has said that it reads."""
    working: tuple[str, ...] = ()
    """The names of the uploads or scanned pages that go with it."""
    handwriting: tuple[str, ...] = ()
    """The names of the scanned crops that it was read from."""
    unseen: bool = False
    """It is on an answer sheet that no person has looked at, so it cannot lose marks yet."""

    @property
    def given(self) -> bool:
        return bool(self.doubt or self.working or self.handwriting) or not is_blank(self.typed)
