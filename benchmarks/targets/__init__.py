"""msadh against its own targets for time, memory and quality."""
