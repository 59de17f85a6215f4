"""What an import could not keep, and why a question was left out."""

from dataclasses import dataclass
from enum import Enum


class Reason(Enum):
    """Each code, with its wording. The braces take a ``Loss``'s values in order."""

    # The question is left out.
    UNSUPPORTED = "quizgen has no question of the type '{}'."
    NO_QUESTION = "It is a piece of text, and asks nothing."
    INCOMPLETE = "It lacks its {}. Complete it in the source, and import it again."
    DAMAGED = "It could not be read ({})."
    NO_RIGHT_ANSWER = "No answer earns full marks in the source. Mark one as right there."
    HIDDEN_KEY = (
        "An answer for fewer marks is listed before the right one and covers it, so nobody can earn full "
        "marks. List the right answer first."
    )
    BAD_NUMBER = "'{}' is not a number."
    COMMA = (
        "The comma in '{}' is a decimal mark on some Moodle sites, and is ignored on others. Say which "
        "decimal mark your site uses, and import it again."
    )
    BAD_FORMULA = "The formula '{}' cannot be read at '{}'."
    CARET = (
        "In '{}', Moodle does not take ^ for a power: it is exclusive-or, or is refused. Write pow(a, b) "
        "in the source, and export it again."
    )
    UNKNOWN_NAME = "A formula uses '{}', which the source does not define."
    UNKNOWN_FUNCTION = "A formula uses {}(), which cannot be translated."
    UNTRANSLATABLE = "It uses {}, which cannot be translated."
    TOO_LARGE = "It has too many {}."
    NO_VALUE = "A formula has no value when {}."
    NO_ROWS = "None of its stored rows can be used, since {}."
    CRITERION = "Its grading criterion '{}' cannot be stated box by box."
    KEY_FAILS = "The source's own model answer does not meet its grading criterion when {}."
    NO_SUCH_OPTION = "The gap {} names an option that the source does not have."
    NOTHING_TO_CHOOSE = "Each of its gaps offers only one word. Give their groups more words in the source."
    SAME_OPTIONS = "The option '{}' stands twice, for different marks."
    OTHER_KEY = "The translation gives {} where the source gives {}, when {}."
    DOES_NOT_RUN = "Its translation does not run: {}"

    # The question is imported.
    ROWS_DROPPED = "Stored rows were left out, since {}: {}."
    STORED_KEYS = "The formula '{}' is not used, since {}. Each row keeps the source's own answer."
    SHARED_VALUES = "The shared wildcard {} has the values of an earlier question, as it does in Moodle."
    NOT_SYNCHRONISED = "Its row is drawn by itself, and no longer in step with other questions."
    UNSHOWN = (
        "The value '{}' is used but never shown, as in the source, so it is hidden. Make sure that students "
        "can do without it."
    )
    ONE_WORD = "The gap {} offers only '{}', so that is printed, and the other gaps share its marks."
    OPTIONS_IN_TEXT = "An option is one line here, so these options stand in the text, in one order for all."
    OPTION_REPEATED = "The option '{}' stands more than once in the source, and once here."
    GAPS_IN_CODE = "A box cannot stand within code, so each gap there has a number, and its box follows."
    NOISE = "A key is zero but for rounding. 0 is right here, though the source marks it wrong."
    NO_TOLERANCE = "It has no tolerance, so an answer needs about 14 figures, as in the source. Give it one."
    NEGATIVE = "Negative marks are not kept: a wrong answer earns nothing."
    ANY_ANSWER = "The source gives {:.0%} for any other answer. Here that earns nothing."
    PART_MARKS = "The answer '{}' earned {:.0%}, and earns nothing here."
    OVERLAP = (
        "In some rows an earlier answer for fewer marks overlaps the right one. Here the right one wins."
    )
    TICKS = "Part marks follow quizgen's rule: the share of right options ticked, less that of wrong ones."
    FREE_TICKS = "Full marks need all the right options and no others. The source also pays for other ticks."
    ALL_RIGHT = "Every option is right, so 'None of these' was added as a wrong one."
    PATTERN = (
        "'{}' is a pattern. Here it stands for '{}' alone, and an answer near the right one goes to a person."
    )
    UNIT_PENALTY = "A missing or wrong unit follows quizgen's rule, and not the source's penalty of {:.0%}."
    UNIT_UNKNOWN = "The unit '{}' is not converted as the source converts it."
    UNIT_DROPPED = "The unit '{}' could not be kept, so the answer is a bare number."
    BOXES_APART = "The boxes of one part were marked together. Here each has its own share of the marks."
    CRITERION_PARTS = "The part marks of the grading criterion are not kept."
    NO_MARKS = "The source gives it no marks, so it carries 1."
    HINTS = "Its hints for further tries are not kept."
    WORD_FEEDBACK = "The feedback on particular answers is in the crib."
    NOT_A_GAP = "'{}' looks like a gap, but Moodle prints it as text. It may give an answer away."
    BARE_EQUALS = "An = within an option starts another right option, as in Moodle. Write \\= to print it."
    PRECISION = "The band is the one that the file states. Canvas itself cuts digits off, and does not round."
    CODE_PAGE = "The file does not say how its letters are encoded. Check its accents and signs."
    PICTURE_MISSING = (
        "The picture '{}' was not found. Import again with it, or put it in place of the note in the text."
    )
    PICTURE_REMOTE = (
        "The picture at {} was not fetched. Save it, and put it in place of the note in the text."
    )
    PICTURE_OUTSIDE = "The picture '{}' has a path that leaves the folder, so it was not read."
    PICTURE_UNUSABLE = "The picture '{}' {}"
    MEDIA = "Its {} cannot be shown on paper, and was left out."
    MATHS = "The maths '{}' cannot be typeset ({}), and is shown as it was typed."
    MARKS_GUESSED = "The paper gives no marks for {}, so 1 mark stands in."
    MARKS_SHARED = "The paper gives {:g} marks to several parts together, so they share them equally."
    ONE_QUESTION = (
        "No separate questions were recognised, so the whole paper is this one, with any answers that it "
        "holds. Start each question with a line such as 'Question 2', and import it again."
    )
    MACRO_MOVED = "What \\{} holds was taken for an answer. It is in the crib, and a blank is in its place."
    MACRO_PRINTED = (
        "The command \\{} may hide an answer in the paper. Here what it holds is printed: read it."
    )
    SCHEME_UNSHARED = (
        "The solutions at the end of the paper could not be shared out, so all are in this question's crib. "
        "Move each to its own question."
    )
    SHAPES = "A shape or a chart that was drawn in Word is missing. Put a picture in place of the note."
    BONUS = "Its bonus marks count as ordinary marks."
    UNREAD_LATEX = "The LaTeX '{}' was not understood, and was left out."


@dataclass(frozen=True, slots=True)
class Loss:
    reason: Reason
    values: tuple[object, ...] = ()

    @property
    def sentence(self) -> str:
        """Its wording, with any long value from the source cut short."""
        most = 400 if self.reason is Reason.DOES_NOT_RUN else 120
        return self.reason.value.format(*(_short(value, most) for value in self.values))


class LeftOut(Exception):
    """One question cannot be imported faithfully. The others go on."""

    def __init__(self, reason: Reason, *values: object) -> None:
        super().__init__(reason.name)
        self.loss = Loss(reason, values)


def _short(value: object, most: int) -> object:
    if not isinstance(value, str):
        return value
    text = " ".join("".join(sign if sign.isprintable() else " " for sign in value).split())
    return text if len(text) <= most else text[: most - 1] + "…"
