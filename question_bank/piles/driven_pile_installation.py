"""What driving a pile does to the ground, and what follows for design."""

from question_bank.piles._essays import Essay, ask_one, set_scene
from quizgen import Question, template

_SETTINGS = {
    "viaduct": """
        A railway viaduct is to be founded on closed-ended driven piles. Its route crosses a terrace of sand
        and then a flood plain of soft clay, and ends beside a street of old brick houses.
    """,
    "port": """
        A port is being extended on closed-ended driven piles. The new quay is on sand, and the warehouses
        behind it are on soft clay, next to a listed customs house.
    """,
    "hospital": """
        Precast concrete piles are to be driven for two new wings of a hospital, one on sand and the other
        on soft clay. The existing wards must stay open throughout the work.
    """,
    "substation": """
        An electricity substation on the edge of a town is to be rebuilt on closed-ended driven piles. Half
        of the site is on sand, and half on the soft clay that fills an old river channel.
    """,
}

_STRESSES = {
    "element": Essay(
        """
        Consider an element of sand that lies in the path of a pile. With sketches, describe how the
        stresses on it change from the start of driving until after the last blow.
        """,
        (
            "As the tip approaches, both the vertical and the horizontal stress rise far above their "
            "values at rest.",
            "At the tip the sand fails and is pushed aside, under a very high horizontal stress.",
            "Once the tip has passed, the vertical stress falls away, but the horizontal stress stays "
            "above its first value.",
            "Each further blow shears the sand up and down. It contracts, and the horizontal effective "
            "stress decays.",
            "After the last blow the pile rebounds, leaving downward friction on the shaft and compression "
            "locked in under the base.",
            "The sketches show the element's path round the tip, and its stresses against the tip's depth.",
        ),
    ),
    "profile": Essay(
        """
        Sketch how the horizontal effective stress on a pile in sand varies with depth at the end of driving.
        Explain its shape, and describe the load that remains in the pile after driving.
        """,
        (
            "The sketch peaks close to the tip and falls up the shaft, unlike the linear stress at rest.",
            "Sand ahead of the tip is compressed and forced aside, which raises the stress greatly.",
            "Just behind the tip the sand unloads, but keeps part of that horizontal stress.",
            "Higher up, the sand has had more cycles of shear, so it has contracted and relaxed more.",
            "Rebound leaves the pile in compression, with a base load balanced by downward shaft friction.",
            "The shaft unloads over a far smaller movement than the base, which is why load is locked in.",
        ),
    ),
}

_FRICTION = {
    "method": Essay(
        """
        Outline how the API method estimates shaft friction in sand. What is friction fatigue, and how does
        the method allow for it?
        """,
        (
            r"Friction is $K \sigma'_{v0} \tan\delta$, from the vertical effective stress before driving.",
            "With a constant $K$, shaft capacity would grow as the square of the length.",
            "Friction fatigue is the fall in horizontal stress, and so in friction, at a given depth as "
            "the tip is driven further past it.",
            "The method caps the friction at a limit that depends on the sand's density.",
            "That allows for fatigue only indirectly: the total may be fair, but its distribution is not.",
            "The angle $\\delta$ is tabulated by density, and $K$ is 1 for a closed end and 0.8 for an open.",
        ),
    ),
    "lengthening": Essay(
        """
        It is suggested that driving a long pile twice as far into the sand would give four times the shaft
        capacity. Explain where this idea comes from, why it is wrong, and what the API method predicts.
        """,
        (
            r"If friction is $K \sigma'_{v0} \tan\delta$ with a constant $K$, it grows linearly with depth, "
            "and its sum as the square of the length.",
            "But driving changes the horizontal stress, so that $K$ is not constant.",
            "The extra blows make the sand beside the upper shaft contract and lose horizontal stress: "
            "friction fatigue.",
            "The API method stands in for this by a limit on the friction.",
            "Below the depth of that limit, capacity grows only linearly with length.",
            "So the method predicts between two and four times the capacity, and nearer two if it is long.",
        ),
    ),
}

