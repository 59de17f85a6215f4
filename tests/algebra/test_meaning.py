"""Temperatures, turns, angles and per cent keep their meaning: a key is right, or the cure is given."""

import math

import pytest

from quizgen.algebra.formula import compiled
from quizgen.algebra.tree import Column, FormulaError

GIVEN = {
    "p": (100, "kPa"), "V": (1, "m^3"), "n": (40, "mol"), "Ru": (8.314, "J/(mol K)"), "Rg": (287, "J/(kg K)"),
    "rho": (1.2, "kg/m^3"), "m": (2, "kg"), "m2": (6, "kg"), "c": (4, "kJ/(kg K)"), "Q": (80, "kJ"),
    "T1": (20, "°C"), "T2": (60, "°C"), "TF": (68, "°F"), "TK": (300, "K"), "dT": (10, "°C"), "x": (5, "K"),
    "hot": (60, "°C level"), "cold": (68, "°F level"), "gain": (18, "°F rise"), "drop": (5, "°C"),
    "T_exchanger": (100, "°C"), "T_droplet": (30, "°C"), "T_phase_change": (100, "°C"),
    "alpha": (1e-5, "1/°C"), "warming": (30, "°C"), "t": (30, "s"), "tau": (1, "min"), "k": (0.5, ""),
    "N": (1200, "rpm"), "f": (20, "Hz"), "omega": (10, "rad/s"), "Vd": (0.1, "L"), "Vr": (0.1, "L/rev"),
    "r": (50, "mm"), "D": (100, "mm"), "lead": (5, "mm"), "v": (94.2, "m/min"), "M": (100, "N m"),
    "W": (50, "J"), "L": (1, "m"), "G": (80, "GPa"), "J": (1e5, "mm^4"), "F": (12, "kN"), "A": (300, "mm^2"),
    "q": (10, "MPa"), "s": (100, "kPa"), "th": (40.4, "deg"), "w": (25.6, "%"), "count": (30, ""),
    "P": (100, "lb"), "arm": (2, "ft"), "flow": (500, "gpm"), "mass": (2, "slug"),
}  # fmt: skip
UNITS = {name: unit for name, (_, unit) in GIVEN.items()}
VALUES = {name: value for name, (value, _) in GIVEN.items()}
COLUMNS = (Column("Ts", (0, 50, 100), "°C"), Column("hs", (0, 209, 419), "kJ/kg"))
TWIST = 100 / (80e9 * 1e-7)


def read(text):
    """``y [unit] = formula``, compiled, with the doubts that hold for these values."""
    left, formula = text.split(" = ", 1)
    name, _, unit = left.partition(" ")
    found = compiled(formula, UNITS, unit.strip("[]"), subject=name, columns=COLUMNS)
    return found, [doubt.message for doubt in found.doubts if not doubt.only_if or doubt.only_if(VALUES)]


