"""`msadh verify`."""

import typer

from msadh.cli.common import (
    ExitCode,
    JsonOption,
    MatrixArgument,
    SeedOption,
    TimeLimitOption,
    load_matrix,
    print_json,
    say,
)
from msadh.cli.reading import Reading, reads_matrix
from msadh.methods.options import DEFAULT_VERIFY_TIME_LIMIT
from msadh.runtime.deadline import Deadline


@reads_matrix
def verify(
    matrix: MatrixArgument,
    *,
    time_limit: TimeLimitOption = DEFAULT_VERIFY_TIME_LIMIT,
    seed: SeedOption = 0,
    as_json: JsonOption = False,
    reading: Reading,
) -> None:
    """Hold every method and claim against the oracles.

    Each one held, was violated, does not apply to this matrix, or was skipped. A skip is not a
    pass. Exits 1 on a violation.
    """
    deadline = Deadline(time_limit)
    from msadh.claims import Outcome
    from msadh.claims.verifier import verify_instance
    from msadh.cli.progress import Ticker, native_output_to_stderr

    instance = load_matrix(matrix, reading)
    with Ticker("verifying") as ticker, native_output_to_stderr():
        verification = verify_instance(
            instance, time_limit=deadline.remaining, seed=seed, progress=ticker.update
        )
    if as_json:
        print_json(verification.to_dict())
    else:
        say(verification.summary())
    if verification.counts[Outcome.VIOLATED]:
        raise typer.Exit(ExitCode.FAILED)
    if verification.stopped:
        raise typer.Exit(ExitCode.INTERRUPTED)
