"""Undrained settlement of a flexible raft, by superposing rectangles."""

from math import ceil

from question_bank import data_sheet
from quizgen import Example, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech import elastic

_YOUNG = "Young's modulus, $E = 3G$, has been used. This formula takes the shear modulus."
_LONG_SIDE = "$B$ in the formula is the side that $L$ is divided by to find the influence factor."

_ORIGINAL = Example(
    {"width": 2.5, "length": 5, "pressure": 300, "shear_modulus": 6, "offset": 2.5},
    {"centre_settlement": 47.867, "corner_settlement": 23.934, "outside_settlement": 10.326,
     "deflection_ratio": 0.0042814},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    The elastic solution gives the settlement at a corner of a uniformly loaded rectangle. Settlements in an
    elastic soil can be superposed, so any other point is treated as the common corner of several rectangles.

    For a point inside the loaded area, add the rectangles that meet there. For a point outside it, extend the
    area to reach the point, and subtract the part that carries no load. Each rectangle has its own width and
    its own influence factor.
"""
_NOTATION = {
    "I1": "the influence factor of the extended rectangle",
    "I2": "the influence factor of the added rectangle",
}


@template(
    "raft-elastic-settlement",
    title="Immediate settlement of a flexible raft",
    topic="settlement",
    data=[data_sheet.flexible_rectangle],
    examples=[_ORIGINAL],
    method="elastic settlement",
    minutes=15,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def raft_elastic_settlement(q: Question) -> None:
    width = q.given("width", between(2.5, 8, step=0.5), "m", symbol="B")
    length = q.given("length", between(ceil(1.25 * width), ceil(2.75 * width), step=0.5), "m", symbol="L")
    q.given("pressure", between(100, 300, step=10), "kPa", symbol="q")
    q.given("shear_modulus", between(5, 20, step=1), "MPa", symbol="G")
    offset = q.given("offset", between(ceil(width / 3), ceil(width), step=0.5), "m")
    q.let(nu=0.5, shape=length / width, reach=(length + offset) / width, gap=offset / width)
    q.text(r"""
        A storage bin stands on a flexible raft, {{ width }} wide and {{ length }} long, which applies a
        uniform pressure of {{ pressure }} to the surface of a deep clay. Treat the clay as an elastic
        half-space with shear modulus $G$ = {{ shear_modulus }}, loaded undrained ($\nu = 0.5$). A drain
        passes through point D, which is in line with a long side and {{ offset }} beyond corner C.
    """)
    q.figure(lambda: _plan(width, length, offset), "Plan of the raft")

    q.part("Find the immediate settlement of corner C" + ("." if q.open else " and of the centre A."))
    q.hint(
        "The solution is for a corner, so treat any other point as the common corner of several rectangles."
    )
    q.answer(
        "influence_factor", elastic.irect(length / width), marks=0.5, step=True, symbol="I_rect",
        ask=r"Influence factor $I_{\mathrm{rect}}$ for the whole raft, with $B$ as its shorter side",
        working=r"With $L/B = {{ shape }}$, the data sheet's formula gives {{ influence_factor }}.",
    )  # fmt: skip
    q.hint(
        "The influence factor depends only on the ratio of the rectangle's longer side to its shorter.",
        item="influence_factor",
    )
    corner = _corner("influence_factor")
    q.answer(
        "corner_settlement", corner, "mm", marks=1, symbol="w_C", ask="Settlement of C, $w_C$",
        slips={_YOUNG: Slip(f"{corner}/3", 0.25), _LONG_SIDE: Slip(f"{corner}*shape", 0.5)},
    )  # fmt: skip
    q.require("5[mm] <= corner_settlement <= 45[mm]", "a plausible settlement")
    q.answer(
        "centre_settlement", "4*(corner_settlement/2)", "mm", marks=1, step=True, symbol="w_A",
        ask="Settlement of A, $w_A$",
        working="A is a corner of four quarters, each of the raft's shape but half as wide.",
        also={"From the influence factor": f"2*{corner}"},
        slips={
            "This is due to one quarter of the raft. Four quarters meet at A.": "corner_settlement/2",
            "Each of the four quarters is half as wide as the raft.": Slip("4*corner_settlement", 0.5),
            _YOUNG: Slip(f"2*{corner}/3", 0.25),
        },
    )  # fmt: skip

    q.part("Find the immediate settlement of the drain at D.")
    q.hint("Extend the loaded rectangle to reach the point, and then subtract the part that carries no load.")
    q.let(I1=elastic.irect((length + offset) / width), I2=elastic.irect(offset / width))
    q.require("I2 < 0.65*I1", "the settlement at D is not a small difference")
    q.answer(
        "extended_settlement", _corner("I1"), "mm", marks=0.5, step=True, symbol="w_1",
        ask="Settlement of D if the loaded area were extended to reach it, $w_1$",
        working="D would be a corner of a rectangle with $L/B = {{ reach }}$, for which $I_1 = {{ I1 }}$.",
        also={"In proportion to the settlement of C": "corner_settlement*I1/influence_factor"},
        slips={_YOUNG: Slip(_corner("I1") + "/3", 0.25), _LONG_SIDE: Slip(_corner("I1") + "*reach", 0.5)},
    )  # fmt: skip
    q.answer(
        "unloaded_settlement", _corner("I2"), "mm", marks=1, step=True, symbol="w_2",
        ask="Settlement of D due to the added area alone, $w_2$",
        working="""Keeping the same $B$, the added area has $L/B = {{ gap }}$, and the formula gives
            $I_2 = {{ I2 }}$. Taking its other side as $B$ gives the same settlement.""",
        also={"Both rectangles in proportion": "extended_settlement*I2/I1"},
        slips={_YOUNG: Slip(_corner("I2") + "/3", 0.25),
               _LONG_SIDE: Slip(_corner("I2") + "*max(gap, 1/gap)", 0.5)},
    )  # fmt: skip
    q.answer(
        "outside_settlement", "extended_settlement - unloaded_settlement", "mm", marks=0.5, symbol="w_D",
        # Interpolating twice in the data sheet's table, then subtracting, can be over 2% out.
        tolerance="3%", ask="Settlement of D due to the raft",
        also={"Both rectangles in proportion": "extended_settlement*(1 - I2/I1)"},
        slips={"The area between the raft and D carries no load: subtract it.":
               "extended_settlement + unloaded_settlement"},
    )  # fmt: skip
    q.figure(lambda: _superposed(width, length, offset), "Superposition for D", crib=True)

    deflection_limit = q.given("deflection_limit", one_of(0.001, 0.0015, 0.002))
    q.part("""
        The deflection ratio is the settlement of the centre relative to the corners, divided by the full
        length of the raft's diagonal. The bin can tolerate a ratio of {{ deflection_limit }}. Check the raft.
    """)
    q.hint(
        "Distortion comes from the difference in settlement across the raft, not from the settlement itself."
    )
    deflection_ratio = q.answer(
        "deflection_ratio", "(centre_settlement - corner_settlement)/sqrt(width^2 + length^2)", marks=1,
        ask="Deflection ratio",
        slips={
            "The sag is measured over the whole diagonal, and from the corners, not from the original ground "
            "level.": Slip("centre_settlement/sqrt(width^2 + length^2)", 0.5),
            "Divide by the diagonal, not by the raft's length.":
                Slip("(centre_settlement - corner_settlement)/length", 0.5),
        },
    )  # fmt: skip
    q.require(abs(deflection_ratio / deflection_limit - 1) > 0.08, "the verdict is clear")
    q.require(deflection_ratio > 0.0005, "the distortion is worth checking")
    acceptable = deflection_ratio <= deflection_limit
    q.choice(
        "acceptable", acceptable, marks=0.5, judges="deflection_ratio", ask="Is the distortion acceptable?",
        working="The ratio is within the limit of {{ deflection_limit }}." if acceptable
        else "The ratio exceeds the limit of {{ deflection_limit }}, so the raft needs stiffening.",
    )  # fmt: skip


def _corner(factor: str) -> str:
    """The formula for the settlement of a corner, with the influence factor of this name."""
    return f"(1 - nu)*pressure*width*{factor}/(2*shear_modulus)"


def _plan(width: float, length: float, offset: float) -> Sketch:
    sketch = Sketch(
        f"Plan of a raft {width:g} m by {length:g} m. A is its centre and C a corner. D is in line with a "
        f"long side, {offset:g} m beyond C.",
        width=260,
        height=95,
    )
    sketch.rect((0, 0), (length, width), "concrete")
    sketch.line((length, 0), (length + offset, 0), style="dashed")
    sketch.point((length / 2, width / 2), "A")
    sketch.point((length, 0), "C")
    sketch.point((length + offset, 0), "D")
    sketch.dimension((0, 0), (length, 0), f"{length:g} m", "below")
    sketch.dimension((length, 0), (length + offset, 0), f"{offset:g} m", "below")
    sketch.dimension((0, 0), (0, width), f"{width:g} m", "left")
    return sketch


def _superposed(width: float, length: float, offset: float) -> Sketch:
    sketch = Sketch(
        "D is a corner of rectangle 1, which is the raft extended to D, and of rectangle 2, the extension.",
        width=220,
        height=70,
    )
    end = length + offset
    sketch.rect((0, 0), (length, width), "concrete")
    sketch.rect((length, 0), (end, width), "none", style="dashed")
    sketch.point((end, 0), "D", "right")
    sketch.dimension((0, 0), (end, 0), "1: add", "below")
    sketch.dimension((length, width), (end, width), "2: subtract", "above")
    sketch.dimension((0, 0), (0, width), "$B$", "left")
    return sketch
