# Tables in every form.
netflow: 1
gas: {molar_mass: 17 g/mol, viscosity: 1.1e-5 Pa s}
parameters: {peak: 2}
defaults:
  pipe: {roughness: 0.1 mm}
tables:
  nodes: [town-nodes.csv, town-summer.csv]
  edges:
    - file: town-pipes.csv
      columns: {Rohr: id, Von: from, Nach: to, Länge: length, Weite: "diameter [DN]"}
      ignore: [Baujahr]
    - {file: town.xlsx, sheet: Valves, kind: valve}
    - town.xlsx
nodes:
  Werk: {pressure: 50 mbar gauge}
edges:
  R1: {k: 2}
variants:
  winter:
    tables: {nodes: [town-nodes.csv, town-winter.csv]}
    edges: {R2: {diameter: DN80}, V1: {open: false}}
