"""Correlations for gas-solid flow: pure functions in SI units, whose arguments may be arrays."""
