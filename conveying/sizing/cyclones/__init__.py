"""`size-cyclones`: the fewest equal cyclones for a duty, and the ducts that feed them."""
