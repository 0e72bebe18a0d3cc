"""What balancing, pipe sizing and the layout search share."""
