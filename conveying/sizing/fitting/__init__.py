"""`fit`: the constants of a material from rig measurements."""
