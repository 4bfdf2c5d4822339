"""Friction in full round pipes. A slope is head lost per length, unless its docstring says otherwise."""

import numpy as np

from . import Floats


def scobey_slope(velocity_fps: Floats, diameter_in: Floats, cs: Floats) -> Floats:
    """Feet lost per 1,000 feet of concrete pipe: V = Cs H^0.5 D^0.625, solved for H.

    Scobey's formula, as the listing "Friction Losses for Concrete Pipe" heads its tables: 4 to 24 inches,
    with Cs 0.345 for small jointed pipe and 0.370 for large.

    >>> round(scobey_slope(11.459, 4, 0.345), 1)
    195.0
    """
    return (velocity_fps / (cs * diameter_in**0.625)) ** 2


#: What Scobey's feet, inches and feet per 1,000 come to in metres.
SCOBEY_SI = 0.0254**0.625 / 0.3048 / 1000**0.5


def scobey_slope_si(velocity_mps: Floats, diameter_m: Floats, cs: Floats, k: Floats = SCOBEY_SI) -> Floats:
    """Scobey's formula in metres: H = (k V / Cs)² / D^1.25, where k carries the change of units.

    From the Bureau of Reclamation's "Hydraulic Properties of Concrete Pipe" (1978): 100 to 3,000 mm, 0.5 to 5 m/s.

    >>> round(scobey_slope_si(1.2732, 0.1, 0.345), 5)
    0.02643
    """
    return (k * velocity_mps / cs) ** 2 / diameter_m**1.25


def hazen_williams_velocity(slope: Floats, diameter_ft: Floats, c: Floats) -> Floats:
    """Feet a second: v = c r^0.63 s^0.54 0.001^-0.04, with the hydraulic radius r = D / 4 in feet.

    From Williams and Hazen, "Hydraulic Tables" (1911): water at ordinary temperatures in turbulent flow,
    with c from 40 (badly tuberculated) to 140 (very smooth).

    >>> round(hazen_williams_velocity(0.001, 4.0, 100), 2)
    3.16
    """
    return c * (diameter_ft / 4) ** 0.63 * slope**0.54 * 0.001**-0.04  # type: ignore[no-any-return]


def hazen_williams_slope(velocity_fps: Floats, diameter_ft: Floats, c: Floats) -> Floats:
    """The Hazen-Williams formula solved for s.

    >>> round(1000 * hazen_williams_slope(19.61, 5 / 12, 100))
    411
    """
    return (velocity_fps / hazen_williams_velocity(1.0, diameter_ft, c)) ** (1 / 0.54)


def laminar_slope(velocity_fps: Floats, diameter_in: Floats, temperature_f: Floats = 50.0) -> Floats:
    """Flow below the critical velocity: v = 475 s d² (t + 10) / 60, solved for s.

    The companion that Williams and Hazen give for brass pipes of less than about half an inch.

    >>> round(1000 * laminar_slope(1.0, 0.10))
    211
    """
    return velocity_fps / (475 * diameter_in**2 * (temperature_f + 10) / 60)


def manning_velocity(slope: Floats, diameter_m: Floats, n: Floats) -> Floats:
    """Metres a second: V = R^(2/3) S^(1/2) / n, with R = D / 4.

    Manning's formula for rough turbulent flow, as Durham's works department gives it; n is 0.013 for concrete.

    >>> round(manning_velocity(0.01, 0.3048, 0.013), 2)
    1.38
    """
    return (diameter_m / 4) ** (2 / 3) * slope**0.5 / n


def manning_slope(velocity_mps: Floats, diameter_m: Floats, n: Floats) -> Floats:
    """Manning's formula solved for S.

    >>> round(manning_slope(1.3826, 0.3048, 0.013), 4)
    0.01
    """
    return (velocity_mps / manning_velocity(1.0, diameter_m, n)) ** 2


def kutter_c(slope: Floats, diameter_ft: Floats, n: Floats) -> Floats:
    """Chezy's c by Ganguillet and Kutter, in feet: (a + 1.811 / n) / (1 + a n / √R), a = 41.65 + 0.00281 / S.

    Made for channels and sewers; "Wooden Stave Pipe" (1911) tabulates it for 10 to 120 inches at n = 0.010.

    >>> round(kutter_c(0.001, 4.0, 0.010))
    156
    """
    a = 41.65 + 0.00281 / slope
    return (a + 1.811 / n) / (1 + a * n / (diameter_ft / 4) ** 0.5)


def kutter_velocity(slope: Floats, diameter_ft: Floats, n: Floats) -> Floats:
    """Feet a second by Chezy's formula, V = c √(R S), with Kutter's c.

    >>> round(kutter_velocity(0.001, 4.0, 0.010), 2)
    4.94
    """
    return kutter_c(slope, diameter_ft, n) * (diameter_ft / 4 * slope) ** 0.5


