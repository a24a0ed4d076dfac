"""What each output must say, worked out from the matrix and the tree without the writers.

Start with `drawn_tree`, which gives every node its state and its cost. `trees`, `tables`,
`figures`, `support` and `given_back` hold one kind of output each against that.
"""
