"""The clock, the machine, files, processes and Dask. Nothing here knows about trees.

Start with `deadline`, which all long work polls, and `files`, through which everything is written.
`signals` and `streams` see that a command's result outlives SIGTERM and a closed pipe. `machine`
says how many cores and how much memory a run may use. `pools` runs tasks in local processes or on
Dask, and `compiler` fills the `kernel_store`.
"""
