"""`python -m lorasp`: the command line without the window."""

import sys

from lorasp.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
