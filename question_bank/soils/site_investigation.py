"""Planning a ground investigation, and judging two tube samplers by their area ratios."""

from quizgen import Example, Question, Sketch, Slip, between, one_of, template
from quizgen.geotech.investigation import UNDISTURBED_AREA_RATIO

_PROJECTS = ("a six-storey hospital", "a road bridge", "a grain silo", "a multi-storey car park")
_OVER_OUTER = "You divided by the outer diameter squared. The sample has the inner diameter."
_NOT_SQUARED = "You compared diameters. The ratio is of areas, so square each diameter first."

_ORIGINAL = Example(
    {"thin_outer": 48, "thin_inner": 46, "thick_outer": 52, "thick_inner": 45},
    {"thin_area_ratio": 8.8847, "thick_area_ratio": 33.531},
)  # fmt: skip
"""The examination question that this is modelled on."""

_NOTE = """
    An investigation must reach all the ground that the structure will stress, and measure the properties that
    the design needs. Each in-situ test loads the soil in its own way, so match the test to the property and
    to the soil.

    Laboratory tests are only as good as their samples. A tube strains the soil as its wall displaces it, and
    the area ratio measures this: the cross-section of the wall as a percentage of the cross-section of the
    sample.
"""
_NOTATION = {
    "thin_outer": "the outer diameter of sampler A",
    "thin_inner": "its inner diameter",
    "thick_outer": "the outer diameter of sampler B",
    "thick_inner": "its inner diameter",
}


