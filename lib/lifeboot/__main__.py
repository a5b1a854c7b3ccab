"""Run the command line as ``python -m lifeboot``."""

import sys

from lifeboot.cli import main

if __name__ == "__main__":
    sys.exit(main())
