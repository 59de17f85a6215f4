"""A physical law written in any equivalent way gives one physical answer, or fails ``check``.

Each case picks every quantity's unit and name at random, and sometimes converts it by hand as well. pint
converts the inputs and the true answer, so none of quizgen's own tables is trusted.
"""

import math
import random
from collections import Counter

import pint
import pytest

from quizgen.errors import TemplateError
from quizgen.question.markdown.reader import markdown_template
from quizgen.question.runs.sampling import draw

REGISTRY = pint.UnitRegistry()
# For each kind of quantity: pint's unit for the law's own number, and quizgen's units with pint's names.
KINDS = {
    "level": ("K", {"K": "K", "°C": "degC", "°F": "degF", "°R": "degR"}),
    "rise": ("K", {"K": "K", "°C": "delta_degC", "°F": "delta_degF"}),
    "speed": ("turn/s", {"rpm": "turn/min", "Hz": "turn/s", "rad/s": "rad/s", "rev/s": "turn/s"}),
    "angle": ("rad", {"deg": "deg", "rad": "rad"}),
    "share": ("", {"%": "percent", "": ""}),
    "length": ("m", {"m": "m", "mm": "mm", "ft": "ft", "in": "inch"}),
    "radius": ("m", {"m": "m", "mm": "mm", "in": "inch"}),
    "volume": ("m^3", {"m^3": "m^3", "L": "L", "gal": "gallon", "ft^3": "ft^3"}),
    "flow": ("m^3/s", {"L/min": "L/min", "gpm": "gallon/min", "cfs": "ft^3/s"}),
    "velocity": ("m/s", {"m/s": "m/s", "ft/s": "ft/s", "km/h": "km/h"}),
    "time": ("s", {"s": "s", "min": "min"}),
    "mass": ("kg", {"kg": "kg", "lb": "lb", "slug": "slug"}),
    "force": ("N", {"N": "N", "kN": "kN", "lbf": "lbf", "kip": "kip"}),
    "torque": ("N*m", {"N m": "N*m", "ft lbf": "ft*lbf"}),
    "pressure": ("Pa", {"kPa": "kPa", "psi": "psi", "bar": "bar", "tsf": "short_ton_force/ft^2"}),
    "energy": ("J", {"kJ": "kJ", "Btu": "Btu_it"}),
    "power": ("W", {"kW": "kW", "hp": "hp"}),
    "capacity": ("J/kg/K", {"J/(kg K)": "J/kg/K", "Btu/(lb °R)": "Btu_it/lb/degR"}),
}
NAMES = {
    "level": ["T", "T_", "theta", "temp_", "T_exchanger", "T_droplet", "T_phase_change", "air", "t"],
    "rise": ["dT", "rise", "T_drop", "Delta_T", "gain", "temp_change"],
    "radius": ["r", "radius"],
}
# What an author might do by hand to a quantity in this unit, and to a result.
BY_HAND = {
    ("level", "°C"): ["({} + 273.15[K])", "(273.15[K] + {})"],
    ("level", "°F"): ["({} + 459.67[°R])"],
    ("angle", "deg"): ["({}*pi/180)", "({}/57.2958)"],
    ("share", "%"): ["({}/100)", "(0.01*{})"],
    ("length", "mm"): ["({}/1000)"],
}
RESULT_BY_HAND = {("angle", "deg"): ["({})*180/pi", "57.29578*({})"], ("share", "%"): ["100*({})"]}
# The result's kind, its inputs' kinds, the law on SI numbers with speeds in turns, and ways to write it.
LAWS = [
    ("level", "pressure volume mass capacity", lambda p, v, m, r: p * v / (m * r), ["{0}*{1}/({2}*{3})"]),
    ("pressure", "mass capacity level volume", lambda m, r, t, v: m * r * t / v, ["{0}*{1}*{2}/{3}"]),
    ("pressure", "pressure level level", lambda p, a, b: p * b / a, ["{0}*{2}/{1}", "{0}/({1}/{2})"]),
    (
        "velocity",
        "capacity level",
        lambda r, t: math.sqrt(1.4 * r * t),
        ["sqrt(1.4*{0}*{1})", "({1}*{0}*1.4)^0.5"],
    ),
    ("share", "level level", lambda a, b: 1 - a / b, ["1 - {0}/{1}", "({1} - {0})/{1}"]),
    ("level", "level pressure pressure", lambda t, a, b: t * (b / a) ** 0.286, ["{0}*({2}/{1})^0.286"]),
    (
        "energy",
        "mass capacity level level",
        lambda m, c, a, b: m * c * (b - a),
        ["{0}*{1}*({3} - {2})", "{0}*{1}*{3} - {0}*{1}*{2}"],
    ),
    ("energy", "mass capacity rise", lambda m, c, d: m * c * d, ["{0}*{1}*{2}"]),
    ("rise", "energy mass capacity", lambda q, m, c: q / (m * c), ["{0}/({1}*{2})"]),
    ("rise", "level level", lambda a, b: b - a, ["{1} - {0}", "-({0} - {1})"]),
    ("level", "level rise", lambda t, d: t + d, ["{0} + {1}", "{1} + {0}"]),
    (
        "level",
        "level level mass mass",
        lambda a, b, m, n: (m * a + n * b) / (m + n),
        ["({2}*{0} + {3}*{1})/({2} + {3})"],
    ),
    (
        "level",
        "level level share",
        lambda a, b, x: a + x * (b - a),
        ["{0} + {2}*({1} - {0})", "(1 - {2})*{0} + {2}*{1}"],
    ),
    ("flow", "volume speed", lambda v, n: v * n, ["{0}*{1}", "{1}*{0}"]),
    ("power", "torque speed", lambda t, n: t * n * math.tau, ["{0}*{1}"]),
    ("velocity", "radius speed", lambda r, n: r * n * math.tau, ["{0}*{1}"]),
    ("force", "mass radius speed", lambda m, r, n: m * r * (n * math.tau) ** 2, ["{0}*{1}*{2}^2"]),
    ("angle", "speed time", lambda n, t: n * t * math.tau, ["{0}*{1}"]),
    ("speed", "speed length length", lambda n, a, b: n * a / b, ["{0}*{1}/{2}"]),
    ("speed", "flow volume", lambda q, v: q / v, ["{0}/{1}"]),
    ("speed", "power torque", lambda p, t: p / t / math.tau, ["{0}/{1}"]),
    ("length", "radius angle", lambda r, a: r * a, ["{0}*{1}"]),
    ("force", "force angle", lambda f, a: f * math.sin(a), ["{0}*sin({1})", "{0}*cos(pi/2 - {1})"]),
    ("angle", "length length", lambda a, b: math.atan(a / b), ["atan({0}/{1})", "atan2({0}, {1})"]),
    ("angle", "length radius", lambda s, r: s / r, ["{0}/{1}"]),
    ("force", "force share", lambda f, w: f / (1 + w), ["{0}/(1 + {1})"]),
    ("share", "length length", lambda a, b: (a - b) / b, ["({0} - {1})/{1}", "{0}/{1} - 1"]),
]
SIZES = {
    "level": (280, 500),
    "rise": (5, 60),
    "share": (0.1, 0.9),
    "angle": (0.2, 1.2),
    "capacity": (200, 900),
}