_SET_UP = {
    "mechanism": Essay(
        "What is meant by set-up? Explain why it happens around a pile driven into the soft clay.",
        (
            "Set-up is a gain in the pile's capacity with time after driving.",
            "Driving displaces and shears the clay undrained, raising the pore pressure round the shaft.",
            "The excess pore pressure drains away radially, so the effective stress on the shaft rises.",
            "The total horizontal stress falls somewhat as the clay consolidates, which offsets part of "
            "the gain.",
            "In soft clay the net effect is a higher effective stress, and so more shaft friction.",
            "The remoulded clay also gains strength as it consolidates and ages, over weeks or months.",
        ),
    ),
    "testing": Essay(
        """
        A trial pile in the soft clay is load tested on the day after driving, and falls well short of its
        design capacity. Explain the likely reason, and advise what should be done.
        """,
        (
            "Driving has remoulded the clay and left high excess pore pressures round the shaft.",
            "So the effective stress on the shaft, and with it the friction, is still low.",
            "As the clay consolidates, the pore pressure falls by more than the total stress does, and the "
            "capacity rises: set-up.",
            "This takes weeks or months, and longer for a wider pile or a less permeable clay.",
            "Test again later, ideally with piezometers to show that the pressure has gone, before "
            "changing the design.",
            "The design method predicts the capacity after set-up, so this test does not contradict it.",
        ),
    ),
}

_METHODS = {
    "compare": Essay(
        "Compare driven, bored and jacked piles, in terms of their stiffness and their effect on "
        "neighbouring buildings.",
        (
            "Driving displaces the soil and preloads the base, so the pile is stiff.",
            "It is noisy, and its vibration can disturb people and damage buildings.",
            "Boring is quiet and displaces little soil, so it is usual in built-up areas.",
            "But it locks in no stress and may leave a soft base, so the pile settles more.",
            "Jacking gives the stiffness of a displacement pile with little noise or vibration, though it "
            "needs a large reaction.",
            "Driven and jacked piles can both heave the ground; a bore can loosen it and let it settle.",
        ),
    ),
    "objection": Essay(
        """
        The neighbours object to pile driving. Explain why their concern may be justified, and assess two
        other ways of installing the piles.
        """,
        (
            "Hammering is loud, and sends vibration through the ground that can crack buildings or settle "
            "loose sand.",
            "Bored piles avoid both, since the soil is dug out rather than displaced.",
            "They lack the locked-in stresses of a driven pile, so are less stiff and must be larger.",
            "Jacked piles are pushed in statically, quietly and with little vibration.",
            "They still displace the soil and so are stiff, but need a reaction as large as their "
            "resistance.",
            "Driving also heaves soft clay and pushes it sideways, which can move nearby foundations.",
        ),
    ),
}

_NOTE = """
    Driving forces the soil aside. In sand this raises the horizontal stress greatly near the tip, but each
    later blow shears the sand beside the shaft, which contracts and relaxes. In clay it raises the pore
    pressure, and the pile gains capacity as that pressure dissipates.

    For each part, follow the effective stress on the shaft through time, and then say how a design method or
    a load test should allow for it. When comparing methods of installation, cover both the pile's behaviour
    and the effect on its surroundings.
"""


@template(
    "driven-pile-installation",
    title="Installing driven piles",
    topic="piles",
    method="pile installation",
    minutes=30,
    level="intermediate",
    note=_NOTE,
)
def driven_pile_installation(q: Question) -> None:
    set_scene(q, _SETTINGS)
    ask_one(q, "stresses", _STRESSES, "Follow one element of sand as the tip approaches it and moves on.")
    ask_one(q, "friction_fatigue", _FRICTION, "Friction depends on horizontal stress, which driving changes.")
    ask_one(q, "set_up", _SET_UP, "Follow the pore pressure beside the shaft during driving and after it.")
    ask_one(
        q, "methods", _METHODS, "Ask whether each method displaces the soil, and how it applies its force."
    )
