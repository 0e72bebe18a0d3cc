"""A suction plant of 200 conveying edges and 20 size classes: 36 pick-ups on a main, a header that divides their
solids among 16 cyclones, and then a second cyclone, a filter and a fan."""

import tempfile
import time
from pathlib import Path

import netflow

PLANT = """
solids:
  grit: {density: 2500 kg/m3, size: {median: 120 um, spread: 2.5, classes: 20}}
defaults:
  dilute: {diameter: 125 mm}
nodes:
  stack: {pressure: atmosphere}
  hoods:
    for: {i: 1..36}
    each:
      hood$(i): {pressure: atmosphere, feed: {solids: grit, rate: $(100 + 5 * i) kg/h}}
edges:
  pick-ups:
    for: {i: 1..36}
    each:
      entry$(i): {kind: hood, from: hood$(i), to: a$(i), diameter: 125 mm}
      riser$(i): {kind: dilute, from: a$(i), to: b$(i), length: 4 m, rise: 4 m}
      bend$(i): {kind: solids-bend, from: b$(i), to: c$(i), diameter: 125 mm, radius: 0.6 m}
      arm$(i): {kind: dilute, from: c$(i), to: m$(i), length: 8 m}
      main$(i): {kind: dilute, from: m$(i), to: m$(i + 1), length: 2 m, diameter: $(135 * i ^ 0.5) mm}
  bank:
    for: {i: 1..16}
    each:
      span$(i): {kind: dilute, from: m$(36 + i), to: m$(37 + i), length: 1.5 m, diameter: $(200 * (17 - i) ^ 0.5) mm}
      branch$(i): {kind: dilute, from: m$(37 + i), to: d$(i), length: 1 m, diameter: 200 mm}
      cyclone$(i): {kind: cyclone, from: d$(i), to: e, diameter: 650 mm, family: stairmand-he, model: muschelknautz}
  duct: {kind: dilute, from: e, to: f, length: 6 m, diameter: 850 mm}
  turn: {kind: solids-bend, from: f, to: g, diameter: 850 mm, radius: 3.4 m}
  downcomer: {kind: dilute, from: g, to: h, length: 4 m, rise: -4 m, diameter: 850 mm}
  foot: {kind: solids-bend, from: h, to: j, diameter: 850 mm, blind_tee: true}
  link: {kind: dilute, from: j, to: k, length: 3 m, diameter: 850 mm}
  polisher: {kind: cyclone, from: k, to: l, diameter: 400 mm, count: 40, family: stairmand-he}
  last-duct: {kind: dilute, from: l, to: n, length: 3 m, diameter: 850 mm}
  bags: {kind: bag-filter, from: n, to: o, drop: 1 kPa, flow: 10 m3/s, efficiency: 99.5 %}
  fan: {kind: fan, from: o, to: stack, curve: [[0 m3/s, 12 kPa], [11 m3/s, 9 kPa], [16 m3/s, 3 kPa]]}
"""


def network() -> netflow.Network:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plant.yaml")
        path.write_text(PLANT)
        return netflow.load(path)


def measure(repeats: int = 3) -> float:
    """The least seconds of a cold solve with every result and warning; the first also pays for imports."""
    plant, times = network(), []
    for _ in range(repeats):
        start = time.perf_counter()
        netflow.solve(plant).to_dict()
        times.append(time.perf_counter() - start)
    return min(times)


if __name__ == "__main__":
    print(f"{measure():.3f} s")
