# The duties of the sizing commands.
netflow: 1
solids:
  dust: {density: 2500 kg/m3, size: {median: 100 um, spread: 2}}
cyclone_duty: {flow: 2 m3/s, solids: dust, family: stairmand-he, max_pressure_drop: 1177 Pa, cut_size: 4 um}
line_duty:
  solids: dust
  rate: 600 kg/h
  system: suction
  horizontal: 30 m
  vertical: 8 m
  bends: 3
  hood: {diameter: 150 mm}
  cyclones: {family: stairmand-he, max_pressure_drop: 1 kPa, cut_size: 5 um}
  filter: {drop: 800 Pa}
diagram_duty:
  solids: dust
  diameter: 100 mm
  rates: [3600 kg/h, 7200 kg/h]
  operating_point: {rate: 7200 kg/h, velocity: 20 m/s}
fit_duty:
  solids: dust
  phase: dilute
  diameter: 80 mm
  length: 10 m
  measurements:
    - {solids_rate: 900 kg/h, velocity: 20 m/s, pressure_drop: 2 kPa}
    - {solids_rate: 600 kg/h, gas_flow: 400 kg/h, gradient: 150 Pa/m}
variants:
  by-efficiency:
    cyclone_duty: {cut_size: null, efficiency: 95 %, family: null, euler: 320, stokes50: 1.4e-4}
