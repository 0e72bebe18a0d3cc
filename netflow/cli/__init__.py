"""The commands: parse, call, print. Nothing here imports numpy until a command runs."""
