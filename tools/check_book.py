"""Check every page of the built book in Chromium: check_book.py _build/html"""

import asyncio
import os
import sys
from pathlib import Path

from browser.checks import find_faults
from browser.links import pages
from browser.session import obstacle

SEARCHES = {
    "bias correction": "nbs/estimation/bias_correction/corrected_least_squares.html"
}


def main(book: Path) -> None:
    if not (book / "index.html").exists():
        sys.exit(f"There is no book in {book}. Run `make book`.")
    if reason := obstacle(book):
        if os.environ.get("CI"):
            sys.exit(reason)
        print(f"SKIPPED the browser checks. {reason}")
        return
    faults = asyncio.run(find_faults(book, SEARCHES))
    for fault in faults:
        print(*fault, sep=": ")
    print(f"{len(faults)} faults in {len(pages(book))} pages")
    sys.exit(bool(faults))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
