"""The fixed table of units: the size and dimension of each symbol, and the names it goes by."""

from dataclasses import dataclass
from fractions import Fraction

CURRENCIES = ("£", "$", "€", "¥", "₹")
BASES = ("m", "kg", "s", "A", "K", "rad", "mol", *CURRENCIES)
_PI = Fraction("3.14159265358979323846264338327950288419716939937511")


@dataclass(frozen=True)
class Size:
    """How big a unit is, and of what.

    The factor to SI is held squared and the powers doubled, so that √min is as exact as min.
    Angle is a dimension of its own: degrees are never taken for a pure number, nor rad/s for Hz.
    """

    square: Fraction = Fraction(1)
    halves: tuple[int, ...] = (0,) * len(BASES)

    def __mul__(self, other: "Size") -> "Size":
        halves = tuple(a + b for a, b in zip(self.halves, other.halves, strict=True))
        return Size(self.square * other.square, halves)

    def __truediv__(self, other: "Size") -> "Size":
        return self * other**-1

    def __pow__(self, power: int) -> "Size":
        return Size(self.square**power, tuple(half * power for half in self.halves))

    def times(self, factor: Fraction | str | int) -> "Size":
        return Size(self.square * Fraction(factor) ** 2, self.halves)


ONE = Size()
METRE, _KG, SECOND, _AMP, KELVIN, _RAD, _MOL, _POUND, _DOLLAR, _EURO, _YEN, _RUPEE = (
    Size(halves=tuple(2 * (place == base) for place in BASES)) for base in BASES
)
NEWTON = _KG * METRE / SECOND**2
_PASCAL = NEWTON / METRE**2
_JOULE = NEWTON * METRE
_WATT = _JOULE / SECOND
_VOLT = _WATT / _AMP
_DAY = SECOND.times(86400)
_YEAR = _DAY.times("365.25")
_INCH = METRE.times("0.0254")
_FOOT = _INCH.times(12)
_MILE = _FOOT.times(5280)
_HOUR = SECOND.times(3600)
_LBF = NEWTON.times("4.4482216152605")
_KIP = _LBF.times(1000)
_GALLON = (_INCH**3).times(231)
"""The US gallon."""

ZEROS = {"K": 0.0, "°R": 0.0, "°C": 273.15, "°F": 459.67 / 1.8}
"""Where each scale of temperature starts, in kelvin."""

_PREFIXES = {
    "p": ("pico", -12),
    "n": ("nano", -9),
    "µ": ("micro", -6),
    "m": ("milli", -3),
    "c": ("centi", -2),
    "d": ("deci", -1),
    "h": ("hecto", 2),
    "k": ("kilo", 3),
    "M": ("mega", 6),
    "G": ("giga", 9),
}

