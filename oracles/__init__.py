"""Ground truth on plain ints and lists. Nothing here imports msadh or fuzz."""
