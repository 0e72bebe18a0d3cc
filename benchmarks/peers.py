"""The same networks in pandapipes and in EPANET 2.2."""

import time
from pathlib import Path

import numpy as np

from benchmarks.workloads import MOLAR_MASS, ROUGHNESS, SOURCE_GAUGE, TEMPERATURE, VISCOSITY, Pipework

_GAS_CONSTANT = 8.314462618
_WATER_VISCOSITY = 1.1e-5 * 0.3048**2  # m2/s: what EPANET's viscosity is relative to
_EN_FLOW, _EN_LINKCOUNT = 8, 2


def pandapipes_net(work: Pipework):
    import pandapipes

    fluid = pandapipes.create_constant_fluid(
        "gas",
        "gas",
        density=101325 * MOLAR_MASS / (_GAS_CONSTANT * 273.15),
        viscosity=VISCOSITY,
        heat_capacity=2200.0,
        molar_mass=1000 * MOLAR_MASS,
        compressibility=1.0,
        der_compressibility=0.0,
    )
    net = pandapipes.create_empty_network(fluid=fluid)
    pandapipes.create_junctions(net, len(work.demand), SOURCE_GAUGE / 1e5, TEMPERATURE)
    pandapipes.create_pipes_from_parameters(
        net, work.tail, work.head, work.length / 1000, inner_diameter_mm=1000 * work.diameter, k_mm=1000 * ROUGHNESS
    )
    pandapipes.create_sinks(net, np.arange(1, len(work.demand)), work.demand[1:])
    pandapipes.create_ext_grid(net, 0, SOURCE_GAUGE / 1e5, TEMPERATURE)
    return net


def pipeflow(net, numba: bool, friction: str = "nikuradse") -> float:
    """The seconds that one solve takes, at pandapipes' own tolerances."""
    import pandapipes

    start = time.perf_counter()
    pandapipes.pipeflow(net, use_numba=numba, friction_model=friction, max_iter_hyd=100, max_iter_colebrook=100)
    return time.perf_counter() - start


def epanet(work: Pipework, folder: Path, repeats: int) -> tuple[float, np.ndarray]:
    """The best time to set up and solve the hydraulics, and the mass flows, of a liquid as dense as the inlet gas."""
    from wntr.epanet.toolkit import ENepanet

    density = (SOURCE_GAUGE + 101325) * MOLAR_MASS / (_GAS_CONSTANT * TEMPERATURE)
    pipes = zip(work.tail, work.head, work.length, 1000 * work.diameter, strict=True)
    lines = [
        "[JUNCTIONS]",
        *(f"{node} 0 {1000 * demand / density}" for node, demand in list(enumerate(work.demand))[1:]),
        "[RESERVOIRS]",
        "0 100000",
        "[PIPES]",
        *(f"p{index} {a} {b} {length} {bore} {1000 * ROUGHNESS}" for index, (a, b, length, bore) in enumerate(pipes)),
        "[OPTIONS]",
        "Units LPS",
        "Headloss D-W",
        f"Viscosity {VISCOSITY / density / _WATER_VISCOSITY}",
        "[END]",
    ]
    (folder / "grid.inp").write_text("\n".join(lines))
    toolkit, times = ENepanet(version=2.2), []
    toolkit.ENopen(*(str(folder / f"grid.{suffix}") for suffix in ("inp", "rpt", "bin")))
    for _ in range(repeats):
        start = time.perf_counter()
        toolkit.ENopenH()
        toolkit.ENinitH(10)  # from its own first guess, saving nothing
        toolkit.ENrunH()
        times.append(time.perf_counter() - start)
        links = range(1, toolkit.ENgetcount(_EN_LINKCOUNT) + 1)
        flows = np.array([toolkit.ENgetlinkvalue(link, _EN_FLOW) for link in links])
        toolkit.ENcloseH()
    toolkit.ENclose()
    return min(times), flows * density / 1000
