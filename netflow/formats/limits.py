"""Bounds on what a file may ask for, each well above real use."""

MAX_FILE_BYTES = 256 * 2**20
MAX_NESTING = 50
MAX_ALIASED_VALUES = 2_000_000
MAX_REPEATED_ENTRIES = 2_000_000
MAX_CASES = 1_000_000
