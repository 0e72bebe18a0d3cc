# A duty, not a network: `netflow state-diagram` draws it. The ore and the rates are those of Torres and Retirado.
netflow: 1
name: State diagram of laterite ore
gas: {name: air, temperature: 27 degC}

diagram_duty:
  solids: laterite-mixture
  diameter: 100 mm
  rates: [3600 kg/h, 7200 kg/h, 8640 kg/h]
  operating_point: {rate: 7200 kg/h, velocity: 10 m/s}
