"""What Ctrl-C does while there is a result to lose."""

from msadh.runtime.signals import on_interrupt

__all__ = ["on_interrupt"]
