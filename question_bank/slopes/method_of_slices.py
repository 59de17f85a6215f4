"""An old cutting in the long term: the ordinary method, Bishop's method, and the drainage it needs."""

from collections.abc import Mapping, Sequence
from math import ceil, cos, radians, sin, tan

from question_bank import data_sheet
from question_bank.slopes._slices import COUNT, Section, drawing, slices_of
from quizgen import Question, Slip, between, one_of, template
from quizgen.geotech.slopes import bishop_divisor, ordinary_normal_force

_SIGN = r"A base that dips towards the crest has a negative $\alpha$: keep its sign."
_TOTAL = "Friction depends on the effective stress: take off the force of the pore water."
_WIDTH = "In the ordinary method, pore pressure and cohesion act on the length of the base, not on the width."
_ON_WIDTH = "Bishop's method resolves vertically, so it uses each slice's width, not the length of its base."
_NO_FACTOR = r"In $m_\alpha$, $\tan\varphi'$ is divided by the factor of safety."
_STALE = r"At the target, $m_\alpha$ must be found with the target's factor of safety."

_NOTE = """
    In effective stresses the strength varies round a slip circle, so the mass is divided into slices. The
    factor of safety is the sum of the strengths of their bases, divided by the sum of the components of their
    weights along those bases. Work in a table, and keep the sign of each inclination.

    The ordinary method neglects the forces between slices, and resolves normal to each base. Bishop's
    simplified method resolves vertically. Its factor of safety appears on both sides of the equation, so it
    is found by iteration unless it is specified.
"""
_NOTATION = {
    "last_angle": "the inclination of the base of slice 5",
    "target": "the required factor of safety",
}


