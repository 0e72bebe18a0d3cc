# Which pipes feed a tunnel kiln's twelve burners at least cost? Run `netflow size-pipes --max-cv 1%` on this file.
# The plant and the prices are invented. The bores below are only a first guess.
netflow: 1
name: Kiln burner manifold, choosing the bores
gas: natural-gas
limits: {max_velocity: 20 m/s}

pipe_prices:               # of a metre, installed, in any one currency
  DN25: 31
  DN32: 37
  DN40: 43
  DN50: 55
  DN65: 74
  DN80: 92
  DN100: 128

defaults:
  pipe: {diameter: DN100}
  burner: {flow: 120 kW, drop: 30 mbar, to: kiln, group: burners}

nodes:
  regulator: {pressure: 40 mbar gauge}
  kiln: {pressure: atmosphere}
  "left-*": {min_pressure: 30 mbar gauge}
  "right-*": {min_pressure: 30 mbar gauge}

edges:
  main: {kind: pipe, from: regulator, to: split, length: 45 m, fittings: {elbow-90: 4}}
  to-left: {kind: pipe, from: split, to: left-0, length: 3 m, fittings: [elbow-90]}
  to-right: {kind: pipe, from: split, to: right-0, length: 14 m, fittings: {elbow-90: 3}}
  sides:
    for: {side: [left, right], i: 1..6}
    each:
      span-$(side)-$(i): {kind: pipe, from: $(side)-$(i - 1), to: $(side)-$(i), length: 4 m}
      burner-$(side)-$(i): {kind: burner, from: $(side)-$(i)}
