"""How much a file may hold. Each check raises ValueError, and is made before the work that it guards."""

#: A folio of 12 by 19 inches has 82 million pixels at 600 dpi.
MAX_PIXELS = 150_000_000
MAX_PAGES = 5_000
#: For any file but an image or a PDF. The five built-in books together are under 2 MB.
MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 300_000_000
#: For the XML of a Word document, which is parsed whole.
MAX_DOCUMENT_BYTES = 40_000_000
MAX_CELLS = 3_000_000
MAX_COLUMNS = 1_000
#: Tables within tables in HTML, and elements within elements in XML.
MAX_NESTING = 100


def within(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise ValueError(f"it is over the limit of {limit:,} {what}")


def check_pixels(width: float, height: float) -> None:
    if width * height > MAX_PIXELS:
        raise ValueError(f"its image of {width:,.0f} by {height:,.0f} pixels is over the limit of {MAX_PIXELS:,}")
