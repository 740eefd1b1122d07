"""`python -m refract_plugin` is the `refract` command."""

import sys

from .toolbox.commands.main import main

if __name__ == "__main__":
    sys.exit(main())
