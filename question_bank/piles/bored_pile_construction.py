"""Bored piles in sand, set against driven tubes."""

from question_bank.piles._essays import Essay, ask_one, set_scene
from quizgen import Question, template

_SETTINGS = {
    "tower": """
        A riverside tower is to be built on deep sand, with the water table near the surface. The designer
        is choosing between bored concrete piles and driven open-ended steel tubes.
    """,
    "bridge": """
        A road bridge is to cross an estuary on deep, saturated sand. One tender offers bored concrete
        piles, and another offers driven open-ended steel tubes.
    """,
    "silo": """
        Grain silos are planned for a dockside of deep, saturated sand. The silos will stand on bored
        concrete piles, and their loading jetty on driven open-ended steel tubes.
    """,
    "stadium": """
        A stadium is to be built on a coastal plain of sand with a high water table. Bored concrete piles
        are proposed for the stands, and driven open-ended steel tubes for the masts that carry the roof.
    """,
}

_CONSTRUCTION = {
    "sequence": Essay(
        "With sketches, describe how a bored pile is constructed in this ground, using bentonite.",
        (
            "An auger or bucket digs the hole, bringing the spoil to the surface.",
            "A hole in saturated sand would collapse, so it is kept full of bentonite slurry as it is dug.",
            "The slurry is denser than water and stands above the water table, so it presses on the sides.",
            "The base is cleaned, and a cage of reinforcement is lowered through the slurry.",
            "Concrete is placed from the bottom up through a tremie pipe, displacing the slurry.",
            "A short casing guides the tool and supports the loose ground at the top.",
            "The slurry seals the sides with a filter cake, so that it does not drain away.",
        ),
    ),
    "support": Essay(
        """
        Explain why the hole for a bored pile needs support in this ground, how bentonite provides it, and how
        a sound reinforced concrete pile is then formed.
        """,
        (
            "Sand has no cohesion, and water flowing into an empty hole would carry the sides in.",
            "The hole is kept full of slurry during augering, at a pressure above that of the groundwater.",
            "The slurry forms a filter cake, through which that excess acts on the sand as effective stress.",
            "Loose spoil is cleared from the base, and the cage is lowered into the slurry.",
            "Concrete is fed to the bottom by a tremie, so that it lifts the slurry out without mixing.",
            "The tremie's mouth stays buried in the concrete, so that no slurry is trapped in the shaft.",
            "The weak concrete that rises to the top is broken away before the cap is cast.",
        ),
    ),
}

_STRESSES = {
    "history": Essay(
        """
        Describe how the stresses in the sand around a bored pile change as it is constructed under bentonite.
        What are the implications for the design of its shaft and its base?
        """,
        (
            r"At first the sand is at rest, with $\sigma'_h = K_0 \sigma'_v$ and $K_0$ usually below 1.",
            "Slurry has a unit weight of only about 11 kN/m³, little more than water, so boring relieves "
            "the horizontal "
            "stress, and the sand moves in and loosens.",
            "Wet concrete, at about 24 kN/m³, presses harder, and restores the stress or raises it.",
            "Sand drains at once, so these are changes of effective stress, and the last is locked in as the "
            "concrete sets.",
            "The shaft is designed with $K$ near $K_0$, or between $K_0$ and 1 if the concrete is fluid: "
            "less than for a driven pile.",
            "Delay, a thick filter cake or stiff concrete leaves some relief, and lowers the friction.",
            "The base is unloaded and may rest on loose spoil. It is soft, and often ignored.",
        ),
    ),
    "assumptions": Essay(
        """
        The bored piles are constructed under bentonite. A designer takes an earth pressure coefficient midway
        between $K_0$ and 1 on the shaft, and ignores the base. Discuss both assumptions in the light of the
        method of construction.
        """,
        (
            "$K_0$ describes the sand before boring, and would apply if the work changed nothing.",
            "Slurry is little heavier than water, so boring relieves the stress, and $K$ falls below $K_0$.",
            "Wet concrete is heavier than the soil and presses as a fluid, which moves $K$ back towards 1.",
            "The sand drains quickly and keeps part of that stress when the concrete sets, so a value "
            "between the two can be fair.",
            "It is unsafe if the relief is not recovered, as after a delay or with stiff concrete.",
            "Boring unloads the sand under the base and can leave debris there; driving would compact it.",
            "So the base needs far more settlement than the shaft to resist, and adds little at working "
            "load.",
        ),
    ),
}

