"""How well `msadh support` finds known trees, and how long it takes. Start with `__main__`."""
