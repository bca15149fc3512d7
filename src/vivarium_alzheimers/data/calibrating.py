"""Calibrating several draws at once, and checking each."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from threading import Lock

from dask.system import CPU_COUNT
from threadpoolctl import threadpool_limits

from vivarium_alzheimers.equations.calibration.entrance import calibrate
from vivarium_alzheimers.equations.calibration.fit import Fit, measure_fit
from vivarium_alzheimers.model.dwell import dwell_of
from vivarium_alzheimers.model.inputs import Inputs
from vivarium_alzheimers.settings.parameters import Settings
from vivarium_alzheimers.support.arrays import Floats

Progress = Callable[[list[Inputs]], Iterable[Inputs]]
#: Part of the work holds Python's lock, so more would only wait.
_MOST_THREADS = 4
#: The limit on linear algebra's threads is the whole process's: two would restore it wrongly.
_ONE_AT_A_TIME = Lock()


def calibrate_draws(
    draws: list[Inputs], central_csmr: Floats, settings: Settings, progress: Progress
) -> tuple[list[Inputs], dict[int, Fit]]:
    """The calibrated inputs, and each draw's fit. Draw 0's deaths are set against the `csmr`."""
    model, start_year = settings.alzheimers, settings.time.start.year
    dwell = dwell_of(model.bbbm_dwell)

    def fit(inputs: Inputs) -> tuple[Inputs, Fit]:
        fitted = calibrate(inputs, dwell, model.mci_years, start_year)
        csmr = central_csmr if inputs.draw == 0 else None
        return fitted, measure_fit(fitted, dwell, start_year, csmr)

    done = [fit(draws[0])] if len(draws) == 1 else _in_threads(fit, draws, progress)
    return [fitted for fitted, _ in done], {fitted.draw: found for fitted, found in done}


def _in_threads(
    fit: Callable[[Inputs], tuple[Inputs, Fit]], draws: list[Inputs], progress: Progress
) -> list[tuple[Inputs, Fit]]:
    """A new process would take as long to start as the work takes, and need a main guard."""
    # The matrices are too small to gain from the linear algebra library's own threads.
    with _ONE_AT_A_TIME, threadpool_limits(1, "blas"):
        pool = ThreadPoolExecutor(min(CPU_COUNT, _MOST_THREADS))
        try:
            return [each for _, each in zip(progress(draws), pool.map(fit, draws), strict=True)]
        finally:
            pool.shutdown(cancel_futures=True)