_LIMIT = {
    "reason": Essay(
        "Why does the API method put an upper limit on the shaft friction of a pile driven into sand?",
        (
            "The method relates friction to the vertical effective stress before driving, so that with no "
            "limit capacity would grow as the square of the length.",
            "Load tests show that long piles gain capacity more slowly than that.",
            "Driving shears the sand at the shaft back and forth, and it contracts.",
            "The horizontal stress relaxes, the more so the longer the pile: friction fatigue.",
            "The limit is an empirical, indirect allowance for this loss.",
            "Sand dilates less under high stress, so its peak friction falls with depth.",
            "The method was fitted to piles of modest length, and the limit guards against extrapolation.",
        ),
    ),
    "distribution": Essay(
        """
        On one sketch, show the shaft friction that the API method gives for a long driven tube, and the
        friction that you would expect to measure. Explain the difference.
        """,
        (
            "The API line rises linearly with depth to a limit, and is constant below it.",
            "The measured friction is low over the upper shaft and peaks near the tip.",
            "Sand near the tip keeps much of the high horizontal stress caused by driving.",
            "Sand higher up has had many more cycles of shear, and has contracted and relaxed: friction "
            "fatigue.",
            "The limit is no true maximum. It only makes the total about right for usual lengths.",
            "At any one depth, the friction falls as the tip is driven further past it.",
            "So the method overrates the friction high on a long pile, and underrates it near the tip.",
        ),
    ),
}

_PLUGGING = {
    "mechanism": Essay(
        "Explain how an open-ended tube can become plugged, and how this is allowed for in design.",
        (
            "Friction on the inside of the tube raises the vertical stress in the soil column: arching.",
            "More vertical stress gives more friction, so the stress grows exponentially down the plug.",
            "If the sand below cannot push the plug up the tube, the pile acts as if closed-ended.",
            "That happens when the inside friction exceeds the end bearing on the plug less its weight.",
            "Both the plugged and the unplugged capacity are found, and the lesser governs.",
            "A plug that is long for its diameter locks most readily, so wide tubes plug less.",
            "The plug's inertia often lets a tube core as it is driven, yet it plugs under static load.",
        ),
    ),
    "modes": Essay(
        """
        Sketch the forces on an open-ended tube that fails in compression, first unplugged and then plugged.
        How would you decide which mode governs? Why can a short column of sand be enough to plug the tube?
        """,
        (
            "Unplugged: friction outside and inside, and end bearing on the steel rim alone.",
            "Plugged: friction outside, and end bearing on the whole base, less the weight of the plug.",
            "Both capacities are calculated, and the lesser governs.",
            "Inside friction is proportional to the vertical stress in the plug, and itself adds to that "
            "stress: arching.",
            "So the plug's resistance grows exponentially with its length over its diameter.",
            "The tube plugs if the inside friction exceeds the end bearing on the plug less its weight.",
            "Dense sand dilates against the wall, which locks the plug more firmly.",
        ),
    ),
}

_NOTE = """
    How a pile is installed decides the stresses that act on it. Boring relieves the horizontal stress and can
    loosen the base; a support fluid limits that relief, and wet concrete restores some of it. Driving raises
    the stresses near the tip, but repeated shearing lets them decay further up the shaft.

    For each part, follow an element of soil through the work, and say what happens to its effective stress.
    Then state what follows for shaft friction, base resistance and design. A labelled sketch often makes a
    point faster than a paragraph.
"""


@template(
    "bored-pile-construction",
    title="Bored piles and driven tubes in sand",
    topic="piles",
    method="pile installation",
    minutes=30,
    level="intermediate",
    note=_NOTE,
)
def bored_pile_construction(q: Question) -> None:
    set_scene(q, _SETTINGS)
    ask_one(q, "construction", _CONSTRUCTION, "At each stage, ask what is holding the sides of the hole up.")
    ask_one(q, "stresses", _STRESSES, "Compare the pressures of the sand, the slurry and the wet concrete.")
    ask_one(q, "friction_limit", _LIMIT, "Consider what repeated shearing does to the sand beside the shaft.")
    ask_one(q, "plugging", _PLUGGING, "Consider the vertical equilibrium of the soil inside the tube.")
