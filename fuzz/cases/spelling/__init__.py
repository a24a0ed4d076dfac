"""Draw a table of states, and spell it in a format, with what the spelling means.

Start with `meaning`. The other modules follow the formats' own descriptions and the manual, and
use nothing of msadh's readers or writers.
"""
