"""Run the command line as `python -m fecc`."""

import sys

from fecc.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
