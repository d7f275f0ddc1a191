"""How the time and memory of reading a catalogue grow from 10,000 rows to 100,000."""

import random
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import ucp_opt as ucp

SIZES = (10_000, 100_000)
HEADER = ["name", "price", "weight", "grade", "works=yes", "note"]
ATTRIBUTES = {
    "price": {"values": {0: 1, 4000: 0.4, 10_000: 0}},
    "weight": {"values": {0: 1, 50: 0}},
    "grade": {"values": {"good": 1, "fair": 0.5, "poor": 0}},
    "works": {"values": {"yes": 1, "no": 0}},
}


def generate(count: int) -> list[list]:
    """Nearly every price is different, so that remembering cells saves little."""
    draw = random.Random(count)
    return [
        [
            f"item {row}",
            draw.randrange(1_000_000) / 100,
            draw.randrange(500) / 10,
            draw.choice(["good", "fair", "poor"]),
            draw.randrange(101) / 100,
            "in stock",
        ]
        for row in range(count)
    ]


def plain_csv(path: Path, rows: list[list]) -> None:
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in [HEADER, *rows]), "utf-8")


def european_csv(path: Path, rows: list[list]) -> None:
    swap = str.maketrans(",.", ".,")
    lines = [
        f"{name};{price:,.2f} €;{weight};{grade.upper()};{works:.0%};{note}".translate(swap)
        for name, price, weight, grade, works, note in rows
    ]
    path.write_text("\r\n".join(["Price list", "", ";".join(HEADER), *lines]), "utf-16")


def workbook(path: Path, rows: list[list]) -> None:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [HEADER, *rows]:
        sheet.append(row)
    book.save(path)


def read(path: Path) -> ucp.Problem:
    return ucp.Problem(attributes=ATTRIBUTES, catalog=path)


def seconds(path: Path, repeats: int) -> float:
    """The least processor time, which other programs disturb less than they do the clock."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        read(path)
        times.append(time.process_time() - start)
    return min(times)


def peak_megabytes(path: Path) -> float:
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def run() -> None:
    forms: list[tuple[str, Callable[[Path, list[list]], None], int]] = [
        ("CSV", plain_csv, 3),
        ("CSV in UTF-16, with `1.234,50 €`", european_csv, 3),
        ("xlsx", workbook, 1),
    ]
    small, large = (f"{size:,} rows" for size in SIZES)
    print(f"| Catalogue | {small} | {large} | Time ratio | Peak memory ratio |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for label, write, repeats in forms:
            times, peaks = [], []
            for size in SIZES:
                path = Path(folder) / f"{write.__name__}{size}"
                write(path, generate(size))
                times.append(seconds(path, repeats))
                peaks.append(peak_megabytes(path))
            cells = " | ".join(f"{t:.2f} s, {p:.0f} MB" for t, p in zip(times, peaks, strict=True))
            print(f"| {label} | {cells} | {times[1] / times[0]:.1f} | {peaks[1] / peaks[0]:.1f} |")


if __name__ == "__main__":
    run()
