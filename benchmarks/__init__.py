"""Measurements of speed, robustness and accuracy. Run each as `python -m benchmarks.NAME`."""
