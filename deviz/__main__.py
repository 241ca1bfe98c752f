import sys

from deviz.cli import main

if __name__ == "__main__":
    sys.exit(main())
