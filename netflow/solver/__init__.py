"""Newton's method on a network. It knows no kind of edge by name."""
