"""The folder `oracles`, under a name that no folder of a user's can take."""

from pathlib import Path

__path__ = [str(Path(__file__).with_name("oracles"))]
