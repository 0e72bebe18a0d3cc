# A duty, not a network. The air expands along so long a line that `netflow size-line` steps the bore up.
netflow: 1
name: Long pressure line for pellets
gas: {name: air, temperature: 20 degC}

solids:
  pellets: {like: polyethylene-pellets, friction_factor: 0.003}     # a typical figure: `netflow fit` finds yours

line_duty:
  solids: pellets
  rate: 8 t/h
  route:
    - {length: 180 m}
    - bend
    - {length: 15 m, rise: 15 m}
    - bend
    - {length: 255 m}
  saltation_margin: 1.3
  max_velocity: 35 m/s
  max_pressure_drop: 80 kPa
  steps: 3
  bores: [80 mm, 90 mm, 100 mm, 110 mm, 125 mm, 140 mm, 160 mm, 180 mm, 200 mm, 225 mm, 250 mm]
  filter: {drop: 1 kPa}