@template(
    "method-of-slices",
    title="Long-term stability of a railway cutting",
    topic="slopes and excavations",
    data=[data_sheet.method_of_slices],
    method="slip circles",
    minutes=30,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def method_of_slices(q: Question) -> None:
    height = q.given("height", between(7, 12, step=0.5), "m")
    run = q.given("run", one_of(2, 2.25, 2.5, 2.75))
    narrowest = ceil(10 * (run + 0.35) * height / COUNT) / 10
    width = q.given("slice_width", between(narrowest, narrowest + 0.4, step=0.1), "m")
    centre = q.given("centre_ratio", between(1.6, 1.9, step=0.05), hidden=True)
    level = q.given("water_ratio", between(0.45, 0.7, step=0.05), hidden=True)
    weight = q.given("unit_weight", between(18, 21, step=0.5), "kN/m^3")
    water = q.given("water_unit_weight", 9.81, "kN/m^3")
    cohesion = q.given("cohesion", between(3, 8, step=1), "kPa", symbol="c'")
    phi = q.given("friction_angle", between(22, 29, step=1), "deg", symbol=r"\varphi'")
    section = Section(height, run, width, centre * height, level * height)
    slices = slices_of(section)
    q.require(slices[0].angle <= -4, "the first slice plainly resists")

    q.text(r"""
        An old railway cutting in clay is {{ height }} deep, with sides of 1 vertical to {{ run }} horizontal.
        Its stability must be assessed before the line is reopened. The clay has a unit weight
        $\gamma$ = {{ unit_weight }}, with $c'$ = {{ cohesion }} and $\varphi'$ = {{ friction_angle }}. Take
        $\gamma_w$ = {{ water_unit_weight }}. The soil above a trial circle is divided into five slices, each
        {{ slice_width }} wide. The table gives the mean height $h$ of each slice, the inclination $\alpha$ of
        its base, and the winter pressure head on its base.""")
    q.figure(lambda: drawing(section), "The circle, its slices and the piezometric line")
    numbers = ["Slice", *range(1, COUNT + 1)]
    heights, angles, heads = zip(*slices, strict=True)
    rows = _rows({"Height (m)": heights, "Head (m)": heads})
    q.table(numbers, [*rows, [r"$\alpha$ (degrees)", *angles]])

    weights = [weight * width * each for each in heights]
    pressures = [water * each for each in heads]
    pulls = [w * sin(radians(a)) for w, a in zip(weights, angles, strict=True)]
    lengths = [width / cos(radians(a)) for a in angles]
    normals = [
        ordinary_normal_force(w, width, a, u) for w, a, u in zip(weights, angles, pressures, strict=True)
    ]
    uplifts = [u * length for u, length in zip(pressures, lengths, strict=True)]
    q.require(min(normals) > 0, "no base is in tension")

    q.part("Find the factor of safety by the ordinary method.")
    q.hint("Tabulate the slices, and resolve each weight along and normal to its own base.")
    columns = {"$W$": weights, r"$W \sin\alpha$": pulls, "$l$": lengths, "$ul$": uplifts, "$N'$": normals}
    q.table(numbers, _rows(columns), "Forces in kN/m, and lengths in m", crib=True)
    driving = q.answer(
        "driving",
        sum(pulls),
        "kN/m",
        marks=2,
        ask=r"$T = \sum W \sin\alpha$",
        working=r"With $W = \gamma b h$, the sum is {{ driving }}. The first slice's term is negative.",
        symbol="T",
        step=True,
        slips={_SIGN: Slip(sum(map(abs, pulls)), 0.5)},
    )
    q.answer(
        "arc",
        sum(lengths),
        "m",
        marks=1,
        ask="Length of the slip surface, $L$",
        working=r"$L = \sum b/\cos\alpha$ = {{ arc }}.",
        symbol="L",
        step=True,
        slips={_WIDTH: Slip(COUNT * width, 0.25)},
    )
    q.hint(
        "The base of each slice is longer than its width, by an amount that its inclination decides.",
        item="arc",
    )
    total = sum(normals) + sum(uplifts)
    q.answer(
        "normal",
        sum(normals),
        "kN/m",
        marks=2.5,
        ask="Sum of the effective normal forces on the bases, $N'$",
        working=r"$N' = \sum (W \cos\alpha - u l)$ = {{ normal }}.",
        symbol="N'",
        step=True,
        slips={_TOTAL: Slip(total, 0.25), _WIDTH: Slip(total - width * sum(pressures), 0.75)},
    )
    ordinary = q.answer(
        "ordinary",
        "(cohesion*arc + normal*tan(friction_angle))/driving",
        marks=1.5,
        ask="Factor of safety by the ordinary method, $F_0$",
        symbol="F_0",
        slips={"You left out the cohesion.": Slip("normal*tan(friction_angle)/driving", 0.5)},
    )

    friction = tan(radians(phi))
    dry = [cohesion * width + w * friction for w in weights]
    lost = [u * width * friction for u in pressures]
    wet = [a - b for a, b in zip(dry, lost, strict=True)]
    on_length = [cohesion * s + (w - u) * friction for s, w, u in zip(lengths, weights, uplifts, strict=True)]

    def terms(forces: list[float], safety: float, bases: Sequence[float] = angles) -> list[float]:
        return [force / bishop_divisor(a, phi, safety) for force, a in zip(forces, bases, strict=True)]

    def unsigned(forces: list[float], safety: float) -> Slip:
        return Slip(lambda: sum(terms(forces, safety, [abs(a) for a in angles])), 0.5)

    q.part("Starting from that value, carry out one iteration of Bishop's simplified method.")
    q.hint(
        "Bishop's method resolves vertically, so cohesion and pore pressure act on the width of each slice."
    )
    q.let("last_angle", angles[-1], "deg", symbol=r"\alpha_5")
    divisor = q.answer(
        "divisor",
        "cos(last_angle) + sin(last_angle)*tan(friction_angle)/ordinary",
        marks=1,
        ask=r"$m_\alpha$ for slice 5",
        symbol=r"m_\alpha",
        step=True,
        constant=True,
        slips={_NO_FACTOR: Slip("cos(last_angle) + sin(last_angle)*tan(friction_angle)", 0.5)},
    )
    first_iteration = [*terms(wet, ordinary)[:-1], wet[-1] / divisor]
    q.let(terms=_listed(first_iteration))
    resisting = q.answer(
        "resisting",
        sum(first_iteration),
        "kN/m",
        marks=2.5,
        ask=r"$S = \sum [c' b + (W - u b) \tan\varphi']/m_\alpha$",
        working="$S$ = {{ terms }} = {{ resisting }}.",
        symbol="S",
        step=True,
        slips={
            _TOTAL: Slip(lambda: sum(terms(dry, ordinary)), 0.25),
            _ON_WIDTH: Slip(lambda: sum(terms(on_length, ordinary)), 0.5),
            _SIGN: unsigned(wet, ordinary),
        },
    )
    bishop = q.answer(
        "bishop",
        "resisting/driving",
        marks=1,
        ask="Factor of safety after one iteration",
        symbol="F_1",
        also={"a second iteration": lambda: sum(terms(wet, resisting / driving)) / driving},
    )
    q.require(ordinary > 0.95 and bishop < 1.35, "the cutting stands, but with little to spare")

    target = q.given("target", one_of(1.4, 1.5), symbol="F_t")
    drains = q.given("drain_effect", between(25, 60, step=5), "%")
    q.part("""
        Drains would reduce all five pore pressures in the same proportion. By what percentage must they fall
        for Bishop's method to give a factor of safety of {{ target }} on this circle?""")
    q.hint("""
        With the factor of safety specified there is nothing to iterate, and the resistance is linear in the
        pore pressure.""")
    q.let(dry_terms=_listed(terms(dry, target)), lost_terms=_listed(terms(lost, target)))
    q.answer(
        "dry_sum",
        sum(terms(dry, target)),
        "kN/m",
        marks=1.5,
        ask=r"$S_d = \sum (c' b + W \tan\varphi')/m_\alpha$ at that factor of safety",
        working=r"""The factor is known, so $m_\alpha$ is too, and there is no need to iterate.
            $S_d$ = {{ dry_terms }} = {{ dry_sum }}.""",
        symbol="S_d",
        step=True,
        slips={_STALE: Slip(lambda: sum(terms(dry, ordinary)), 0.5), _SIGN: unsigned(dry, target)},
    )
    q.answer(
        "water_sum",
        sum(terms(lost, target)),
        "kN/m",
        marks=1,
        ask=r"$S_u = \sum u b \tan\varphi'/m_\alpha$ at that factor of safety, before drainage",
        working="$S_u$ = {{ lost_terms }} = {{ water_sum }}.",
        symbol="S_u",
        step=True,
        slips={_STALE: Slip(lambda: sum(terms(lost, ordinary)), 0.5), _SIGN: unsigned(lost, target)},
    )
    fall = q.answer(
        "fall",
        "1 - (dry_sum - target*driving)/water_sum",
        "%",
        marks=2,
        ask="Reduction in pore pressure, $r$",
        working="The reduction must give $S_d - (1 - r) S_u = F_t T$.",
        symbol="r",
        tolerance="3 points",
        either_sign=True,
        slips={
            "That is the share of the pore pressure that may remain.": Slip(
                "(dry_sum - target*driving)/water_sum", 0.75
            )
        },
    )
    q.require(20 < fall < 80 and abs(fall - drains) > 6, "drains might do it, and the verdict is clear")
    q.choice(
        "drains_suffice",
        fall <= drains,
        marks=1,
        ask="Trench drains would give a reduction of {{ drain_effect }}. Are they sufficient "
        "for this circle?",
        working="A reduction of {{ fall:2 }} is required. Drainage can also move the critical circle, "
        "so search again.",
        judges="fall",
    )

    q.part()
    q.hint("Compare what each method assumes about the forces between the slices.")
    q.prose(
        "methods",
        {
            "Both take moments about the centre, with the same factor of safety on every slice": 1,
            "The ordinary method neglects the forces between slices, and resolves normal to each base": 1,
            "Bishop's takes those forces as horizontal, and resolves vertically": 1,
            "The ordinary method's normal force is too low on a steep base with a high pore pressure": 1,
            "Bishop's is close to the rigorous methods for a circle, and is the one to trust": 1,
        },
        marks=3,
        ask="State the assumptions of each method, and explain why their results differ. Which is "
        "the more reliable?",
    )


def _rows(columns: Mapping[str, Sequence[float]]) -> list[list[str]]:
    return [[name, *(f"${value:.1f}$" for value in values)] for name, values in columns.items()]


def _listed(values: list[float]) -> str:
    return " + ".join(f"{value:.1f}" for value in values)