RIGHT = {
    "y [°C level] = p*V/(n*Ru)": 1e5 / (40 * 8.314) - 273.15,
    "y [°F level] = p/(rho*Rg)": 1e5 / (1.2 * 287) * 1.8 - 459.67,
    "y [°C] = p*V/(n*Ru) - 273.15[K]": 1e5 / (40 * 8.314) - 273.15,
    "y [K] = p*V/(n*Ru)": 1e5 / (40 * 8.314),
    "y [m/s] = 20.05*sqrt(hot[K])": 20.05 * math.sqrt(333.15),
    "y [m/s] = 20.05*sqrt(T1[°C] + 273.15)": 20.05 * math.sqrt(293.15),
    "y [m/s] = 20.05*sqrt(T1[K] + 273)": 20.05 * math.sqrt(293),
    "y [m/s] = 331 + 0.6*cold[°C]": 343,
    "y [°C] = cold": 20,
    "y [°R] = cold": 527.67,
    "y [K] = gain": 10,
    "y [°F] = hot + gain": 158,
    "y [K] = hot - cold": 40,
    "y [kJ] = m*c*(hot - cold)": 320,
    "y [kPa] = rho*Rg*hot": 1.2 * 0.287 * 333.15,
    "y [%] = 1 - cold/hot": 100 * (1 - 293.15 / 333.15),
    "y [°C level] = hot*4^k": 2 * 333.15 - 273.15,
    "y [kPa] = rho*Rg*(T1 + 273.15[K])": 1.2 * 0.287 * 293.15,
    "y [kPa] = rho*Rg*(hot + 273[K])": 1.2 * 0.287 * 333,
    "y [kPa] = rho*Rg*(T_exchanger + 273.15[K])": 1.2 * 0.287 * 373.15,
    "y [°R] = TF + 460[°R]": 528,
    "y [°C] = (T1 + 273.15[K])*2 - 273.15[K]": 313.15,
    "y [kJ] = m*c*(T2 - T1)": 320,
    "y [kJ] = m*c*T2 - m*c*T1": 320,
    "y [kJ] = m*c*(T_exchanger - T1)": 640,
    "y [kJ] = m*c*(T2 - 20[°C])": 320,
    "y [kJ] = m*c*(hot - 0[°C])": 480,
    "y [kJ] = m*c*dT": 80,
    "dT2 [°C] = Q/(m*c)": 10,
    "y [°C] = T1 + Q/(m*c)": 30,
    "y [°C] = T1 - x": 15,
    "y [°C] = T1 - drop": 15,
    "y [°C] = (m*T1 + m2*T2)/(m + m2)": 50,
    "y [°C] = T1 + (T2 - T1)*exp(-t/tau)": 20 + 40 * math.exp(-0.5),
    "y [°C] = mean(T1, T2)": 40,
    "y [K] = T2 - T1": 40,
    "y [mm] = alpha*L*warming": 0.3,
    "y [kJ/kg] = interp(T2, Ts, hs)": 251,
    "y [kJ/kg] = interp(cold, Ts, hs)": 83.6,
    "y [°C] = interp(251[kJ/kg], hs, Ts)": 60,
    "y [°C level] = solve(p*V = n*Ru*y, -100, 500)": 1e5 / (40 * 8.314) - 273.15,
    "y [°C] = solve(m*(y - T1) = m2*(T2 - y), T1, T2)": 50,
    "y [L/min] = Vr*N": 120,
    "y [L/min] = Vr*f": 120,
    "y [L/min] = Vd*N/1[rev]": 120,
    "y [L/min] = Vd*N/(2*pi)": 120,
    "y [L/min] = Vd*f": 120,
    "y [Hz] = N": 20,
    "y [rpm] = f/2": 600,
    "y [rpm] = 2*pi*f": 1200,
    "y [rpm] = f*1[rev]": 1200,
    "y [rad/s] = N": 40 * math.pi,
    "y [rpm] = omega": 300 / math.pi,
    "y [kW] = M*N": 4 * math.pi,
    "y [kW] = 2*pi*f*M": 4 * math.pi,
    "y [N m] = 4[kW]/N": 100 / math.pi,
    "y [m/s] = r*N": 2 * math.pi,
    "y [m/s] = N*D/2": 2 * math.pi,
    "y [N] = m*r*N^2": 0.1 * (40 * math.pi) ** 2,
    "y [rpm] = v/r": 94.2 / 0.05 / math.tau,
    "y [rev] = N*t": 600,
    "y [mm] = r*sin(N*0.01[s])": 50 * math.sin(0.4 * math.pi),
    "y [deg] = atan(0.1 + 0.38*log10(q[kPa]/s[kPa]))": math.degrees(math.atan(0.86)),
    "y [deg] = th*(1 + 0.01*q[MPa])": 44.44,
    "y [%] = w*(s[kPa]/400)^0.5": 12.8,
    "y [deg] = 17.6 + 11*log10(q[kPa]/s[kPa])": 39.6,
    "y [deg] = 57.3*atan(q[MPa])": 57.3 * math.atan(10),
    "y [%] = 100*s[kPa]/q[kPa]": 1,
    "y [deg] = M*L/(G*J)": math.degrees(TWIST),
    "y [deg] = M*L/(G*J)*180/pi": math.degrees(TWIST),
    "y [deg] = 57.3*M*L/(G*J)": 57.3 * TWIST,
    "y [deg] = 180*atan(k)/pi": math.degrees(math.atan(0.5)),
    "y [rpm] = 120*f[Hz]/4": 600,
    "y [h] = 10^6[rev]/N": 1e6 / 72_000,
    "y [cSt] = 2[cP]/800[kg/m^3]": 2.5,
    "y [mm] = L/1000": 1,
    "y [MPa] = 1000*s": 100,
    "y [deg] = round(th)": 40,
    "y [deg] = ceil(atan(k))": 27,
    "y [%] = floor(w)": 25,
    "y [%] = round(r/L*k^2)": 1,
    "y [deg] = round(10*th/3)/10": 13.5,
    "y [deg] = ceil(th/5°)*5°": 45,
    "y [deg] = mod(10*th, 360°)": 44,
    "y = sin(round(th))": math.sin(math.radians(40)),
    "y = ceil(w*count)": 8,
    "y [mm] = ceil(sqrt(A))": 18,
    "y [ft lb] = P*arm": 200,
    "y [psf] = P/arm^2": 25,
    "y [cfs] = flow": 500 * 231 / 1728 / 60,
    "y [lbf] = mass*32.2[ft/s^2]": 64.4,
    "y [tsf] = 4000[psf]": 2,
    "y [MPa] = 250 MPa - F/A": 210,
    "y [kN m] = F*macaulay(L - 0.25[m]) + F*<L - 2[m]>": 9,
    "y [kN] = F*step(L - 1000[mm]) + F*<L - 2[m]>^0 + F*sign(r - L)/2": 6,
    "y = solve(1/sqrt(y) = -2*log10(0.001/3.7 + 2.51/(1e5*sqrt(y))), 0.005, 0.1)": 0.0221745359,
    "y [mm] = solve(y^3 = A*r, 0, L)": 15_000 ** (1 / 3),
}  # fmt: skip


