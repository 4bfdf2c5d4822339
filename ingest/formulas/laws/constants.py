"""Gravity and the weight of water, on which publishers differ a little."""

from ..law import Constant

G_FEET = Constant("g", 32.1, 32.25, (32.2, 32.174, 32.16), "ft/s2")
G_METRES = Constant("g_si", 9.79, 9.82, (9.81, 9.80665, 9.81456, 9.8), "m/s2")
PSI_PER_FOOT = Constant("psi_per_ft", 0.4315, 0.4345, (0.433, 0.4335, 1 / 2.31, 0.434, 0.433527504), "psi/ft")
KPA_PER_METRE = Constant("kpa_per_m", 9.77, 9.82, (9.81, 9.80665, 9.8, 9.79), "kPa/m")
KG_PER_LITRE = Constant("kg_per_l", 0.995, 1.001, (1.0, 0.9997, 0.998), "kg/L")
#: What each of those three is for water at 4 °C, by which the units are defined.
WEIGHTS = {"psi_per_ft": 0.433527504, "kpa_per_m": 9.80665, "kg_per_l": 1.0}
