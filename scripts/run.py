"""Run netflow from the checkout, installing it first if need be."""

import signal
import subprocess
import sys

from environment import python

with subprocess.Popen([python(), "-m", "netflow", *sys.argv[1:]]) as process:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is netflow's to handle: a study keeps what it has
    sys.exit(process.wait())
