# Every kind of edge in netflow itself, with every key. There is no version: such a file is read as 1.
gas:
  relative_density: 0.6
  viscosity: 11 µPa s
  compressibility: {at_zero: 1, per_bar: -0.002}
  heating_value: 50 MJ/kg
nodes:
  in: {pressure: 4 barg}
  out: {pressure: 1.2 bar abs}
  load: {demand: 100000 BTU/h}
  spring: {supply: 3.6 kg/h}
  tee: {junction: tee}
  roof: {}
edges:
  named: {kind: pipe, from: in, to: tee, length: 1 km, diameter: 6 in sch40, friction: panhandle-a, efficiency: 92 %}
  spur: {kind: pipe, from: tee, to: load, length: 30 ft, diameter: 5 cm, max_velocity: 20 m/s}
  laminar:
    {kind: pipe, from: spring, to: tee, length: 1 m, diameter: 2 cm, friction: apparent-laminar, fittings: [exit]}
  vent: {kind: pipe, from: load, to: roof, length: 4 m, diameter: 1 cm, rise: 3 m}
  rated:
    kind: filter
    from: in
    to: out
    drop: 10 inH2O
    flow: 2 Sm3/h
    exponent: 1.8
    opening_pressure: 5 mbar
    submergence: 1 m
    liquid_density: 1.1 g/cm3
  tabled: {kind: filter, from: in, to: out, curve: [[1 kg/h, 1 kPa], [2 kg/h, 3 kPa]]}
  plate: {kind: orifice, from: in, to: out, diameter: 5 mm, cd: 0.6, pipe_diameter: DN25}
  by-kv: {kind: valve, from: in, to: out, kv: 4, xt: 0.5}
  by-cv: {kind: valve, from: in, to: out, cv: 4, open: false}
  by-k: {kind: valve, from: in, to: out, k: 500, diameter: 20 mm, open: yes}
  check-kv: {kind: check-valve, from: in, to: out, opening_pressure: 0.5 psi, kv: 2, xt: 0.6}
  check-cv: {kind: check-valve, from: in, to: out, cv: 2}
  check-k: {kind: check-valve, from: in, to: out, k: 2, diameter: 10 mm}
  regulator-kv: {kind: regulator, from: in, to: load, outlet_pressure: 1 barg, kv: 10, xt: 0.6}
  regulator-cv: {kind: regulator, from: in, to: load, outlet_pressure: 150 kPa abs, cv: 10}
  regulator-k: {kind: regulator, from: in, to: load, outlet_pressure: 5 psig, k: 10, diameter: 25 mm}
  meter-kv: {kind: flow-controller, from: in, to: out, flow: 40 kW, kv: 3, xt: 0.6}
  meter-cv: {kind: flow-controller, from: in, to: out, flow: 10 SCFM, cv: 3}
  meter-k: {kind: flow-controller, from: in, to: out, flow: 10 lb/h, k: 3, diameter: 10 mm}
  by-ratio: {kind: compressor, from: out, to: load, ratio: 1.5, efficiency: 0.8}
  by-outlet: {kind: compressor, from: out, to: load, outlet_pressure: 2 barg}
  by-inlet: {kind: compressor, from: spring, to: in, inlet_pressure: 3.9 barg}
  fan:
    kind: fan
    from: out
    to: load
    curve: [[0 m³/h, 2 kPa], [1000 CFM, 1 kPa]]
    density: 0.075 lb/ft3
    speed: 2700 rpm
    curve_speed: 3000 rpm
    efficiency: 0.6
  hood: {kind: hood, from: in, to: out, diameter: 10 mm, entry_loss: bell-mouth}
  porous:
    {kind: porous, from: in, to: out, area: 20 cm2, thickness: 5 mm, permeability: 2 darcy, inertial_permeability: 1 um}
  burner: {kind: burner, from: load, to: out, flow: 30 kW, drop: 20 mbar}
  injector: {kind: burner, from: load, to: out, diameter: 2 mm, cd: 0.8}
  link: {kind: connection, from: spring, to: load, diameter: 30 mm}
  own: {kind: custom, from: in, to: out, law: a*m + b*m*abs(m), constants: {a: 1e6, b: 2e8}}
variants:
  by-molar-mass: {gas: {relative_density: null, molar_mass: 17 g/mol}}
  blend: {gas: {relative_density: null, composition: {methane: 80 %, hydrogen: 20 %}}}
