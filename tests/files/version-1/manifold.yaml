# Parameters, repeats, patterns, anchors, defaults, variants, tees and the sections of the studies.
netflow: 1
name: Manifold at $$(cost), with $(count) stations
gas: {name: air, temperature: 68 °F, viscosity: 0.018 cP, compressibility: 1, heat_capacity_ratio: 1.4}
standard: {pressure: 1 bar, temperature: 20 degC}
atmosphere: 14.5 psia
parameters:
  count: 3
  pitch: 2 m
  half: $(pitch / 2)
  sides: [a, b]
  bends: {elbow-90: 2, entrance: 1}
defaults:
  pipe: {roughness: stainless steel, friction: developed}
  filter: {drop: 1 psi, flow: 5 SCFH, submergence: 2 m, group: filters}
limits: {min_pressure: 10 mbar gauge, max_pressure: 3 bara, max_velocity: 4000 fpm}
tees: {theta: 1.1, theta_combining: 1.5, entry_loss: 0.4}
nodes:
  blower: {supply: $(count * 2 * 5) SCFH, elevation: 10 ft, position: [0, 0]}
  h0: {junction: wye, run: [main, span1], angle: 30 deg}
  h1: {junction: cross, run: [span1, span2]}
  h2: {junction: cross, run: [span2, span3], theta: 0.9}
  tank: {pressure: atmosphere}
  "010": {}
  s*: {min_pressure: 2 psig, max_pressure: 30 psig}
edges:
  main: {kind: pipe, from: blower, to: h0, length: 8.5m, diameter: 2 in sch40, fittings: $(bends), k: 0,5}
  NO: {kind: pipe, from: h0, to: 010, length: $(half + pitch), diameter: 1 1/4 in sch80, friction: 0.03}
  header:
    for: {i: 1..$(count)}
    each:
      span$(i): {kind: pipe, from: h$(i - 1), to: h$(i), length: $(pitch), diameter: DN50}
      stops:
        for: {side: $(sides)}
        each:
          stub$(i)$(side): &stub
            kind: pipe
            from: h$(i)
            to: s$(i)$(side)
            length: $((i % 2 + 1) ^ 2 / 4) m
            diameter: 0.8"
          out$(i)$(side): {kind: filter, from: s$(i)$(side), to: tank}
  bleeds:
    for: {n: 01..02}
    each:
      bleed$(n):
        <<: &bleed {kind: filter, from: h$(count), to: tank}
        group: null
        flow: 0,5 Nm³/h
tolerances:
  edges.out*.drop: {normal: 5 %}
  edges.out*.submergence: {uniform: 10 mm}
balance: {shares: {out1*: 2}}
pipe_prices: {DN25: 10, DN50: 25}
candidates:
  ring:
    pipes: {back: {from: blower, to: h3, length: 20 m}}
    bores: [DN25, DN50]
    least: 0
    most: 1
    replaces: bleed02
  spans: {resize: [span*], bores: [DN40, DN50]}
variants:
  longer:
    parameters: {count: 4}
    balance: {shares: null, flows: {out*: 5 SCFH}}
  patched:
    gas: {temperature: 300 K}
    defaults: {filter: {drop: 5 kPa}}
    nodes: {h0: {junction: null, run: null, angle: null}, "010": null}
    edges:
      NO: null
      span2: {diameter: 40 mm}
      bleeds: {for: {n: [07]}}
      extra: {<<: *bleed, submergence: 1 m}