@pytest.mark.parametrize("text", RIGHT)
def test_the_key_is_right_and_nothing_is_in_doubt(text):
    formula, doubts = read(text)
    assert (formula.function(VALUES), doubts) == (pytest.approx(RIGHT[text], rel=1e-8), [])


IN_DOUBT = {
    "y [°C] = p*V/(n*Ru)": "[°C level]",
    "y [°F] = p/(rho*Rg)": "[°F level]",
    "y [°C] = Q/(m*c)": "[°C rise]",
    "y [°C] = TK": "[°C level]",
    "y [K] = T1 + x": "[°C level]",
    "y [m/s] = 20.05*sqrt(T1[K])": "'T1' could be",
    "y = 1.8*T1[°F]": "'T1' could be",
    "y [kPa] = rho*Rg*T_exchanger": "'T_exchanger' could be",
    "y [kPa] = rho*Rg*T_droplet": "'T_droplet' could be",
    "y [kPa] = rho*Rg*T_phase_change": "'T_phase_change' could be",
    "y [kPa] = rho*Rg*(T1 - drop)": "could each be",
    "y [kPa] = rho*Rg*(T1 + T2)/2": "could each be",
    "y [kPa] = rho*Rg*20[°C]": "could be",
    "y = 1 - T1/T2": "could each be",
    "y [kPa] = p*T2/T1": "could each be",
    "y [°C] = (T1 + 273.15[K])*2": "'y'",
    "y [kJ] = m*c*(T2 - TF)": "could each be",
    "y [kJ] = m*c*(TK - T1)": "'T1' could be",
    "y [°C] = (TF - 32[°F])*5/9": "leave out the 5 and the 9",
    "y [°F] = (T2 - T1)*1.8": "leave out the 1.8",
    "y [L/min] = Vd*N": "L/rev",
    "y [L/min] = Vd*omega": "L/rev",
    "y [mm/min] = lead*N": "mm/rev",
    "y [W] = W*N": "1[rev]",
    "y = N*t": "1[rev]",
    "y [s] = count/N": "1[rev]",
    "y [rpm] = v/(pi*D)": "1[rev]",
    "y [rpm] = 120[L/min]/Vd": "1[rev]",
    "y [rpm] = 120*f/4": "write 2 for the 120. To keep a textbook's number",
    "y [rpm] = omega*60/(2*pi)": "leave out",
    "y [m/s] = 6.28*r*N": "already 2π",
    "y [kW] = M*f": "counts cycles",
    "y [mm] = r*sin(f*t)": "counts cycles",
    "y [%] = s[kPa]/q[kPa]": "a fraction",
    "y [%] = 0.268*ln(q[kPa]/sqrt(s[kPa])) - 1.292": "a fraction",
    "y [deg] = atan(q[MPa]) + log10(s[kPa])": "in radians",
    "y = sin(th/57.3)": "leave out the 57.3",
    "y = sin(0.01745*th)": "leave out the 0.01745",
    "y [deg] = 360*r/L": "leave out the 360",
    "y [kN] = 0.01*w*F": "leave out the 0.01",
    "y [%] = r/L/0.01": "leave out the 0.01",
    "y [MPa] = F*1000/A": "leave out the 1000",
    "y [m] = r/1000": "leave out the 1000",
    "y [m^2] = pi*(D/1000)^2/4": "leave out the 1000",
    "y [km/h] = 3.6*L/t": "leave out the 3.6",
    "y [%] = round(100*r/L)": "leave out the 100",
    "y [rad] = round(th)": "could round in",
    "y [deg] = mod(th, 360)": "Write 360°",
    "y [deg] = sqrt(20*count) + 20": "not an angle",
    "y [deg] = 17.6 + 11*log10(q/s)": "not an angle",
    "y [deg] = 28 + 3*r/L": "Write 28°",
    "y [%] = 12 + 3*ln(count)": "Write 12%",
    "y = ceil(w)": "could round in",
    "y [m/s] = 4*r*N": "1[rev]",
    "y [L/s] = A*r*N": "1[rev]",
    "y = (TF + 460[K])/TK": "not the one that this formula needs",
    "y [°F level] = hot + 32[°F]": "not the one that this formula needs",
    "y = sin(count)": "Give it the unit deg or rad",
}


