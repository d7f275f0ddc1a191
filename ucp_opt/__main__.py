"""`python -m ucp_opt`."""

import sys

from ucp_opt.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
