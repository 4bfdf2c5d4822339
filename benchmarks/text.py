"""Times the reconciling of the most damaged book, and of several copies of it in one file.

python -m benchmarks.text
"""

import time
from dataclasses import replace

from frictiondb._stages.ingest.books import load_book
from frictiondb._stages.ingest.builtin import transcripts
from frictiondb._stages.ingest.readers import read_source
from frictiondb._stages.ingest.readers.text import read_lines
from frictiondb._stages.ingest.tasks.auditing import audit


def main():
    book, path = load_book("scobey-cfs"), transcripts()["scobey-cfs"]
    source, text = read_source(path), path.read_text(encoding="utf-8")
    print(f"{'copies of scobey-cfs':22}{'pages':>7}{'seconds':>9}{'ms a page':>11}")
    for copies in (1, 2, 4):
        start = time.perf_counter()
        pages = len(audit(replace(source, lines=read_lines(text * copies)), book).tables)
        seconds = time.perf_counter() - start
        print(f"{copies:<22}{pages:7}{seconds:9.1f}{1000 * seconds / pages:11.0f}")


if __name__ == "__main__":
    main()
