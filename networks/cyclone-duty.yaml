# A duty, not a network: `netflow size-cyclones` finds the fewest cyclones for it, and the ducts that feed them.
netflow: 1
name: Cyclones for a dryer's exhaust
gas: {name: air, temperature: 60 degC}

solids:
  dust: {density: 2600 kg/m3, size: {median: 20 um, spread: 2.5}}

cyclone_duty:
  flow: 4 m3/s
  solids: dust
  concentration: 4 g/m3
  family: stairmand-he
  max_pressure_drop: 1200 Pa
  cut_size: 2.2 um

variants:
  by-efficiency:           # on the whole dust
    cyclone_duty: {cut_size: null, efficiency: 96 %}
  own-catalogue:           # made-up constants: put a maker's here
    cyclone_duty:
      family: null
      catalogue:
        slim: {euler: 400, stokes50: 8e-5, diameters: [400 mm, 630 mm, 800 mm, 1000 mm]}
        squat: {euler: 150, stokes50: 5e-4}