@pytest.mark.parametrize("text", IN_DOUBT)
def test_a_formula_in_doubt_loads_with_the_cure_and_the_key_of_the_first_edition(text):
    formula, doubts = read(text)
    assert IN_DOUBT[text] in " ".join(doubts)
    unit = text.split(" = ")[0].partition(" ")[2].strip("[]")
    released = compiled(formula.text, UNITS, unit, edition=1).function(VALUES)
    assert formula.function(VALUES) == pytest.approx(released) or "round" in text or "120*f" in text


REFUSED = {
    "y [kPa] = rho*Rg*T1": r"\[°C level\]",
    "y = (TF + 460)/TK": "Leave it out",
    "y [°C] = hot*2": "'y' could be",
    "y [kPa] = p*T1/hot": "'T1' could be",
    "y [mm] = alpha*L*hot": r"\(T - 0\[°C\]\)",
    "y [m/s] = pi*D*N": "already 2π",
    "y [deg] = th*180/pi": "leave out",
    "y [%] = 100*w": "leave out the 100",
    "y [mm] = ceil(L)": "could round in m or in mm",
    "y [°C] = round(hot)": "takes a pure number",
    "y [m] = P*arm": "write lbf for a force",
    "y [kJ/kg] = hs": "whole column",
    "y [kJ/kg] = interp(L, Ts, hs)": "but 'Ts' is",
    "y [kJ/kg] = interp(T1, T2, hs)": "two columns",
    "y [m] = 2*solve(y = L, 0, 9)": "solve must be the whole formula",
    "y [m] = solve(r = L, 0, 9)": "must hold that name",
    "y [m] = solve(y = L, 0, t)": "in units of s",
    "y [m] = solve(y = L)": "two ends of a bracket",
}


@pytest.mark.parametrize("text", REFUSED)
def test_what_can_only_be_a_mistake_is_refused_with_the_cure(text):
    with pytest.raises(FormulaError, match=REFUSED[text]):
        read(text)


@pytest.mark.parametrize(
    ("condition", "holds"),
    [("hot > 320[K]", True), ("cold < 21[°C]", True), ("T1 > 0[°C]", True), ("F/A < 39 MPa", False)],
)
def test_a_condition_compares_levels(condition, holds):
    formula = compiled(condition, UNITS, None)
    assert (bool(formula.function(VALUES)), formula.doubts) == (holds, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("y = solve(y^2 = 4, -9, 9)", "more than one root, such as -2 and 2"),
        ("y = solve(y^2 = 4, 3, 9)", "no root from 3 to 9"),
        ("y = solve(1/(y - 1.01) = 0, 0, 9)", "no root"),
        ("y [kJ/kg] = interp(120[°C], Ts, hs)", "outside its table"),
    ],
)
def test_a_table_or_an_equation_never_guesses(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)[0].function(VALUES)
