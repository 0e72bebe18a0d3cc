"""The gases that a file may name, and the constants of the species they are made of.

Critical points and acentric factors are the tabulated ones, except that the acentric factors of hydrogen and
helium are effective values. The volume shifts, viscosities (near 1 bar; ethane's at 5 bar) and ideal heat
capacities are fits to CoolProp 8, the last two from 220 to 1100 K. Heating values are those of ISO 6976 for
combustion at 15 degC.
"""

from typing import NamedTuple

from netflow.physics.constants import AIR_MOLAR_MASS

WATER_LATENT_HEAT = 44_433.0  # J/mol at 15 degC


class Species(NamedTuple):
    """A pure gas. Dry air counts as one."""

    molar_mass: float  # kg/mol
    critical_temperature: float  # K
    critical_pressure: float  # Pa
    acentric_factor: float
    volume_shift: float  # Peneloux's correction, as a share of the co-volume
    viscosity: tuple[float, float, float]  # mu = a * exp(b*x + c*x**2) in Pa s, with x = ln(T / 300 K)
    heat_capacity: tuple[float, ...]  # ideal cp/R as a polynomial in T / 1000 K, lowest power first
    gross_heating_value: float = 0.0  # J/mol
    water_formed: int = 0  # mol for each mol burnt


# fmt: off
SPECIES = {
    "air": Species(AIR_MOLAR_MASS, 132.53, 3.786e6, 0.0335, 0.120,
                   (1.8519e-5, 0.7723, -0.0563), (3.6034, -0.9895, 2.4700, -1.1067)),
    "nitrogen": Species(0.02801348, 126.19, 3.3958e6, 0.0372, 0.123,
                        (1.7814e-5, 0.7587, -0.0479), (3.6641, -1.2210, 2.5627, -1.0713)),
    "oxygen": Species(0.0319988, 154.6, 5.0464e6, 0.0222, 0.117,
                      (2.0634e-5, 0.7950, -0.0624), (3.4310, -0.1990, 2.2786, -1.3094)),
    "argon": Species(0.039948, 150.69, 4.863e6, -0.0022, 0.105,
                     (2.2726e-5, 0.8277, -0.0696), (2.5,)),
    "carbon-dioxide": Species(0.0440098, 304.13, 7.3773e6, 0.2239, 0.152,
                              (1.5034e-5, 0.9599, -0.1019), (2.3632, 8.9020, -6.8259, 2.0892)),
    "hydrogen": Species(0.00201588, 33.144, 1.2964e6, -0.133, 0.095,
                        (8.9356e-6, 0.6909, 0.0065), (3.1015, 1.8264, -2.6151, 1.3163), 286_150.0, 1),
    "helium": Species(0.004002602, 5.1953, 2.2832e5, -0.187, 0.284,
                      (1.9934e-5, 0.6853, 0.0102), (2.5,)),
    "methane": Species(0.0160428, 190.56, 4.5992e6, 0.0114, 0.085,
                       (1.1119e-5, 0.8575, -0.0818), (3.5576, -0.4743, 12.2618, -6.5670), 891_560.0, 2),
    "ethane": Species(0.03006904, 305.32, 4.8722e6, 0.0990, 0.069,
                      (9.54e-6, 0.9312, -0.0971), (1.8653, 14.8335, 2.2226, -4.1603), 1_562_140.0, 3),
    "propane": Species(0.04409562, 369.89, 4.2512e6, 0.1521, 0.141,
                       (8.2301e-6, 1.0058, -0.1270), (1.0202, 28.6525, -6.7686, -1.9212), 2_221_100.0, 4),
    "butane": Species(0.0581222, 425.13, 3.796e6, 0.2008, 0.182,
                      (7.4706e-6, 0.9885, -0.0424), (1.6947, 37.5530, -9.6932, -2.1824), 2_879_760.0, 5),
}
# fmt: on

GASES: dict[str, dict[str, float]] = {
    **{name: {name: 1.0} for name in SPECIES},
    "natural-gas": {
        "methane": 0.93,
        "ethane": 0.035,
        "propane": 0.008,
        "butane": 0.002,
        "nitrogen": 0.015,
        "carbon-dioxide": 0.01,
    },
    "biogas": {"methane": 0.6, "carbon-dioxide": 0.38, "nitrogen": 0.02},
}

ALIASES: dict[str, str] = {
    "n2": "nitrogen",
    "o2": "oxygen",
    "ar": "argon",
    "co2": "carbon-dioxide",
    "carbon dioxide": "carbon-dioxide",
    "carbon_dioxide": "carbon-dioxide",
    "h2": "hydrogen",
    "he": "helium",
    "ch4": "methane",
    "c2h6": "ethane",
    "c3h8": "propane",
    "c4h10": "butane",
    "n-butane": "butane",
    "natural gas": "natural-gas",
    "natural_gas": "natural-gas",
}