def spelt(chance, kind, number, place):
    """A name, a unit as it is declared, its plain form, and ``number`` in that unit."""
    base, units = KINDS[kind]
    unit = chance.choice(list(units))
    is_declared = kind in ("level", "rise") and chance.random() < 0.6
    name = f"{chance.choice(NAMES.get(kind, ['x']))}{place}"
    value = REGISTRY.Quantity(number, base).to(units[unit]).magnitude
    return name, f"{unit} {kind}" if is_declared else unit, unit, value


def case(seed):
    """A question, and the key that it must have."""
    chance = random.Random(seed)
    result, kinds, law, ways = chance.choice(LAWS)
    numbers = [chance.uniform(*SIZES.get(kind, (1, 9))) for kind in kinds.split()]
    lines, written = ["# Law"], []
    for place, (kind, number) in enumerate(zip(kinds.split(), numbers, strict=True), 1):
        name, declared, unit, value = spelt(chance, kind, number, place)
        lines.append(f"@input {name} [{declared}] = {value:.12g}")
        by_hand = BY_HAND.get((kind, unit)) if chance.random() < 0.3 else None
        written.append(chance.choice(by_hand).format(name) if by_hand else name)
    name, declared, unit, key = spelt(chance, result, law(*numbers), 9)
    formula = chance.choice(ways).format(*written)
    if (result, unit) in RESULT_BY_HAND and chance.random() < 0.3:
        formula = chance.choice(RESULT_BY_HAND[result, unit]).format(formula)
    return "\n".join([*lines, f"@answer {name} [{declared}] = {formula} (1 mark)\n"]), key


def outcome(source, key):
    try:
        drawn = draw(markdown_template(source, "law.md"), 0)
    except TemplateError:
        return "refused"
    if drawn.doubts:
        return "in doubt"
    return "right" if float(drawn.variant.items[0].value) == pytest.approx(key, rel=1e-5) else "wrong"


def test_each_way_gives_the_same_physical_answer_or_fails_check():
    outcomes = Counter()
    for seed in range(1500):
        source, key = case(seed)
        outcomes[found := outcome(source, key)] += 1
        assert found != "wrong", (seed, source, key)
    assert outcomes["right"] > 0.6 * outcomes.total()
