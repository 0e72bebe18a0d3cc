"""Where the solids go, for any state of the gas."""
