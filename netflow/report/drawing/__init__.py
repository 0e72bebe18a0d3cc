"""A solved network as a picture: `layout` places it, `sketch` styles it, and `figure` and `svg` draw it.

A point of the plane is a complex number throughout.
"""
