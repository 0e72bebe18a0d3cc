"""The sections of a duty file."""

from netflow.extensions import Extension

DUTIES = Extension()