@template(
    "site-investigation",
    title="Boreholes, tests and samplers",
    topic="soils and site investigation",
    examples=[_ORIGINAL],
    method="site investigation",
    minutes=20,
    level="introductory",
    note=_NOTE,
    notation=_NOTATION,
)
def site_investigation(q: Question) -> None:
    q.given("project", one_of(*_PROJECTS))
    thin_inner = q.given("thin_inner", between(38, 105, step=1), "mm", symbol="D_i")
    # The wall grows with the bore, so that the thin tube usually passes, and the thick one usually fails.
    outers = between(thin_inner + 2, max(thin_inner + 2, 1.058 * thin_inner), step=0.5)
    thin_outer = q.given("thin_outer", outers, "mm", symbol="D_o")
    thick_inner = q.given("thick_inner", between(40, 210, step=5), "mm", symbol="D_i")
    outers = between(thick_inner + 6, thick_inner + 9, step=0.5)
    thick_outer = q.given("thick_outer", outers, "mm", symbol="D_o")

    q.text("""
        You are planning the ground investigation for {{ project }}. The desk study suggests that beds of
        soft clay and sand overlie rock.""")
    q.part("State what you would consider in deciding how deep to take the boreholes.")
    q.hint("Consider how deep the structure's influence reaches, and what could lie hidden at that depth.")
    points = (
        "They reach every stratum whose stress the structure will change appreciably",
        "That depth grows with the width and the load of the foundation",
        "They pass through all soft or weak strata, into competent ground",
        "Rock is cored for some metres, to show that it is bedrock and not a boulder",
        "If piles are likely, they go well below the deepest toe",
        "They reach any aquifer whose pressure could affect an excavation",
    )
    q.prose("borehole_depth", dict.fromkeys(points, 1), marks=3)

    q.part("""
        These in-situ tests are available: standard penetration (SPT), field vane, pressuremeter, cone
        penetration (CPT, with a piezocone or seismic cone if needed), flat dilatometer and plate loading.
        Name a suitable test for each of undrained strength, friction angle, stiffness, horizontal stress and
        permeability. If only one kind of test could be used on this site, which would you choose, and why?
        """)
    q.hint("Match each property to a test that loads or drains the soil in the corresponding way.")
    rubric = {
        "Undrained strength: field vane (or any of the others, by analysis or correlation)": 0.5,
        "Friction angle: SPT or CPT (or pressuremeter, dilatometer or plate; not the vane)": 0.5,
        "Stiffness: pressuremeter, dilatometer or plate; a seismic cone for $G_0$": 0.5,
        "Horizontal stress: pressuremeter or dilatometer (or CPT, by correlation)": 0.5,
        "Permeability: a dissipation test with the piezocone or the dilatometer": 0.5,
        "Chooses a test that works in both soft clay and sand, such as the CPT, and says so": 1,
        "It gives a continuous profile, which finds thin beds": 1,
        "It is repeatable, and has a sound basis for interpretation": 0.5,
        "One sounding gives several parameters, quickly and cheaply": 0.5,
    }
    q.prose("in_situ_tests", rubric, marks=5)

    q.part("""
        The area ratio of a tube sampler is the volume of soil that its wall displaces, as a percentage of the
        volume of the sample. Write it in terms of the tube's diameters, and explain why it matters.""")
    q.hint("The soil that the wall of the tube displaces has to go somewhere.")
    rubric = {
        "$C_a = (D_o^2 - D_i^2)/D_i^2$, with $D_o$ the outer diameter and $D_i$ the inner": 1,
        "Displaced soil strains the sample, the more so the higher the ratio": 0.5,
        "Straining breaks down the soil's structure and changes its effective stress": 0.5,
        "Tests on such a sample misjudge strength, stiffness or preconsolidation": 0.5,
    }
    q.prose("area_ratio_meaning", rubric, marks=2)

    limit = q.let("limit", 100 * UNDISTURBED_AREA_RATIO, "%")
    q.part("""
        The contractor offers two plain tubes for sampling the clay. Sampler A has an outer diameter of
        {{ thin_outer }} and an inner diameter of {{ thin_inner }}. Sampler B has an outer diameter of
        {{ thick_outer }} and an inner diameter of {{ thick_inner }}. A sample counts as undisturbed if the
        area ratio is no more than {{ limit }}. Assess each sampler.""")
    q.hint("Compare the cross-section of the tube's wall with that of the sample inside it.")
    q.figure(lambda: _tubes((thin_outer, thin_inner), (thick_outer, thick_inner)), "Samplers, not to scale")
    for tube, letter, marks in (("thin", "A", 2), ("thick", "B", 1)):
        ratio = q.answer(
            f"{tube}_area_ratio",
            f"({tube}_outer^2 - {tube}_inner^2)/{tube}_inner^2",
            "%",
            marks=marks,
            ask=f"Area ratio of sampler {letter}",
            symbol="C_a",
            slips={
                _OVER_OUTER: Slip(f"1 - ({tube}_inner/{tube}_outer)^2", 0.5),
                _NOT_SQUARED: f"{tube}_outer/{tube}_inner - 1",
            },
        )
        q.require(abs(ratio / limit - 1) > 0.06, "no sampler is close to the limit")
        q.choice(
            f"{tube}_undisturbed",
            ratio <= limit,
            marks=0.5,
            ask=f"Does sampler {letter} give undisturbed samples?",
            working=f"Its area ratio is {'within' if ratio <= limit else 'above'} the limit.",
            judges=f"{tube}_area_ratio",
        )
    q.require("abs(thin_area_ratio/thick_area_ratio - 1) > 0.1", "the two samplers differ")


def _tubes(first: tuple[float, float], second: tuple[float, float]) -> Sketch:
    sketch = Sketch(
        f"Two tube samplers in section, not to scale. A is {first[0]:g} mm across outside and {first[1]:g} "
        f"mm inside; B is {second[0]:g} mm outside and {second[1]:g} mm inside.",
        width=240,
        height=80,
    )
    # To scale, a wall of 1 mm would vanish beside a bore of 200 mm.
    for letter, centre, wall, (outer, inner) in (("A", 0.0, 0.07, first), ("B", 4.6, 0.16, second)):
        bore = 1 - wall
        sketch.rect((centre - bore, 0), (centre + bore, 1.5), "clay", style="none")
        for side in (-1, 1):
            sketch.rect((centre + side * bore, 0), (centre + side, 1.9), "steel")
        sketch.text((centre, 0.75), f"Sampler {letter}")
        sketch.dimension((centre - 1, 1.9), (centre + 1, 1.9), f"$D_o$ = {outer:g} mm", "above")
        sketch.dimension((centre - bore, 0), (centre + bore, 0), f"$D_i$ = {inner:g} mm", "below")
    return sketch
