"""Gas-solid lines, bends and cyclones for netflow, plugged in through entry points."""