# Symbol, size, the prefixes that engineers use with it, and its names (which may also be plural).
_UNITS: tuple[tuple[str, Size, str, str], ...] = (
    ("m", METRE, "nµmcdk", "metre meter"),
    ("g", _KG.times("0.001"), "nµmkM", "gram gramme"),
    ("s", SECOND, "pnµm", "second sec"),
    ("N", NEWTON, "µmkMG", "newton"),
    ("Pa", _PASCAL, "mhkMG", "pascal"),
    ("J", _JOULE, "pnµmkMG", "joule"),
    ("W", _WATT, "pnµmkMG", "watt"),
    ("Wh", _WATT * _HOUR, "kMG", ""),
    ("Hz", SECOND**-1, "kMG", "hertz"),
    ("A", _AMP, "pnµmk", "ampere amp"),
    ("V", _VOLT, "nµmkM", "volt"),
    ("VA", _WATT, "kM", ""),
    ("var", _WATT, "kM", ""),
    ("eV", _JOULE.times("1.602176634e-19"), "mkMG", "electronvolt"),
    ("cal", _JOULE.times("4.184"), "k", ""),
    ("Btu", _JOULE.times("1055.05585262"), "", "btu"),
    ("M", (_MOL / METRE**3).times(1000), "nµm", "molar"),
    ("cP", (_PASCAL * SECOND).times("0.001"), "", "centipoise"),
    ("cSt", (METRE**2 / SECOND).times("1e-6"), "", "centistoke"),
    ("mmHg", _PASCAL.times("133.322387415"), "", ""),
    ("Torr", _PASCAL.times("101325/760"), "", ""),
    ("£", _POUND, "", ""),
    ("$", _DOLLAR, "", "dollar"),
    ("€", _EURO, "", "euro"),
    ("¥", _YEN, "", ""),
    ("₹", _RUPEE, "", "rupee"),
    ("Ω", _VOLT / _AMP, "µmkMG", "ohm"),
    ("S", _AMP / _VOLT, "nµmk", "siemens"),
    ("C", _AMP * SECOND, "pnµm", "coulomb"),
    ("F", _AMP * SECOND / _VOLT, "pnµm", "farad"),
    ("H", _VOLT * SECOND / _AMP, "nµm", "henry"),
    ("Wb", _VOLT * SECOND, "µm", "weber"),
    ("T", _VOLT * SECOND / METRE**2, "nµm", "tesla"),
    ("mol", _MOL, "nµmk", "mole"),
    ("L", (METRE**3).times("0.001"), "µmcdM", "litre liter"),
    ("rad", _RAD, "µm", "radian rad"),
    ("bar", _PASCAL.times(100_000), "m", "bar"),
    ("°", _RAD.times(_PI / 180), "", "degree deg"),
    ("rev", _RAD.times(2 * _PI), "", "revolution rev"),
    ("rpm", _RAD.times(_PI / 30) / SECOND, "", ""),
    ("%", ONE.times("0.01"), "", "percent pct"),
    ("‰", ONE.times("0.001"), "", "permille"),
    ("ppm", ONE.times("1e-6"), "", ""),
    ("µε", ONE.times("1e-6"), "", "microstrain"),
    ("K", KELVIN, "", "kelvin"),
    ("°C", KELVIN, "", "degc celsius"),
    ("°F", KELVIN.times("5/9"), "", "degf fahrenheit"),
    ("°R", KELVIN.times("5/9"), "", "degr rankine"),
    ("min", SECOND.times(60), "", "minute min"),
    ("h", _HOUR, "", "hour hr"),
    ("d", _DAY, "", "day"),
    ("wk", _DAY.times(7), "", "week wk"),
    ("month", _YEAR.times("1/12"), "", "month mth"),
    ("yr", _YEAR, "", "year yr annum"),
    ("t", _KG.times(1000), "", "tonne"),
    ("ha", (METRE**2).times(10_000), "", "hectare"),
    ("atm", _PASCAL.times(101_325), "", "atmosphere"),
    ("kgf", NEWTON.times("9.80665"), "", ""),
    ("tf", NEWTON.times("9806.65"), "", ""),
    ("in", _INCH, "", "inch inches"),
    ("ft", _FOOT, "", "foot feet"),
    ("yd", _FOOT.times(3), "", "yard"),
    ("mi", _MILE, "", "mile"),
    ("mph", _MILE / _HOUR, "", ""),
    ("fps", _FOOT / SECOND, "", ""),
    ("kph", METRE.times(1000) / _HOUR, "", ""),
    ("lb", _KG.times("0.45359237"), "", "lb lbm"),
    ("lbf", _LBF, "", ""),
    ("kip", _KIP, "", "kip"),
    ("psi", _LBF / _INCH**2, "", ""),
    ("ksi", _KIP / _INCH**2, "", ""),
    ("psf", _LBF / _FOOT**2, "", ""),
    ("ksf", _KIP / _FOOT**2, "", ""),
    ("pcf", _LBF / _FOOT**3, "", ""),
    ("psia", _LBF / _INCH**2, "", ""),
    ("tsf", (_LBF / _FOOT**2).times(2000), "", ""),
    ("kcf", _KIP / _FOOT**3, "", ""),
    ("plf", _LBF / _FOOT, "", ""),
    ("klf", _KIP / _FOOT, "", ""),
    ("inHg", _PASCAL.times("3386.389"), "", ""),
    ("slug", _LBF * SECOND**2 / _FOOT, "", "slug"),
    ("oz", _KG.times("0.028349523125"), "", "ounce"),
    ("lbmol", _MOL.times("453.59237"), "", ""),
    ("acre", (_FOOT**2).times(43_560), "", "acre"),
    ("gal", _GALLON, "", "gallon gal"),
    ("gpm", _GALLON / SECOND.times(60), "", ""),
    ("mgd", _GALLON.times(10**6) / _DAY, "", "mgd"),
    ("cfs", _FOOT**3 / SECOND, "", ""),
    ("cfm", _FOOT**3 / SECOND.times(60), "", ""),
    ("hp", (_LBF * _FOOT / SECOND).times(550), "", "horsepower"),
)


def _tabulate() -> tuple[dict[str, Size], dict[str, str]]:
    sizes: dict[str, Size] = {}
    names = {"micron": "µm", "microns": "µm"}
    for symbol, size, prefixes, spellings in _UNITS:
        for prefix in ("", *prefixes):
            word, power = _PREFIXES.get(prefix, ("", 0))
            sizes[prefix + symbol] = size.times(Fraction(10) ** power)
            for name in spellings.split():
                names[word + name] = names[word + name + "s"] = prefix + symbol
    return sizes, names


SIZES, NAMES = _tabulate()
"""Symbol to size, where case matters; and lower-case name to symbol, where it does not."""

RARE = {
    twin + symbol: size.times(Fraction(10) ** _PREFIXES[twin][1])
    for symbol, size, prefixes, _ in _UNITS
    for usual, twin in ("mM", "Mm")
    if usual in prefixes and twin not in prefixes and symbol not in ("m", "M")
}
"""Mega where milli is usual, and the reverse. MA is a unit, but it is also mA typed in capitals."""
SIZES |= RARE

ALIASES = {
    **{"u" + symbol[1:]: symbol for symbol in SIZES if symbol.startswith("µ")},
    **{prefix + ohm: prefix + "Ω" for prefix in "mkM" for ohm in ("ohm", "ohms")},
    **{"Cal": "kcal", "ul": "µL", "µl": "µL"},
    **{"l": "L", "ml": "mL", "Ml": "ML", "y": "yr", "a": "yr"},
}
"""Other ways to write a symbol."""

LOOSE = (
    *(("C", "°C"), ("oC", "°C"), ("F", "°F"), ("R", "°R"), ("lb", "lbf"), ("lbs", "lbf")),
    *((word, symbol) for word in ("pound", "pounds") for symbol in ("£", "lb", "lbf")),
    *(("GBP", "£"), ("USD", "$"), ("EUR", "€"), ("JPY", "¥"), ("yen", "¥"), ("INR", "₹")),
)
"""What a word can mean in an answer, where the unit asked for settles it. It never does in a template."""
