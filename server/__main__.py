import sys

from server.cli import main

if __name__ == "__main__":  # A study's child processes import this module too.
    sys.exit(main())
