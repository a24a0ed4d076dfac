"""msadh and its peers, side by side."""
