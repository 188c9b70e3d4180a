"""machstem-plot, as pip installs it."""

import os
import sys


def main() -> int:
    # A run never writes a file under its final name, and some file systems have no locks. HDF5
    # reads this when it is loaded.
    os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"
    from . import command_line
    return command_line.main(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
