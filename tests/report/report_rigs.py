"""Networks whose results are known in closed form."""

import json

# Linear filters across one drop share the supply as their rated flows do: 2, 4 and 6 Sm3/h, at 2 kPa.
PLENUM = """\
name: Plenum
nodes:
  box: {supply: 12 Sm3/h}
  air: {pressure: atmosphere}
edges:
  small: {kind: filter, from: box, to: air, drop: 1 kPa, flow: 1 Sm3/h, group: out}
  middle: {kind: filter, from: box, to: air, drop: 1 kPa, flow: 2 Sm3/h, group: out}
  large: {kind: filter, from: box, to: air, drop: 1 kPa, flow: 3 Sm3/h, group: out}
variants:
  even:
    edges: {small: {flow: 2 Sm3/h}, large: {flow: 2 Sm3/h}}
  two:
    edges: {middle: null}
"""

ODD_NAMES = [
    "<script>document.title='ran'</script>",
    '"><img src=x onerror=alert(1)>',
    "$x_{1$ \\frac $",
    "[bold red]x[/]",
    "\x1b[2Jclear",
    "=1+1",
    "@SUM(A1)",
    "<r>rich</r>",
    "{=1+1}",
    "_hidden",
    "Kühler, 東; 1",
    "010",
]


def odd_network():
    """Every name that a user can choose is one that some format would like to interpret."""
    rated = {"kind": "filter", "from": "=box", "to": "</svg>", "drop": "1 kPa", "group": ODD_NAMES[2]}
    return json.dumps(
        {
            "name": ODD_NAMES[0] + ODD_NAMES[4] + ODD_NAMES[2],
            "nodes": {"=box": {"supply": "78 Sm3/h"}, "</svg>": {"pressure": "atmosphere"}},
            "edges": {name: {**rated, "flow": f"{index + 1} Sm3/h"} for index, name in enumerate(ODD_NAMES)},
            "variants": {name: {"name": "other"} for name in ODD_NAMES[1:3]},
        }
    )
