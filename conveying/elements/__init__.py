"""The kinds of edge that carry, separate or admit solids."""
