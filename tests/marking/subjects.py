"""Questions from other subjects, with no named slips, and small errors that students make in them.

Each error is worked here in plain arithmetic, as a student would key it, and owes nothing to the search.
"""

from math import atan, cos, degrees, exp, log, log10, pi, radians, sin, sqrt, tan
from typing import NamedTuple

from quizgen.question.markdown.reader import markdown_template


class Subject(NamedTuple):
    inputs: str
    """Directives, between semicolons."""
    answer: str
    errors: tuple
    """Each is a function of the inputs, and words that its explanation must hold."""

    def template(self):
        lines = [f"@{line.strip()}" for line in self.inputs.split(";")]
        shown = " ".join("{{ " + line.split()[1] + " }}" for line in lines if line.startswith("@input"))
        source = "\n".join(["# A question", *lines, "", shown, "", f"@answer {self.answer} (2 marks)"])
        return markdown_template(source, "subject.md")


SUBJECTS = {
    "stress": Subject(
        "input F [kN] = 21 to 89 step 1; input d [mm] = 13 to 39 step 1; let A [mm^2] = pi*d^2/4",
        "sigma [MPa] = F/A",
        (
            (lambda F, d: F * 1000 / (pi * d / 4), "$d$ is not squared"),
            (lambda F, d: F * 1000 / (pi * d * d), "division by $4$"),
            (lambda F, d: F / (pi * d * d / 4), "$F$ is not converted from kN"),
            (lambda F, d: F * 1000 / (d * d / 4), r"factor $\pi$"),
        ),
    ),
    "beam": Subject(
        "input w [kN/m] = 11 to 29 step 1; input L [m] = 3.1 to 7.9 step 0.2; "
        "input E [GPa] = 190 to 210 step 5; input Ix [cm^4] = 8100 to 19900 step 100",
        "delta [mm] = 5*w*L^4/(384*E*Ix)",
        (
            (lambda w, L, E, Ix: 5 * w * L**3 / (384 * E * Ix) * 1e5, "$L^{3}$ is used in place of $L^{4}$"),
            (lambda w, L, E, Ix: w * L**4 / (384 * E * Ix) * 1e5, "factor $5$"),
            (lambda w, L, E, Ix: 5 * w * (L / 2) ** 4 / (384 * E * Ix) * 1e5, "$L$ is halved"),
        ),
    ),
    "energy": Subject(
        "input m [kg] = 810 to 1490 step 10; input v [km/h] = 41 to 119 step 2",
        "E [kJ] = m*v^2/2",
        (
            (lambda m, v: m * v**2 / 2000, "$v$ is not converted from km/h"),
            (lambda m, v: m * (v / 3.6) ** 2 / 1000, "division by $2$"),
            (lambda m, v: m * (v / 3.6) / 2000, "$v$ is not squared"),
            (lambda m, v: m * (v / 3.6) ** 2 / 2, "not converted to kJ"),
        ),
    ),
    "ramp": Subject(
        "input W [N] = 210 to 890 step 10; input theta [deg] = 17 to 38 step 1; "
        "input mu = 0.11 to 0.29 step 0.02",
        "P [N] = W*(sin(theta) + mu*cos(theta))",
        (
            (lambda W, theta, mu: W * (sin(theta) + mu * cos(theta)), "set to radians"),
            (lambda W, theta, mu: W * (cos(radians(theta)) + mu * sin(radians(theta))), "sines and cosines"),
            (lambda W, theta, mu: W * (sin(radians(theta)) - mu * cos(radians(theta))), "subtracted instead"),
            (lambda W, theta, mu: W * sin(radians(theta)), "is left out"),
        ),
    ),
    "gas": Subject(
        "input n [mol] = 2.1 to 8.9 step 0.2; input T [°C level] = 21 to 89 step 2; "
        "input V [L] = 11 to 49 step 2",
        "p [kPa] = n*8.314[J/(mol K)]*T/V",
        (
            (lambda n, T, V: n * 8.314 * T / V, "absolute zero"),
            (lambda n, T, V: 8.314 * (T + 273.15) / V, "factor $n$"),
        ),
    ),
    "discharge": Subject(
        "input V0 [V] = 11 to 47 step 2; input R [kohm] = 11 to 19 step 1; "
        "input C [uF] = 110 to 190 step 10; "
        "input t [s] = 0.7 to 1.9 step 0.1",
        "V [V] = V0*exp(-t/(R*C))",
        (
            (lambda V0, R, C, t: V0 * exp(t / (R * C / 1000)), "minus sign"),
            (lambda V0, R, C, t: V0 * exp(-(R * C / 1000) / t), "upside down"),
            (lambda V0, R, C, t: V0 * 10 ** (-t / (R * C / 1000)), "10^"),
        ),
    ),
    "divider": Subject(
        "input Vs [V] = 11 to 47 step 2; input R1 [ohm] = 110 to 390 step 10; "
        "input R2 [ohm] = 510 to 890 step 10",
        "Vo [V] = Vs*R2/(R1 + R2)",
        (
            (lambda Vs, R1, R2: Vs * R1 / (R1 + R2), "R_{1}"),
            (lambda Vs, R1, R2: Vs * R2 / R1, "R_{2}"),
            (lambda Vs, R1, R2: Vs * R2 / R1 + R2, "brackets"),
        ),
    ),
    "gain": Subject(
        "input Vi [mV] = 11 to 47 step 2; input Vo [V] = 1.1 to 4.9 step 0.2",
        "G = 20*log10(Vo/Vi)",
        (
            (lambda Vi, Vo: 20 * log(Vo * 1000 / Vi), r"\ln"),
            (lambda Vi, Vo: 10 * log10(Vo * 1000 / Vi), "halved"),
            (lambda Vi, Vo: 20 * log10(Vo / Vi), "not converted"),
        ),
    ),
    "interest": Subject(
        "input P = 1100 to 8900 step 100; input r [%] = 3.1 to 7.9 step 0.2; input n = 6 to 12 step 1",
        "S = P*(1 + r)^n",
        (
            (lambda P, r, n: P * (1 + r) ** n, "not divided by 100"),
            (lambda P, r, n: P * (1 - r / 100) ** n, "subtracted instead"),
            (lambda P, r, n: P * (1 + r / 100), "power"),
        ),
    ),
    "pendulum": Subject(
        "input L [cm] = 21 to 79 step 2; input g [m/s^2] = 9.81",
        "T [s] = 2*pi*sqrt(L/g)",
        (
            (lambda L, g: 2 * pi * sqrt(g / (L / 100)), "upside down"),
            (lambda L, g: 2 * pi * L / 100 / g, "root"),
            (lambda L, g: 2 * pi * sqrt(L / g), "$L$ is not converted from cm"),
        ),
    ),
    "shaft": Subject(
        "input P [kW] = 11 to 89 step 2; input N [rpm] = 710 to 1490 step 20",
        "T [N m] = P/N",
        ((lambda P, N: P * 1000 / N, "not converted from rpm"), (lambda P, N: P * 60000 / N, "2π")),
    ),
    "phase": Subject(
        "input X [ohm] = 11 to 39 step 2; input R [ohm] = 51 to 89 step 2",
        "phi [deg] = atan(X/R)",
        (
            (lambda X, R: X / R, r"\arctan"),
            (lambda X, R: atan(X / R), "set to radians"),
            (lambda X, R: degrees(atan(R / X)), "upside down"),
        ),
    ),
    "heat": Subject(
        "input m [kg] = 1.3 to 4.7 step 0.2; input c [J/(kg K)] = 4180; input T1 [°C] = 11 to 25 step 2; "
        "input T2 [°C] = 62 to 88 step 2",
        "Q [kJ] = m*c*(T2 - T1)",
        (
            (lambda m, c, T1, T2: m * c * (T1 - T2) / 1000, "wrong way round"),
            (lambda m, c, T1, T2: m * c * (T2 - T1 + 273.15) / 1000, "difference of temperatures"),
            (lambda m, c, T1, T2: m * c * T2 / 1000, "$T_{1}$ is left out"),
            (lambda m, c, T1, T2: m * c * (T2 + T1) / 1000, "added instead"),
        ),
    ),
    "kettle": Subject(
        "input Q [kJ] = 310 to 890 step 20; input eta = 0.71 to 0.93 step 0.02; "
        "input P [kW] = 1.3 to 2.9 step 0.2",
        "t [s] = Q/(eta*P)",
        ((lambda Q, eta, P: Q * eta / P, r"multiply by $\eta$ instead of dividing"),),
    ),
    "parallel": Subject(
        "input R1 [ohm] = 11 to 39 step 2; input R2 [ohm] = 51 to 89 step 2",
        "R [ohm] = 1/(1/R1 + 1/R2)",
        ((lambda R1, R2: 1 / R1 + 1 / R2, "reciprocal"),),
    ),
    "braking": Subject(
        "input m [kg] = 810 to 1490 step 10; input u [km/h] = 21 to 49 step 2; "
        "input v [km/h] = 72 to 118 step 2",
        "E [kJ] = m*(v^2 - u^2)/2",
        (
            (lambda m, u, v: m * (v**2 - u**2) / 2000, "values in km/h are not converted"),
            (lambda m, u, v: m * ((v - u) / 3.6) ** 2 / 2000, "(v - u)^{2}"),
        ),
    ),
    "impedance": Subject(
        "input R [ohm] = 51 to 89 step 2; input f [Hz] = 41 to 69 step 2; "
        "input L [H] = 0.11 to 0.29 step 0.02",
        "Z [ohm] = sqrt(R^2 + (2*pi*f*L)^2)",
        (
            (lambda R, f, L: R + 2 * pi * f * L, "is used in place of"),
            (lambda R, f, L: sqrt(R**2 + (pi * f * L) ** 2), "factor $2$"),
        ),
    ),
    "tower": Subject(
        "input x [m] = 21 to 79 step 2; input alpha [deg] = 31 to 58 step 1; "
        "input h [m] = 1.5 to 1.9 step 0.1",
        "H [m] = x*tan(alpha) + h",
        (
            (lambda x, alpha, h: x * sin(radians(alpha)) + h, r"\sin"),
            (lambda x, alpha, h: x * tan(radians(alpha)), "term $h$"),
        ),
    ),
}
