# The sections, node keys and kinds of edge for solids.
netflow: 1
solids:
  sand: {density: 2500 kg/m3, size: 100 um, terminal_velocity: 0.52 m/s, friction_factor: 0.004}
  dust: {density: 2700 kg/m3, size: {median: 20 um, spread: 2.5, classes: 20}}
  chips: {density: 1200 kg/m3, size: {rosin_rammler: 600 um, exponent: 1.5}}
  sieved: {density: 2000 kg/m3, size: {passing: [[10 um, 5 %], [100 um, 60 %], [400 um, 100 %]]}}
  ore:
    like: laterite-mixture
    size: {fractions: [[100 um, 40 %], [300 um, 60 %]]}
    dense: {slip_horizontal: 4 m/s, slip_vertical: 3 m/s, floating_velocity: 5 m/s, wall_friction: 0.3}
nodes:
  blower: {supply: 300 kg/h}
  hopper: {pressure: atmosphere, feed: {solids: ore, rate: 900 kg/h}}
  stack: {pressure: atmosphere}
  switch: {diverter: near}
edges:
  lock: {kind: airlock, from: hopper, to: blower, leakage: 10 kg/h, drop: 20 kPa}
  gap: {kind: airlock, from: e, to: stack, area: 50 mm2}
  level:
    kind: dilute
    from: blower
    to: a
    length: 10 m
    diameter: 80 mm
    roughness: steel
    k: 0.5
    fittings: [gate-valve]
    friction: 0.02
    saltation: schade
    choking: yang-1983
    solids_friction: konno-saito
    drag: three-regime
    textbook: true
  bend: {kind: solids-bend, from: a, to: b, diameter: 80 mm, radius: 0.5 m}
  blind: {kind: solids-bend, from: b, to: switch, diameter: 80 mm, blind_tee: true, roughness: 0.1 mm, friction: 0.02}
  near: {kind: dense, from: switch, to: c, length: 5 m, diameter: 80 mm, roughness: 0.1 mm}
  far: {kind: dilute, from: switch, to: c, length: 50 m, diameter: 80 mm}
  family:
    kind: cyclone
    from: c
    to: d
    diameter: 300 mm
    count: 2
    family: stairmand-he
    model: lapple
    loading_correction: briggs
    sharpness: 3
    inlet_constant: 16
    solids_share: 50 %
  tested: {kind: cyclone, from: c, to: d, diameter: 300 mm, euler: 320, stokes50: 1.4e-4}
  shaped:
    kind: cyclone
    from: d
    to: e
    diameter: 400 mm
    model: barth
    wall_friction: 0.006
    dimensions:
      inlet_height: 200 mm
      inlet_width: 80 mm
      outlet_diameter: 200 mm
      outlet_depth: 200 mm
      cylinder_height: 600 mm
      height: 1600 mm
      dust_outlet_diameter: 150 mm
  bags: {kind: bag-filter, from: e, to: f, drop: 1 kPa, flow: 300 m3/h, efficiency: 99 %, discharge: blower}
  police: {kind: bag-filter, from: f, to: stack, drop: 1 kPa, flow: 300 m3/h, grade: [[1 um, 97 %], [10 um, 99.9 %]]}
