"""One kind of edge to a file: its keys, its law and its results."""
