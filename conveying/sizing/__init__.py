"""From a duty to a plant: cyclone banks, their ducts, and conveying lines."""
