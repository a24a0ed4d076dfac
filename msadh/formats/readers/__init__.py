"""The matrix readers. Each format gives a Grid, and `interpreting` makes that an Instance."""
