"""A thread for each respondent, so that none waits for another's solver."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ucp_opt.base.errors import ConflictError
from ucp_opt.web.sitting import Sitting

T = TypeVar("T")


class Worker:
    """Runs the jobs on one sitting, one at a time and in the order in which they came.

    `spare` limits how many workers work ahead at once, since that competes with real requests.
    """

    def __init__(self, sitting: Sitting, spare: asyncio.Semaphore) -> None:
        self.sitting, self._spare = sitting, spare
        self._thread = ThreadPoolExecutor(1, "respondent")
        self._ahead: asyncio.Task[None] | None = None

    def wait_for(self, job: Callable[[Sitting], T]) -> T:
        """Run a job before the server has started."""
        return self._thread.submit(job, self.sitting).result()

    async def run(self, job: Callable[[Sitting], T]) -> T:
        """Run a job that a person waits for. It waits for one step of working ahead at most."""
        if self._ahead:
            self._ahead.cancel()
        return await asyncio.wrap_future(self._thread.submit(self._guarded, job))

    async def work_ahead(self) -> None:
        """Start on the questions that may come next, and return at once."""
        if self._ahead:
            self._ahead.cancel()
        self._ahead = asyncio.create_task(self._work_ahead())

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    async def _work_ahead(self) -> None:
        more = True
        while more:
            async with self._spare:
                more = await asyncio.wrap_future(self._thread.submit(self._step_ahead))

    def _guarded(self, job: Callable[[Sitting], T]) -> T:
        try:
            return job(self.sitting)
        except Exception:
            self.sitting.forget()
            raise

    def _step_ahead(self) -> bool:
        try:
            return self.sitting.work_ahead()
        except ConflictError:  # that answer is impossible, and nothing has changed
            return True
        except Exception:  # if the answer is given, the same error comes again and is shown
            self.sitting.forget()
            return False
