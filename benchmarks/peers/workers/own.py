"""The engine, or the CP-SAT oracle. Loading the engine's compiled kernels counts as solving."""

from importlib import import_module

from benchmarks.peers.workers import Json, answer, read_job
from msadh.errors import RefusedError
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import SolveOptions
from msadh.methods.result import Status
from msadh.readers.files import read_matrix
from msadh.runtime.progress import Progress

_LIBRARIES = {"auto": "msadh.methods.auto", "cpsat": "ortools.sat.python.cp_model"}


def main() -> None:
    job = read_job()
    import_module(_LIBRARIES[job["method"]])
    instance = read_matrix(job["matrix"], priors=job["priors"])
    history: list[tuple[float, float]] = []

    def record(progress: Progress) -> None:
        if progress.cost is not None and (not history or progress.cost < history[-1][1]):
            history.append((progress.seconds, progress.cost))

    def solve() -> Json:
        options = SolveOptions(job["method"], time_limit=job["limit"], progress=record)
        try:
            result = solve_instance(instance, options)
        except RefusedError as error:
            return {"outcome": "cannot take", "note": str(error)}
        unproved = "timed out" if result.stopped == "time limit" else "broken off"
        return {
            "outcome": "optimal" if result.status is Status.OPTIMAL else unproved,
            "cost": result.cost,
            "bound": result.lower_bound,
            "history": history,
        }

    answer(solve, job["limit"])


if __name__ == "__main__":
    main()
