"""What happens when the values of a file vary: sweeps, tolerances and sensitivities."""
