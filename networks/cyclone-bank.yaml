# Four cyclones share one dusty stream. The variants duct it to them in three ways: `netflow compare` ranks them.
# The file as it stands, "base", is the end-fed header. The cyclones stand 2 m apart.
netflow: 1
name: Bank of four cyclones
gas: {name: air, temperature: 20 degC}

solids:
  dust: {density: 2500 kg/m3, size: {median: 60 um, spread: 3}}

parameters:
  main: 400 mm
  half: 280 mm
  branch: 200 mm

nodes:
  inlet: {supply: 2.4 kg/s, feed: {solids: dust, rate: 30 kg/h}}
  plenum: {pressure: atmosphere}
  t1: {junction: tee}
  t2: {junction: tee}
  t3: {junction: tee}
  t4: {}

edges:
  main: {kind: dilute, from: inlet, to: t1, length: 6 m, diameter: $(main)}
  span-12: {kind: dilute, from: t1, to: t2, length: 2 m, diameter: $(main)}
  span-23: {kind: dilute, from: t2, to: t3, length: 2 m, diameter: $(main)}
  span-34: {kind: dilute, from: t3, to: t4, length: 2 m, diameter: $(main)}
  units:
    for: {i: 1..4}
    each:
      branch-$(i): {kind: dilute, from: t$(i), to: c$(i), length: 1 m, diameter: $(branch)}
      cyclone-$(i): {kind: cyclone, from: c$(i), to: plenum, diameter: 550 mm, family: stairmand-he, group: cyclones}

variants:
  centre-fed:
    nodes: {t1: {junction: null}, middle: {}}
    edges:
      main: {to: middle}
      span-23: null
      left: {kind: dilute, from: middle, to: t2, length: 1 m, diameter: $(half)}
      span-12: {from: t2, to: t1, diameter: $(half)}
      right: {kind: dilute, from: middle, to: t3, length: 1 m, diameter: $(half)}
      span-34: {diameter: $(half)}
  symmetric-tree:
    nodes: {t1: null, t2: null, t3: null, t4: null}
    edges:
      main: {to: middle}
      span-12: null
      span-23: null
      span-34: null
      left: {kind: dilute, from: middle, to: left, length: 2 m, diameter: $(half)}
      right: {kind: dilute, from: middle, to: right, length: 2 m, diameter: $(half)}
      arm-1: {kind: dilute, from: left, to: t1, length: 1 m, diameter: $(branch)}
      arm-2: {kind: dilute, from: left, to: t2, length: 1 m, diameter: $(branch)}
      arm-3: {kind: dilute, from: right, to: t3, length: 1 m, diameter: $(branch)}
      arm-4: {kind: dilute, from: right, to: t4, length: 1 m, diameter: $(branch)}
