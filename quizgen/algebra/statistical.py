"""The functions of counting and statistics. Authors have them; in a student's answer, ``sd`` is s times d."""

import math
import statistics
from collections.abc import Callable

from quizgen.algebra.tree import without_noise

OF_A_SAMPLE = ("mean", "median", "sd")
"""They take two or more values, and give one in the same unit."""
OF_TWO = ("binomial", "mod", "t_cdf", "t_quantile")
_LARGEST_COUNT = 10_000


def _count(value: float) -> int:
    value = without_noise(value)
    if not 0 <= value <= _LARGEST_COUNT or value % 1:
        raise ValueError("not a count")
    return int(value)


def _rounded(value: float) -> float:
    """Halves go away from zero, as they do in print."""
    return math.copysign(math.floor(without_noise(abs(value)) + 0.5), value) + 0.0


def _remainder(value: float, divisor: float) -> float:
    times = without_noise(value / divisor)
    return value - divisor * math.floor(times) if times % 1 else 0.0


def _sd(*values: float) -> float:
    """Return the standard deviation of a sample, so over n − 1."""
    return statistics.stdev(values) if all(map(math.isfinite, values)) else math.nan


def _factorial(count: float) -> float:
    return float(math.factorial(_count(count)))


def _binomial(count: float, chosen: float) -> float:
    return float(math.comb(_count(count), _count(chosen)))


def _normal_cdf(value: float) -> float:
    return math.erfc(-value / math.sqrt(2)) / 2


def _t_cdf(value: float, freedom: float) -> float:
    from scipy.special import stdtr

    return float(stdtr(freedom, value))


def _t_quantile(share: float, freedom: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, share))


STATISTICAL: dict[str, Callable[..., float]] = {
    "mean": lambda *values: statistics.fmean(values),
    "median": lambda *values: statistics.median(values),
    "sd": _sd,
    "round": _rounded,
    "mod": _remainder,
    "factorial": _factorial,
    "binomial": _binomial,
    "normal_cdf": _normal_cdf,
    "normal_quantile": statistics.NormalDist().inv_cdf,
    "t_cdf": _t_cdf,
    "t_quantile": _t_quantile,
}
