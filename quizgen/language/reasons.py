"""Why an item got its mark, as a code with values, and the one place where the codes are put into words."""

from collections.abc import Iterable
from functools import lru_cache

from quizgen.language import ENGLISH, Language, retell, say, speaking, spoken
from quizgen.records import record

Value = str | float | tuple[str, ...]
"""Several strings are listed, as in "(a), (b) and (c)"."""


@record(slots=False)
class Reason:
    """One sentence about a mark. Programs read its code, and people read ``worded``."""

    code: str
    values: tuple[tuple[str, Value], ...] = ()


def because(code: str, /, **values: Value) -> tuple[Reason, ...]:
    """One reason, in a tuple that others can be added to.

    >>> in_english(because("follows", labels=("(a)", "(b)")) + because("method_earns"))
    'Follows from your (a) and (b). The rest of the method earns part of the marks.'
    """
    return (Reason(code, tuple(values.items())),)


def quoted(text: str) -> tuple[Reason, ...]:
    """A person's own words, which are never translated."""
    return because("quoted", text=text) if text else ()


def worded(reasons: Iterable[Reason]) -> str:
    """The reasons as sentences, in the language that is being spoken."""
    return _worded(tuple(reasons), spoken())


def in_english(reasons: Iterable[Reason]) -> str:
    return _worded(tuple(reasons), ENGLISH)


@lru_cache(maxsize=4096)
def _worded(reasons: tuple[Reason, ...], language: Language) -> str:
    with speaking(language):
        return " ".join(map(_sentence, reasons))


def _sentence(reason: Reason) -> str:
    values = {name: _listed(value) if isinstance(value, tuple) else value for name, value in reason.values}
    if reason.code == "quoted":
        return str(values["text"])
    if reason.code == "unread":
        # The readers of typed and scanned answers word their own messages.
        return retell(str(values["text"]))
    if reason.code in CHANGES:
        change = say(CHANGES[reason.code], **values)
        return say(PHRASES["also_if" if "rival" in values else "what_if"], change=change)
    return say(PHRASES.get(reason.code) or IN_PRACTICE[reason.code], **values)


def _listed(words: tuple[str, ...]) -> str:
    if len(words) < 2:
        return "".join(words)
    return say("{first} and {last}", first=", ".join(words[:-1]), last=words[-1])


def _but(doubt: str) -> str:
    return f"Follows from your {{labels}}, {doubt}, so a person will look at this."