def kutter_slope(velocity_fps: Floats, diameter_ft: Floats, n: Floats) -> Floats:
    """Kutter's formula solved for S, on which c depends a little.

    >>> round(kutter_slope(4.94, 4.0, 0.010), 5)
    0.001
    """
    slope: Floats = 0.001
    for _ in range(16):
        slope = (velocity_fps / kutter_c(slope, diameter_ft, n)) ** 2 / (diameter_ft / 4)
    return slope


def power_law_head(velocity: Floats, m: Floats, n: Floats) -> Floats:
    """H = m V^n, in whatever units m was measured in.

    "Wooden Stave Pipe" (1911) uses it with n = 1.73, feet per 1,000 and one m for each diameter.

    >>> round(power_law_head(9.42, 0.414, 1.73))
    20
    """
    return m * velocity**n


def power_law_velocity(head: Floats, m: Floats, n: Floats) -> Floats:
    """H = m V^n solved for V.

    >>> round(power_law_velocity(20, 0.414, 1.73), 1)
    9.4
    """
    return (head / m) ** (1 / n)


def weisbach_slope(velocity_fps: Floats, diameter_ft: Floats, a: Floats = 0.0144, b: Floats = 0.01716) -> Floats:
    """S = f V² / (2 g D), with Weisbach's f = a + b / √V in feet a second, and g = 32.2.

    >>> round(100 * weisbach_slope(4.0, 0.5), 2)
    1.14
    """
    return (a + b / velocity_fps**0.5) * velocity_fps**2 / (64.4 * diameter_ft)


def darcy_coefficient(diameter_ft: Floats, a: Floats = 0.005) -> Floats:
    """Darcy's own coefficient, ζ = a (1 + 1 / (12 D)): a is 0.005 for new iron pipe and 0.01 for incrusted.

    It goes with the hydraulic radius, S = 4 ζ V² / (2 g D), so it is a quarter of today's f.

    >>> round(darcy_coefficient(4 / 12), 5)
    0.00625
    """
    return a * (1 + 1 / (12 * diameter_ft))


def cox_slope(velocity_fps: Floats, diameter_in: Floats) -> Floats:
    """Cox's short form of Weisbach's formula, S = (4 V² + 5 V - 2) / (1200 d), as water-wheel makers tabulated it.

    >>> round(100 * cox_slope(3.0, 6.0), 3)
    0.681
    """
    return (4 * velocity_fps**2 + 5 * velocity_fps - 2) / (1200 * diameter_in)


def flamant_slope(velocity_mps: Floats, diameter_m: Floats, b: Floats = 0.00023) -> Floats:
    """S = 4 b V^1.75 / D^1.25, in metres and seconds. b is 0.00023 for iron pipe in service, and 0.000185 when new.

    >>> round(flamant_slope(1.0, 1.0), 5)
    0.00092
    """
    slope: Floats = 4 * b * velocity_mps**1.75 / diameter_m**1.25
    return slope


def shevelev_slope(velocity_mps: Floats, diameter_m: Floats, rough_from: Floats = 1.2) -> Floats:
    """Shevelev's formulas for steel and cast iron in service. From 1.2 m/s the flow is rough: S = 0.00107 V² / D^1.3.

    Below that, S = 0.000912 V² (1 + 0.867 / V)^0.3 / D^1.3.

    >>> round(1000 * float(shevelev_slope(1.2732, 0.1)), 1)
    34.6
    """
    factor = np.where(velocity_mps < rough_from, 0.000912 * (1 + 0.867 / velocity_mps) ** 0.3, 0.00107)
    slope: Floats = factor * velocity_mps**2 / diameter_m**1.3
    return slope


def shevelev_plastic_slope(velocity_mps: Floats, diameter_m: Floats) -> Floats:
    """Shevelev's formula for plastic pipe: S = 0.000685 V^1.774 / D^1.226.

    >>> round(1000 * shevelev_plastic_slope(1.0, 0.1), 1)
    11.5
    """
    slope: Floats = 0.000685 * velocity_mps**1.774 / diameter_m**1.226
    return slope


def prony_head(velocity: Floats, a: Floats, b: Floats) -> Floats:
    """H = a V² + b V, the form of Prony and of many after him, in whatever units a and b were measured in.

    >>> prony_head(2.0, 1.0, 0.25)
    4.5
    """
    return a * velocity**2 + b * velocity


def hose_loss(flow_gpm: Floats, c: Floats = 2.0, b: Floats = 0.0) -> Floats:
    """Pounds a square inch lost in 100 feet of fire hose: c Q² + b Q, with Q in hundreds of gallons a minute.

    For 2½-inch hose the underwriters' rule has c = 2 and b = 1, and the later one c = 2 alone.

    >>> hose_loss(300.0, 2.0, 1.0)
    21.0
    """
    return c * (flow_gpm / 100) ** 2 + b * flow_gpm / 100


