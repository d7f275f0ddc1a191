"""Runs the named benchmarks, or all of them, and prints Markdown."""

import os
import platform
import sys
from importlib import import_module

NAMES = (
    "speed",
    "interviews",
    "order",
    "mistakes",
    "plans",
    "browser",
    "scale",
    "report",
    "reading",
    "staged",
    "sweep",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are: {', '.join(NAMES)}")
    print(f"Python {platform.python_version()} on {os.cpu_count()} {platform.machine()} cores")
    for name in sys.argv[1:] or NAMES:
        print(f"\n## {name}\n", flush=True)
        import_module(f"benchmarks.{name}").run()
