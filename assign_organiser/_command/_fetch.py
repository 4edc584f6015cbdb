"""``assign data`` and ``assign notebooks``."""

import sys
from argparse import Namespace
from pathlib import Path

from assign import snsf, wpi
from assign._for_organiser import CONTENTS, chapters, count, write_edition

DATASETS = {"wpi": (wpi.fetch, wpi.CREDIT), "snsf": (snsf.fetch, snsf.TERMS)}


def data(options: Namespace) -> None:
    fetch, credit = DATASETS[options.name]
    print(fetch())
    print(credit, file=sys.stderr)


def notebooks(options: Namespace) -> None:
    folder = Path(options.folder)
    copied = write_edition(chapters(), folder)
    for path in (path for path, state in copied if state == "edited"):
        print(f"Kept your {path}, which differs from the book's.")
    print(f"Wrote {count(sum(state == 'new' for _, state in copied), 'file')} to {folder}.")
    print(f"Open {folder / CONTENTS} in JupyterLab, which `pip install jupyterlab` provides.")