def pole_flow(
    pressure_in: Floats, diameter_in: Floats, length_yd: Floats, gravity: Floats, k: Floats = 1350.0
) -> Floats:
    """Cubic feet of gas an hour at low pressure, by Pole: Q = k √(h d⁵ / (s L)), with h in inches of water.

    >>> round(pole_flow(0.4, 2.0, 200.0, 0.4))
    540
    """
    return k * (pressure_in * diameter_in**5 / (gravity * length_yd)) ** 0.5


def colebrook_factor(reynolds: Floats, relative_roughness: Floats, laminar_below: Floats = 2000.0) -> Floats:
    """Darcy's friction factor by Colebrook: 1/√f = -2 log10(ε / 3.7 D + 2.51 / (Re √f)).

    It holds in turbulent flow. Below that, this gives the laminar f = 64 / Re.

    >>> round(float(colebrook_factor(1e5, 1e-4)), 4)
    0.0185
    """
    rough, smooth = relative_roughness / 3.7, 2.51 / np.maximum(reynolds, 10.0)
    inverse_root = -2 * np.log10(rough + 3 * smooth)
    for _ in range(4):  # Newton's method, which doubles the digits each time.
        inner = rough + smooth * inverse_root
        inverse_root = inverse_root - (inverse_root + 2 * np.log10(inner)) / (1 + 2 / np.log(10) * smooth / inner)
    return np.where(reynolds < laminar_below, 64 / reynolds, inverse_root**-2)


def swamee_jain_factor(reynolds: Floats, relative_roughness: Floats, laminar_below: Floats = 2000.0) -> Floats:
    """Swamee and Jain's (1976) approximation to Colebrook: f = 0.25 / log10(ε / 3.7 D + 5.74 / Re^0.9)².

    >>> round(float(swamee_jain_factor(1e5, 1e-4)), 5)
    0.01845
    """
    turbulent = 0.25 / np.log10(relative_roughness / 3.7 + 5.74 / reynolds**0.9) ** 2
    return np.where(reynolds < laminar_below, 64 / reynolds, turbulent)


def haaland_factor(reynolds: Floats, relative_roughness: Floats, laminar_below: Floats = 2000.0) -> Floats:
    """Haaland's (1983) approximation to Colebrook: 1/√f = -1.8 log10((ε / 3.7 D)^1.11 + 6.9 / Re).

    >>> round(float(haaland_factor(1e5, 1e-4)), 4)
    0.0183
    """
    turbulent = (1.8 * np.log10((relative_roughness / 3.7) ** 1.11 + 6.9 / reynolds)) ** -2
    return np.where(reynolds < laminar_below, 64 / reynolds, turbulent)


def altshul_factor(reynolds: Floats, relative_roughness: Floats, laminar_below: Floats = 2300.0) -> Floats:
    """Altshul's friction factor: f = 0.11 (ε / D + 68 / Re)^0.25.

    >>> round(float(altshul_factor(1e5, 1e-4)), 4)
    0.0184
    """
    return np.where(reynolds < laminar_below, 64 / reynolds, 0.11 * (relative_roughness + 68 / reynolds) ** 0.25)


def churchill_factor(reynolds: Floats, relative_roughness: Floats, laminar_below: Floats = 0.0) -> Floats:
    """Churchill's (1977) friction factor, which runs through laminar, critical and turbulent flow alike.

    >>> round(float(churchill_factor(1e5, 1e-4)), 4)
    0.0185
    """
    turbulent = (2.457 * np.log((7 / reynolds) ** 0.9 + 0.27 * relative_roughness)) ** 16 + (37530 / reynolds) ** 16
    return np.where(reynolds < laminar_below, 64 / reynolds, 8 * ((8 / reynolds) ** 12 + turbulent**-1.5) ** (1 / 12))


def darcy_velocity(
    slope: Floats, diameter_m: Floats, roughness_m: Floats, viscosity: Floats = 1.13e-6, g: Floats = 9.80665
) -> Floats:
    """Darcy-Weisbach with Colebrook's f, solved for metres a second. It holds in turbulent flow.

    >>> round(float(darcy_velocity(0.00944, 0.1, 1e-5, 1e-6)), 3)
    1.0
    """
    root = (2 * g * diameter_m * slope) ** 0.5
    return -2 * root * np.log10(roughness_m / (3.7 * diameter_m) + 2.51 * viscosity / (diameter_m * root))


def darcy_slope(
    velocity_mps: Floats, diameter_m: Floats, roughness_m: Floats, viscosity: Floats = 1.13e-6, g: Floats = 9.80665
) -> Floats:
    """Darcy-Weisbach with Colebrook's f: S = f V² / (2 g D). Viscosity is kinematic, in m²/s; water at 60 °F.

    >>> round(float(darcy_slope(1.0, 0.1, 1e-5, 1e-6)), 5)
    0.00944
    """
    factor = colebrook_factor(velocity_mps * diameter_m / viscosity, roughness_m / diameter_m)
    return factor * velocity_mps**2 / (2 * g * diameter_m)
