"""Parameters, repeats and node patterns."""

import pytest
from pytest import approx
from sample_files import RIG, edges_of, edited, nodes_of

HEADER = """\
parameters: {n: 3, pitch: 2 m, sides: [a, b]}
nodes:
  h0: {supply: $(n * 3.6) kg/h}
  air: {pressure: atmosphere}
edges:
  header:
    for: {i: 1..$(n)}
    each:
      span$(i): {kind: pipe, from: h$(i - 1), to: h$(i), length: $(i * pitch), diameter: 5 cm}
      outlets:
        for: {side: $(sides)}
        each:
          out$(i)$(side): {kind: orifice, from: h$(i), to: air, diameter: 3 mm}
"""


def test_repeats_are_written_out_in_order(load):
    network = load(HEADER)
    assert list(network.edge_ids) == [name.format(i) for i in (1, 2, 3) for name in ("span{}", "out{}a", "out{}b")]
    assert edges_of(network)["span3"].items() >= {"from": "h2", "to": "h3", "length": 6}.items()
    assert nodes_of(network)["h0"]["supply"] == approx(0.003)


def test_variants_and_set_change_parameters_repeats_and_what_they_made(load):
    text = HEADER + "variants:\n  v: {parameters: {n: 4}, edges: {span4: {k: 2}, out1a: null}}\n"
    text += "  w: {edges: {header: {for: {i: 1..2}}}}"
    edges = edges_of(load(text, "v", {"parameters.pitch": "1 ft", "edges.span1.length": "$(pitch * 10)"}))
    assert (len(edges), edges["span4"]["k"]) == (11, 2)
    assert (edges["span4"]["length"], edges["span1"]["length"]) == approx((4 * 0.3048, 3.048))
    assert len(load(text, "w").edge_ids) == 6


@pytest.mark.parametrize(
    ("length", "metres"),
    [
        ("$(a + b)", 2.5),
        ("$(a - b / 2)", 1.75),
        ("$(a / b) m", 4),
        ("$(2 ^ 3 % 5) m", 3),
        ("$(-(-(((((a)))))))", 2),
        ("$(first)", 6),
        ("$(-5 m + 4*a - 1e1cm)", 2.9),
        ("$(6 m/a * 1 ft)", 0.9144),
        ("$(a * (3 m/s / 1.5 m/s))", 4),
    ],
)
def test_arithmetic_carries_units(load, length, metres):
    text = edited(RIG, "8.5 m", length) + "parameters: {first: $(2 * 3) m, a: 2 m, b: 50 cm}"
    assert edges_of(load(text))["main"]["length"] == approx(metres)


@pytest.mark.parametrize(
    ("length", "message"),
    [
        ("$(pich)", 'unknown parameter "pich". Did you mean "pitch"?'),
        ("$(pitch + 1)", "cannot combine 2 m with 1"),
        ("$(pitch * pitch)", "a plain number is needed"),
        ("$(pitch + 1 kPa)", "cannot combine 2 m with 1 kPa"),
        ("$(1 m + 2 cubits)", '"1 m + 2 cubits" is not arithmetic'),
        ("$(pitch / 0)", "no finite value"),
        ("$(9 ^ 9 ^ 9) m", "no finite value"),
        ("$(1e299 * 1e299) m", "no finite value"),
        ("$(sides) m", "not a single value"),
        ("$(pitch", "never closed"),
        ("$(sqrt(4)) m", "no functions"),
        ("$(pitch.real)", "is not allowed"),
        ("$(__import__('os')) m", "is not allowed"),
    ],
)
def test_a_mistake_in_a_repeat_is_told_once_with_its_line(refusal, length, message):
    (mistake,) = refusal(edited(HEADER, "$(i * pitch)", length))
    assert mistake.startswith("net.yaml:9: ") and message in mistake


def test_a_bad_value_in_a_repeat_is_told_once(refusal):
    (mistake,) = refusal(edited(HEADER, "$(i * pitch)", "-$(i) m"))
    assert mistake.startswith('net.yaml:9: pipe "span1", length: "-1 m" is out of range.')


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("out$(i)$(side)", "out$(i)", 'net.yaml:13: duplicate id "out1". Put every counter'),
        ("1..$(n)", "3..1", 'net.yaml:7: the range "3..1" runs backwards.'),
        ("1..$(n)", "3", "net.yaml:7: i needs a range such as 1..7"),
        ("    for: {i: 1..$(n)}\n", "", 'net.yaml:6: the repeat "header" needs just for:'),
        ("[a, b]", "[1,5, 2,5]", "net.yaml:1: in this list a comma may mark decimals."),
    ],
)
def test_a_faulty_repeat_is_refused(refusal, old, new, message):
    assert refusal(edited(HEADER, old, new))[0].startswith(message)


def test_a_range_keeps_its_zeros_and_may_be_empty(load):
    block = "  r: {for: {i: RANGE}, each: {x$(i): {kind: filter, from: a, to: tank}}}\n"
    assert list(load(RIG + block.replace("RANGE", "09..10")).edge_ids[4:]) == ["x09", "x10"]
    assert len(load(RIG + block.replace("RANGE", "1..0")).edge_ids) == 4


def test_a_node_pattern_fills_in_what_a_node_lacks(load):
    nodes = nodes_of(load(edited(HEADER, "edges:", "  h*: {demand: 3.6 kg/h}\n  h2: {demand: 0 kg/h}\nedges:")))
    assert [nodes[f"h{i}"]["demand"] for i in (1, 2, 3)] == approx([0.001, 0, 0.001])


def test_a_name_can_hold_the_marks_themselves(load):
    assert load(edited(RIG, "Two-filter rig", "$(date)")).name == "$(date)"
    assert load(HEADER + "name: $$(n) is $(n)").name == "$(n) is 3"