PHRASES = {
    "prose": "A person marks this part.",
    # Carrying errors forward
    "follows": "Follows from your {labels}.",
    "worked_from": "Worked from your {labels}.",
    "far_out": _but("which is far out"),
    "some_far_out": _but("of which at least one is far out"),
    "cancels": _but("but that leaves nothing to work out here"),
    "same_number": _but("but is the same number again"),
    "out_of_bounds": _but("but is outside the range that is possible"),
    "other_sign": _but("but its sign is not one that is expected here"),
    "zero": _but("but zero is not expected here"),
    "impossible_step": _but("but goes through a value that is not possible"),
    "few_figures": _but("but has too few figures to show it"),
    "waits": "This depends on your {labels}, which a person has to read first.",
    "no_template": "This may follow from your earlier values, so a person will look at it.",
    "cannot_go_on": "The method cannot go on from your earlier values, so a person will look at this.",
    "not_own_paper": (
        "This follows from your earlier answers, but hardly any of those fits the numbers on your paper, "
        "so a person will look at it."
    ),
    # Slips
    "same_slip": "This is the same slip as in your {labels}, and it costs marks only once.",
    "method_earns": "The rest of the method earns part of the marks.",
    "in_a_step": "It was made in a step on the way, and the other steps keep their marks.",
    "two_slips": "More than one known slip gives this answer, so a person marks the working.",
    "wrong_sign": "The size is right, but the sign is wrong.",
    "power_of_ten": "The figures are right, but the answer is out by a power of ten.",
    "check_units": "Check the units.",
    # Mistakes that no template names
    "what_if": "This is what you get if {change}.",
    "also_if": "It is also what you get if {change}.",
    "possibility": "That is only a possibility, since your answer may have another cause.",
    "slip_ruled_out": (
        "This is near what a known slip gives, although your earlier answers do not show that slip."
    ),
    "may_be_chance": "The match may be chance, so it earns nothing by itself.",
    "nothing_worked": "The answer is then just a value that you already had, so it earns no marks.",
    "same_ratio": "This is out by the same factor as your {labels}, and one error costs marks only once.",
    "same_miscopy": "The same value gives your {labels}, and one error costs marks only once.",
    "fits_another_paper": (
        "This and your {labels} fit a number that is not on your paper, so a person will look at it."
    ),
    "same_value": "One wrong value may explain both this and your {labels}, so a person will look at it.",
    "shown_later": "One miscopied value would give both this and your {labels}.",
    "rests_on_unread": "This depends on your {labels}, which could not be read, so a person will mark it.",
    "near_misses": (
        "Several answers are a little out, perhaps from one error, so a person will look at them."
    ),
    "no_search": "This may show a mistake that earns part of the marks, so a person will look at it.",
    "common_error": "The examiner has looked at answers like this one.",
    "priced": "Everyone who made this mistake is marked alike.",
    # Verdicts on numbers
    "number_blank": "A verdict earns marks only beside its number, and {labels} is blank.",
    "one_number_blank": "A verdict earns marks only beside its numbers, and {labels} is blank.",
    "numbers_blank": "A verdict earns marks only beside its numbers, and {labels} are blank.",
    "number_disagrees": "A verdict must agree with its own number, and your {labels} points the other way.",
    "numbers_disagree": "A verdict must agree with its own number, and your {labels} point the other way.",
    "check_agreement": "A person will check that this agrees with your {labels}.",
    "judges_far_out": "This judges your {labels}, which is far out, so a person will look at it.",
    "judges_several_far_out": "This judges your {labels}, which are far out, so a person will look at it.",
    # Selections, words and expressions
    "right_ticked": "Right options ticked: {count} of {most}.",
    "wrong_ticked": "Wrong options ticked: {count} of {most}.",
    "near_word": "This is close to an accepted answer, so a person will look at it.",
    "near_formula": "This is very near the answer, but not equal, so a person will look at it.",
    "partly_defined": "This has no value for some values of its symbols, so a person will look at it.",
    "a_turn_out": "This differs from the answer by a whole turn, so a person will look at it.",
    "two_readings": "This can be read in two ways, so a person will look at it.",
    "small_term": "This differs from the answer in a term that is very small, so a person will look at it.",
    "other_constant": "This differs from the answer by a constant, so a person will look at it.",
    "in_degrees": "This is right only if angles are in degrees, so a person will look at it.",
    # Readings, designs and units
    "implausible": ("This reading is outside the range that is expected, so a person will look at it."),
    "waits_for_reading": ("This is worked from your reading in {labels}, which a person has to see first."),
    "no_reading": ("This needs your reading in {labels}, and there is none, so a person will look at it."),
    "readings_fail": (
        "The method cannot go on from your readings in {labels}, so a person will look at this."
    ),
    "readings_impossible": (
        "Your readings give {labels} a value that is not possible, so a person will look at this."
    ),
    "condition_unmet": ("This value does not meet the conditions of the question."),
    "no_unit": ("The unit was asked for, and is missing."),
    # What a person sees first
    "not_expected": "Not the expected answer.",
    "box_blank": "The box is blank.",
    "working": "A person will look at your working, which may earn marks.",
    "handwriting": "A person will check how this was read from the answer sheet.",
}
"""The English of each code, which is also its phrase in the catalogue."""

