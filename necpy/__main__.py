"""`python -m necpy` is the `necpy` command."""

import sys

from necpy.cli import main

if __name__ == "__main__":
    sys.exit(main())
