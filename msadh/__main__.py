import sys

from msadh.cli import main

if __name__ == "__main__":
    sys.exit(main())