CHANGES = {
    "factor_left_out": "the factor {part} is left out",
    "divisor_left_out": "the division by {part} is left out",
    "multiplied": "you multiply by {part} instead of dividing",
    "divided": "you divide by {part} instead of multiplying",
    "multiplied_by_other": "you multiply by {other} instead of dividing by {part}",
    "divided_by_other": "you divide by {other} instead of multiplying by {part}",
    "inverted": "the ratio {part} is upside down",
    "term_left_out": "the term {part} is left out",
    "left_out": "{part} is left out",
    "taken_as_one": "{part} is taken as 1",
    "added": "{part} is added instead of subtracted",
    "subtracted": "{part} is subtracted instead of added",
    "reversed": "the subtraction {part} is the wrong way round",
    "sign_changed": "{part} has the wrong sign",
    "minus_left_out": "the minus sign of {part} is left out",
    "brackets_left_out": "the brackets round {part} are left out",
    "not_squared": "{part} is not squared",
    "nothing_squared": "the squares are all left out",
    "squared": "{part} is squared",
    "power_left_out": "the power in {part} is left out",
    "power_lowered": "the power of {part} is one too low",
    "root_left_out": "the root of {part} is not taken",
    "replaced": "{other} is used in place of {part}",
    "replaced_once": "{other} is used in place of {part} at one point",
    "copied": "{part} is given as the answer",
    "result_complement": "the rest of the whole is given, and not the share that is asked for",
    "exchanged": "{part} and {other} change places",
    "sin_for_cos": "the sines and cosines change places",
    "complement": "{part} is taken from 90°, as when sine and cosine change places",
    "doubled": "{part} is doubled",
    "halved": "{part} is halved",
    "result_doubled": "the result is doubled, as by a factor of 2 too many or a ½ left out",
    "result_halved": "the result is halved, as by a ½ too many or a factor of 2 left out",
    "result_inverted": "the ratio is upside down",
    "no_reciprocal": "the reciprocal of {part} is not taken",
    "result_squared": "the square root is not taken",
    "rise_as_level": "a difference of temperatures is converted as if it were a temperature",
    "none_converted": "the values in {unit} are not converted",
    "miscopied": "one digit of {part} is miscopied",
    "per_cent_as_number": "the percentage {part} is not divided by 100",
    "unconverted": "{part} is not converted from {unit}",
    "converted_backwards": "{part} is converted from {unit} in the wrong direction",
    "converted_as_length": "{part} is converted from {unit} as if it were a length",
    "not_absolute": "temperature is not counted from absolute zero",
    "nothing_converted": "the numbers are used as they stand, with no unit converted",
    "result_unconverted": "the result is not converted to {unit}",
    "pi_left_out": "π is left out when {part} is turned into radians",
    "turns_as_radians": "the 2π radians in each turn of {part} are left out",
    "radian_mode": "the calculator is set to radians, and not degrees",
    "degree_mode": "the calculator is set to degrees, and not radians",
}
"""The clause for each change to a calculation, which ends "This is what you get if"."""

IN_PRACTICE = {
    "near_word_again": "This is close to an accepted answer. Try again.",
    "near_formula_again": "This is very near the answer, but not equal. Try again.",
    "partly_defined_again": "This has no value for some values of its symbols. Try again.",
    "a_turn_out_again": "This differs from the answer by a whole turn. Try again.",
    "two_readings_again": "This can be read in two ways. Add brackets, and try again.",
    "small_term_again": "This differs from the answer in a term that is very small. Try again.",
    "other_constant_again": "This differs from the answer by a constant. Try again.",
    "in_degrees_again": "This is right only if angles are in degrees. Try again.",
    "implausible_again": "This reading is outside the range that is expected. Check it, and its unit.",
    "waits_for_reading_again": "This is worked from a reading that is out of range. Put that right first.",
    "no_reading_again": "This is worked from a reading that you have not given. Enter that first.",
    "readings_fail_again": "The method cannot go on from your readings. Check them.",
    "readings_impossible_again": "Your readings lead to a value that is not possible. Check them.",
    "step_carried": "This follows from your own earlier answers.",
    "far_out_in_practice": "Follows from your {labels}. That is far out, so in an exam a person would look.",
    "implausible_in_practice": (
        "Follows from your {labels}. That leads to a sign or a size that is not expected here, "
        "so in an exam a person would look."
    ),
    "shows_no_method": "Put your {labels} right first. What follows from it does not show the method.",
    "number_first": "This judges {labels}, so answer that first.",
    "put_right_first": "This rests on an earlier answer that is far out or unreadable. Put that right first.",
    "held": "This is held back while it can still earn marks in homework.",
}
"""What only practice says, in English. A code with ``_again`` stands in where an exam would ask a person."""
