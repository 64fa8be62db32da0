"""Running a book: past any bad file, and keeping each plan's results as soon as they come."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from dataclasses import dataclass, field

from lbp_xl.book.folder import Entry
from lbp_xl.book.jobs import Job, Outcome, run_job
from lbp_xl.book.options import Options
from lbp_xl.book.workers import Workers
from lbp_xl.errors import InputError
from lbp_xl.progress import SILENT, Progress
from lbp_xl.reports.run import require_replaceable
from lbp_xl.sources.table_file import TableFile
from lbp_xl.sources.text_file import TextFormat


@dataclass
class Book:
    entries: Sequence[Entry]
    options: Options
    text_format: TextFormat = field(default_factory=TextFormat)
    resume: bool = True
    force: bool = False
    outcomes: dict[Entry, Outcome] = field(default_factory=dict)
    resumed: int = 0
    pdf: bool = False
    notices: list[str] = field(default_factory=list)  # of earlier results that were kept

    def run(self, workers: Workers, progress: Progress = SILENT) -> None:
        waiting = deque(self.entries)
        # When a process dies, every job in its pool is lost. Each is tried once more, alone.
        suspects: deque[Entry] = deque()
        running: dict[Future[Outcome], tuple[Entry, str, bool]] = {}

        def start(entry: Entry, alone: bool) -> None:
            if job := self._job(entry):
                running[workers.submit(run_job, job)] = entry, job.digest, alone

        while waiting or suspects or running:
            capacity = workers.capacity
            if suspects and not running:
                start(suspects.popleft(), alone=True)
            shared = not suspects and not any(alone for _, _, alone in running.values())
            # A short queue keeps workers busy, without every file in memory at once.
            while shared and waiting and len(running) < 2 * capacity + 1:
                start(waiting.popleft(), alone=False)
            done, total = len(self.outcomes), len(self.entries)
            progress.say(f"{done} of {total} plans" if capacity else "No workers yet", done / total)
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                entry, digest, alone = running.pop(future)
                try:
                    self._keep(entry, digest, future.result())
                except (BrokenExecutor, CancelledError):
                    if alone:
                        self._fail(entry, "its process was stopped, perhaps for want of memory")
                    else:
                        suspects.append(entry)
                except Exception as error:  # from Dask, when a job has ended several workers
                    self._fail(entry, str(error))

    def _job(self, entry: Entry) -> Job | None:
        """None if the plan's outcome is known without running it."""
        try:
            file = TableFile.open(entry.file, self.text_format)
            job = Job(file, self.options, pdf=self.pdf, folder=entry.file.parent.absolute())
            earlier = entry.earlier(job.digest) if self.resume else None
            if earlier is None:
                require_replaceable(entry.results, self.force)
                return job
            self.outcomes[entry] = earlier
            self.resumed += 1
        except InputError as error:
            self.outcomes[entry] = Outcome(str(error))
        return None

    def _keep(self, entry: Entry, digest: str, outcome: Outcome) -> None:
        try:
            if not outcome.error:
                self.notices += entry.keep(digest, outcome, self.force)
            self.outcomes[entry] = outcome.without_workbook()
        except InputError as error:
            self.outcomes[entry] = Outcome(str(error))

    def _fail(self, entry: Entry, cause: str) -> None:
        self.outcomes[entry] = Outcome(f"{entry.file.name} could not be run: {cause}.")

    @property
    def finished(self) -> list[tuple[Entry, Outcome]]:
        return [(e, self.outcomes[e]) for e in self.entries if not self.outcomes[e].error]

    @property
    def failed(self) -> list[tuple[Entry, Outcome]]:
        return [(e, self.outcomes[e]) for e in self.entries if self.outcomes[e].error]
