"""A tunnel in clay: the face pressure, the settlement trough, and the strain in a masonry wall."""

from math import ceil

from question_bank import data_sheet
from quizgen import Question, Sketch, Slip, between, one_of, template
from quizgen.geotech import tunnels

_CATEGORIES = {name: 100 * strain for name, strain in tunnels.DAMAGE_STRAINS.items()}
_CROWN = "You mixed up the cover $C$, which is to the crown, and the depth $z_0$, which is to the axis."
_RADIUS = "You mixed up the tunnel's diameter and its radius."
_NO_STRETCH = "You left out the horizontal strain, which adds to the tension."

_NOTE = """
    The face is stable while the difference between the overburden and the face pressure is a safe multiple of
    the undrained strength. The clay that moves into the tunnel reappears at the surface as a Gaussian trough
    of the same volume, whose width is proportional to the tunnel's depth.

    A wall that follows the ground is strained by curvature and by stretching, but not by tilt. Treat it as a
    deep beam, add the horizontal strain to its bending and diagonal strains, and take the category of damage
    from the greater.
"""
_NOTATION = {
    "factor": "the factor of safety",
    "volume_loss": "the volume loss",
    "near": "the distance from the centreline to the wall's near end",
    "middle": "the distance to its middle",
    "far": "the distance to its far end",
    "near_settlement": "the settlement of the near end",
    "middle_settlement": "the settlement of the middle",
    "far_settlement": "the settlement of the far end",
}


