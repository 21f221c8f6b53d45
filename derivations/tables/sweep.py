"""A quantity over a grid, in blocks that are computed in parallel and written in order."""

import csv
import io
import math
import pickle
from functools import lru_cache
from pathlib import Path

from derivations.tables.extend import Progress
from derivations.tables.grid import Grid
from derivations.tables.header import result_title
from derivations.tables.job import Job, count_missing
from derivations.tables.reading import Layout
from derivations.tables.runners import on_cluster, on_this_machine
from derivations.tables.writing import SHEET_ROWS, CsvWriter, is_workbook, number_cells, open_writer
from symbolic.errors import InputError

# The size of a block depends on the grid alone, so that every machine computes the same blocks.
_SMALLEST_BLOCK, _LARGEST_BLOCK, _BLOCKS = 1000, 20_000, 128


@lru_cache(maxsize=2)
def _unpacked(packed: bytes) -> tuple[Job, Grid]:
    """A worker builds the quantity's function once, whatever number of blocks it is sent."""
    return pickle.loads(packed)


def compute_block(packed: bytes, layout: Layout, start: int, stop: int) -> tuple[str, int]:
    """Some rows as CSV, and how many of them have no value. Writing the digits is most of the work."""
    job, grid = _unpacked(packed)
    columns = grid.columns(start, stop)

    def place(row: int, _: str | None) -> str:
        return "At " + ", ".join(f"{name} = {float(column[row])!r}" for name, column in columns.items())

    results = job.results(columns, place)
    cells = zip(*(number_cells(column.tolist()) for column in columns.values()), strict=True)
    buffer = io.BytesIO()
    CsvWriter(buffer, layout).write(list(map(list, cells)), results)
    return buffer.getvalue().decode(), count_missing(results)


def sweep(
    job: Job, grid: Grid, target: Path | None, jobs: int | None, scheduler: str | None, progress: Progress
) -> list[str]:
    """Write one row for each point of the grid, and return notes for the user."""
    if both := sorted(grid.axes.keys() & job.fixed.keys()):
        raise InputError(f"{both[0]} is given both a value and a grid. Keep one.")
    if missing := [name for name in job.open_arguments if name not in grid.axes]:
        raise InputError(f"{job.quantity.name} needs a value or a grid for {', '.join(missing)}.")
    if is_workbook(target) and grid.size >= SHEET_ROWS:
        raise InputError(f"A worksheet holds at most {SHEET_ROWS:,} rows. Write a .csv file instead.")
    job.check_varying(grid.axes)
    size = min(max(math.ceil(grid.size / _BLOCKS), _SMALLEST_BLOCK), _LARGEST_BLOCK)
    spans = [(start, min(start + size, grid.size)) for start in range(0, grid.size, size)]
    packed = pickle.dumps((job, grid))
    notes: list[str] = []
    empty = 0
    with (
        on_this_machine(jobs, len(spans)) if scheduler is None else on_cluster(scheduler) as run,
        open_writer(target, Layout(), notes) as writer,
        progress("Points", grid.size) as advance,
    ):
        writer.write([list(grid.axes)], [result_title(job.quantity.name, list(grid.axes))])
        layout = writer.layout if isinstance(writer, CsvWriter) else Layout()
        blocks = run(compute_block, [(packed, layout, *span) for span in spans])
        for (start, stop), (text, without) in zip(spans, blocks, strict=True):
            if isinstance(writer, CsvWriter):
                writer.write_text(text)
            else:
                writer.write(list(csv.reader(io.StringIO(text))), [None] * (stop - start))
            empty += without
            advance(stop - start)
    return notes + [f"Left {empty:,} point(s) without a value."] * bool(empty)
