# A duty, not a network: `netflow fit` finds the material's dense-phase constants.
# The measurements are SYNTHETIC: the dense law with slips of 4.0 and 2.2 m/s and a floating velocity of 4.8 m/s,
# and 3 % of noise. To use your own, name their table after this file: netflow fit rig-fit.yaml rig.csv
netflow: 1
name: Dense-phase rig (synthetic data)
gas: air

solids:
  ore: {density: 3000 kg/m3, size: 200 um}

fit_duty:
  solids: ore
  phase: dense
  diameter: 100 mm
  length: 4 m
  measurements:
    - {orientation: level, solids_rate: 1800 kg/h, gas_flow: 156 kg/h, pressure_drop: 4.60 kPa}
    - {orientation: level, solids_rate: 1800 kg/h, gas_flow: 173 kg/h, pressure_drop: 2.77 kPa}
    - {orientation: level, solids_rate: 1800 kg/h, gas_flow: 190 kg/h, pressure_drop: 2.10 kPa}
    - {orientation: level, solids_rate: 1800 kg/h, gas_flow: 208 kg/h, pressure_drop: 1.77 kPa}
    - {orientation: level, solids_rate: 1800 kg/h, gas_flow: 242 kg/h, pressure_drop: 1.89 kPa}
    - {orientation: level, solids_rate: 1800 kg/h, gas_flow: 294 kg/h, pressure_drop: 2.24 kPa}
    - {orientation: level, solids_rate: 1800 kg/h, gas_flow: 381 kg/h, pressure_drop: 3.04 kPa}
    - {orientation: level, solids_rate: 3600 kg/h, gas_flow: 156 kg/h, pressure_drop: 8.11 kPa}
    - {orientation: level, solids_rate: 3600 kg/h, gas_flow: 173 kg/h, pressure_drop: 5.22 kPa}
    - {orientation: level, solids_rate: 3600 kg/h, gas_flow: 190 kg/h, pressure_drop: 4.11 kPa}
    - {orientation: level, solids_rate: 3600 kg/h, gas_flow: 208 kg/h, pressure_drop: 3.67 kPa}
    - {orientation: level, solids_rate: 3600 kg/h, gas_flow: 242 kg/h, pressure_drop: 3.73 kPa}
    - {orientation: level, solids_rate: 3600 kg/h, gas_flow: 294 kg/h, pressure_drop: 4.28 kPa}
    - {orientation: level, solids_rate: 3600 kg/h, gas_flow: 381 kg/h, pressure_drop: 6.06 kPa}
    - {orientation: level, solids_rate: 5400 kg/h, gas_flow: 156 kg/h, pressure_drop: 10.66 kPa}
    - {orientation: level, solids_rate: 5400 kg/h, gas_flow: 173 kg/h, pressure_drop: 7.59 kPa}
    - {orientation: level, solids_rate: 5400 kg/h, gas_flow: 190 kg/h, pressure_drop: 6.05 kPa}
    - {orientation: level, solids_rate: 5400 kg/h, gas_flow: 208 kg/h, pressure_drop: 5.43 kPa}
    - {orientation: level, solids_rate: 5400 kg/h, gas_flow: 242 kg/h, pressure_drop: 5.38 kPa}
    - {orientation: level, solids_rate: 5400 kg/h, gas_flow: 294 kg/h, pressure_drop: 6.50 kPa}
    - {orientation: level, solids_rate: 5400 kg/h, gas_flow: 381 kg/h, pressure_drop: 9.04 kPa}
    - {orientation: vertical, solids_rate: 1800 kg/h, gas_flow: 87 kg/h, pressure_drop: 6.36 kPa}
    - {orientation: vertical, solids_rate: 1800 kg/h, gas_flow: 104 kg/h, pressure_drop: 3.49 kPa}
    - {orientation: vertical, solids_rate: 1800 kg/h, gas_flow: 121 kg/h, pressure_drop: 2.57 kPa}
    - {orientation: vertical, solids_rate: 1800 kg/h, gas_flow: 156 kg/h, pressure_drop: 1.93 kPa}
    - {orientation: vertical, solids_rate: 1800 kg/h, gas_flow: 242 kg/h, pressure_drop: 2.43 kPa}
    - {orientation: vertical, solids_rate: 3600 kg/h, gas_flow: 87 kg/h, pressure_drop: 10.93 kPa}
    - {orientation: vertical, solids_rate: 3600 kg/h, gas_flow: 104 kg/h, pressure_drop: 6.34 kPa}
    - {orientation: vertical, solids_rate: 3600 kg/h, gas_flow: 121 kg/h, pressure_drop: 4.93 kPa}
    - {orientation: vertical, solids_rate: 3600 kg/h, gas_flow: 156 kg/h, pressure_drop: 4.18 kPa}
    - {orientation: vertical, solids_rate: 3600 kg/h, gas_flow: 242 kg/h, pressure_drop: 5.39 kPa}
    - {orientation: vertical, solids_rate: 5400 kg/h, gas_flow: 87 kg/h, pressure_drop: 14.26 kPa}
    - {orientation: vertical, solids_rate: 5400 kg/h, gas_flow: 104 kg/h, pressure_drop: 9.19 kPa}
    - {orientation: vertical, solids_rate: 5400 kg/h, gas_flow: 121 kg/h, pressure_drop: 7.69 kPa}
    - {orientation: vertical, solids_rate: 5400 kg/h, gas_flow: 156 kg/h, pressure_drop: 6.33 kPa}
    - {orientation: vertical, solids_rate: 5400 kg/h, gas_flow: 242 kg/h, pressure_drop: 7.71 kPa}