@template(
    "tunnel-settlement",
    title="A tunnel beside a masonry building",
    topic="ground engineering",
    data=[data_sheet.tunnels_in_clay],
    method="tunnelling in clay",
    minutes=30,
    level="advanced",
    note=_NOTE,
    notation=_NOTATION,
)
def tunnel_settlement(q: Question) -> None:
    diameter = q.given("diameter", between(6, 8.5, step=0.1), "m", symbol="D")
    depth = q.given("depth", between(14, 21, step=0.5), "m", symbol="z_0")
    q.given("strength", between(45, 70, step=5), "kPa", symbol="s_u")
    q.given("unit_weight", between(18, 20, step=0.5), "kN/m^3", symbol=r"\gamma")
    q.given("surcharge", one_of(15, 20, 25, 30), "kPa", symbol=r"\sigma_s")
    trough_factor = q.given("trough_factor", one_of(0.45, 0.5), symbol="K")
    inflection = ceil(2 * trough_factor * depth) / 2
    near = q.given("near", between(inflection, inflection + 1, step=0.5), "m", symbol="x_1")
    length = q.given("length", between(10, 15, step=1), "m", symbol="L")
    height = q.given("height", between(6, 12, step=0.5), "m", symbol="H")
    q.require("1.1 < length/(trough_factor*depth) < 1.7", "the wall spans most of the hogging zone")
    q.require("depth > 1.8*diameter and unit_weight*diameter < 3.5*strength", "the face cannot fail locally")
    q.text("""
        A metro tunnel of diameter {{ diameter }} is to be driven by a closed-face shield, with its axis
        {{ depth }} deep. The clay has $s_u$ = {{ strength }} and a unit weight of {{ unit_weight }}, and the
        street adds a surcharge of {{ surcharge }}. A masonry wall, {{ length }} long and {{ height }} high,
        stands at right angles to the tunnel. Its near end is {{ near }} from the centreline.""")
    q.figure(lambda: _section(diameter, depth, near, length, height), "Section, with the trough exaggerated")

    q.part(r"""
        Treat the clay round the face as a weightless thick sphere that reaches the surface, in which
        $\mathrm{d}\sigma_r/\mathrm{d}r = 2(\sigma_\theta - \sigma_r)/r$. Derive the expression for $N_c$ in
        the data sheet, and explain why it is conservative.""")
    q.hint(
        "A stress field that is in equilibrium and nowhere exceeds yield gives a safe estimate of collapse."
    )
    q.prose(
        "lower_bound",
        {
            r"At yield, with the clay moving inwards, $\sigma_\theta - \sigma_r = 2 s_u$": 0.5,
            r"The limits are $\sigma_T$ at $r = D/2$, and $\sigma_s$ at $r = C + D/2$": 0.5,
            r"Integrates to $\sigma_s - \sigma_T = 4 s_u \ln(1 + 2C/D)$": 0.5,
            "The stresses are in equilibrium and nowhere exceed yield, so this is a lower bound": 0.5,
            "The strength of the clay outside the sphere is not used": 0.5,
        },
        marks=2,
    )

    q.given("factor", one_of(1.5, 1.8, 2), symbol="F")
    q.part("Find the minimum face pressure for a factor of safety of {{ factor }} on the undrained strength.")
    q.hint("""
        The face pressure must carry whatever part of the overburden the factored strength of the clay
        cannot.""")
    q.let("cover", "depth - diameter/2", "m", symbol="C")
    q.answer(
        "Nc",
        "4*ln(1 + 2*cover/diameter)",
        marks=1,
        ask="Stability number $N_c$ at collapse",
        step=True,
        slips={
            _CROWN: Slip("4*ln(1 + 2*depth/diameter)", 0.5),
            _RADIUS: Slip("4*ln(1 + cover/diameter)", 0.5),
        },
    )
    q.hint(
        "The stability of the face depends on the cover above the crown, relative to the diameter.",
        item="Nc",
    )
    q.answer(
        "face_pressure",
        "surcharge + unit_weight*depth - Nc*strength/factor",
        "kPa",
        marks=2,
        ask="Face pressure",
        symbol=r"\sigma_T",
        slips={
            _CROWN: Slip("surcharge + unit_weight*cover - Nc*strength/factor", 0.5),
            "You left out the surcharge.": Slip("unit_weight*depth - Nc*strength/factor", 0.75),
            "You left out the factor on strength.": Slip("surcharge + unit_weight*depth - Nc*strength", 0.25),
        },
    )
    q.require("face_pressure > 0.33*(surcharge + unit_weight*depth)", "the face needs real support")

    q.given("volume_loss", between(1, 2.4, step=0.1), "%", symbol="V_L")
    q.part(
        "Find the maximum surface settlement for a volume loss of {{ volume_loss }}, with $K$ = "
        "{{ trough_factor }}."
    )
    q.hint("Undrained clay keeps its volume, so the trough has the volume of the ground lost at the tunnel.")
    q.answer(
        "volume",
        "volume_loss*pi*diameter^2/4",
        "m^3/m",
        marks=1,
        ask="Volume of the trough",
        symbol="V_s",
        step=True,
        slips={_RADIUS: Slip("volume_loss*pi*diameter^2", 0.5)},
    )
    q.answer(
        "i",
        "trough_factor*depth",
        "m",
        marks=0.5,
        ask="Trough width $i$",
        step=True,
        slips={_CROWN: Slip("trough_factor*cover", 0.5)},
    )
    q.hint("The trough widens in proportion to the depth of the tunnel's axis.", item="i")
    q.answer("greatest", "volume/(sqrt(2*pi)*i)", "mm", marks=1, ask="Maximum settlement", symbol=r"S_{\max}")
    q.hint(
        "The area under the Gaussian curve is the volume of the trough for each metre of tunnel.",
        item="greatest",
    )

    q.part(r"""
        Assume that the wall follows the ground. Find its deflection ratio $\Delta/L$, taking $\Delta$ at
        mid-length, and its mean horizontal strain. Give both as positive percentages.""")
    q.hint(
        "Rigid tilt strains nothing, so measure the deflection from the chord between the ends of the wall."
    )
    q.let("middle", "near + length/2", "m", symbol="x_m")
    q.let("far", "near + length", "m", symbol="x_2")
    for place, where, symbol in (
        ("near", "near end", "S_1"),
        ("middle", "middle", "S_m"),
        ("far", "far end", "S_2"),
    ):
        q.answer(
            f"{place}_settlement",
            f"greatest*exp(-{place}^2/(2*i^2))",
            "mm",
            marks=0.5,
            ask=f"Settlement of the wall's {where}",
            symbol=symbol,
            step=True,
            slips={"The exponent has $2 i^2$ as its denominator.": f"greatest*exp(-{place}^2/i^2)"},
        )
    q.let("Delta", "abs((near_settlement + far_settlement)/2 - middle_settlement)", "mm")
    q.answer(
        "deflection_ratio",
        "Delta/length",
        "%",
        marks=1.5,
        ask="Deflection ratio",
        symbol=r"(\Delta/L)",
        tolerance="3%",
        slips={
            r"This is the tilt, which strains nothing. Measure $\Delta$ from the chord between the ends.": (
                "(near_settlement - far_settlement)/length"
            )
        },
    )
    q.answer(
        "horizontal",
        "(near*near_settlement - far*far_settlement)/(depth*length)",
        "%",
        marks=2,
        ask="Horizontal strain",
        symbol=r"\varepsilon_h",
        working="The near end moves further towards the tunnel than the far end, so the wall is stretched.",
        slips={
            "The far end moves too. The strain comes from the difference.": Slip(
                "near*near_settlement/(depth*length)", 0.5
            )
        },
    )
    q.hint(
        "Horizontal strain comes from the difference between the horizontal movements of the two ends.",
        item="horizontal",
    )
    q.figure(_chord, "The deflection of the wall from its chord (not to scale)", crib=True)

    q.part("Find the maximum tensile strain in the wall, and the category of damage.")
    q.hint("""
        Horizontal stretching adds to both the bending and the diagonal strain, and the greater total
        governs.""")
    q.let(
        "epsilon_b", "deflection_ratio/(length/(12*height) + 1.3*height/length)", "%", symbol=r"\varepsilon_b"
    )
    q.let("epsilon_d", "deflection_ratio/(1 + length^2/(15.6*height^2))", "%", symbol=r"\varepsilon_d")
    q.answer(
        "bending",
        "epsilon_b + horizontal",
        "%",
        marks=1,
        ask=r"Total bending strain $\varepsilon_{bt}$",
        symbol=r"\varepsilon_{bt}",
        step=True,
        slips={_NO_STRETCH: Slip("epsilon_b", 0.25)},
    )
    q.answer(
        "diagonal",
        "0.35*horizontal + sqrt((0.65*horizontal)^2 + epsilon_d^2)",
        "%",
        marks=1,
        ask=r"Total diagonal strain $\varepsilon_{dt}$",
        symbol=r"\varepsilon_{dt}",
        step=True,
        slips={_NO_STRETCH: Slip("epsilon_d", 0.25)},
    )
    strain = q.answer(
        "strain",
        "max(bending, diagonal)",
        "%",
        marks=0.5,
        ask=r"Maximum tensile strain $\varepsilon_{\max}$",
        symbol=r"\varepsilon_{\max}",
    )
    q.require(0.055 < strain < 0.2, "the wall needs protection, and can be protected")
    q.require(all(abs(strain - edge) > 0.06 * edge for edge in _CATEGORIES.values()), "the category is clear")
    reached = [name for name, edge in _CATEGORIES.items() if abs(strain) >= edge]
    q.choice(
        "category",
        reached[-1],
        list(_CATEGORIES),
        marks=1,
        ask="Category of damage",
        working="The category is the last one in the data sheet's table whose limit {{ strain:3 }} reaches.",
        judges="strain",
    )

    q.part("""
        The owner will accept only negligible damage. Find the maximum allowable volume loss.""")
    q.hint("Every ground movement, and so every strain, is proportional to the volume loss.")
    q.answer(
        "allowed_loss",
        f"volume_loss*{_CATEGORIES['very slight']:g}%/strain",
        "%",
        marks=2,
        ask="Maximum allowable volume loss",
        symbol=r"V_{L,\max}",
        working="Every movement, and so every strain, is proportional to the volume loss.",
        slips={
            "That allows very slight damage. Negligible damage ends at 0.05%.": Slip(
                f"volume_loss*{_CATEGORIES['slight']:g}%/strain", 0.5
            )
        },
    )
    q.prose(
        "protection",
        {
            "A protection: a higher, steady face pressure and prompt grouting of the tail void; "
            "compensation grouting; or a row of piles between the tunnel and the wall": 1,
            "A reason: the wall's own stiffness flattens the greenfield trough; or continuous footings, "
            "or slip beneath them, keep most of the horizontal strain out of the wall": 1,
            "A second protection or reason, or monitoring to guide the work": 0.5,
        },
        marks=2,
        ask="Suggest how the wall could be protected, and explain why your estimate of damage is likely "
        "to be conservative.",
    )
    q.hint(
        "Think of the source of the movement, the ground between, and the stiffness of the wall itself.",
        item="protection",
    )
    for box in ("near_settlement", "middle_settlement", "far_settlement"):
        q.hint(
            "Settlement falls off as a Gaussian curve with distance from the tunnel's centreline.",
            item=box,
        )


