"""Run the tests on all cores, installing what they need first. Arguments go to pytest."""

import subprocess
import sys

from environment import ROOT, python

sys.exit(subprocess.call([python("test"), "-m", "pytest", "-n", "auto", "-q", "-rsfE", *sys.argv[1:]], cwd=ROOT))