def _section(diameter: float, depth: float, near: float, length: float, height: float) -> Sketch:
    sketch = Sketch(
        f"A tunnel {diameter:g} m in diameter has its axis {depth:g} m deep. A wall {length:g} m long and "
        f"{height:g} m high begins {near:g} m from its centreline, on the flank of the settlement trough.",
        width=300,
        height=165,
    )
    left, right, far = -22, near + length + 3, near + length
    sketch.layer((left, 0), (right, -depth - diameter / 2 - 1.5), "clay", "Clay", align="right")
    sketch.line((left, 0), (right, 0))
    sketch.line(
        *((x, -tunnels.settlement(x, 3.5, depth / 2)) for x in range(left, int(right))), style="accent"
    )
    sketch.circle((0, -depth), diameter / 2, "white")
    sketch.line((0, -depth - diameter / 2 - 1.5), (0, height), style="centre")
    sketch.rect((near, 0), (far, height), "concrete")
    sketch.dimension((0, height), (near, height), f"{near:g} m", "above")
    sketch.dimension((near, height), (far, height), f"{length:g} m", "above")
    sketch.dimension((far, 0), (far, height), f"{height:g} m", "right")
    sketch.dimension((left, 0), (left, -depth), f"{depth:g} m", "left")
    sketch.line((left, -depth), (diameter / 2, -depth), style="centre")
    sketch.leader((-0.35 * diameter, 0.35 * diameter - depth), f"$D$ = {diameter:g} m", offset=(-14, 12))
    return sketch


def _chord() -> Sketch:
    sketch = Sketch(
        "The wall settles by S1 at its near end and by S2 at its far end. Its middle hogs above the straight "
        "line between them by Delta.",
        width=210,
        height=85,
        stretch=True,
    )
    curve = [(step / 10, -tunnels.settlement(step / 10, 1, 1)) for step in range(10, 26)]
    near, far, middle = curve[0], curve[-1], (1.75, -tunnels.settlement(1.75, 1, 1))
    sketch.line((near[0], 0), (far[0], 0), style="thin")
    sketch.line(*curve, style="accent")
    sketch.line(near, far, style="dashed")
    sketch.line(middle, (middle[0], (near[1] + far[1]) / 2), style="thick")
    sketch.leader((middle[0], (near[1] + far[1]) / 4 + middle[1] / 2), "$Δ$", offset=(20, -14))
    sketch.dimension((near[0], 0), near, "$S_1$", "left")
    sketch.dimension((far[0], 0), far, "$S_2$", "right")
    sketch.dimension((near[0], 0), (far[0], 0), "$L$", "above")
    return sketch
