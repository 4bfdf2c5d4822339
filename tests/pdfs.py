"""A small synthetic chart as a born-digital PDF, with one awkward feature at a time."""

import io

from reportlab.pdfgen.canvas import Canvas

SIZE, PITCH, TOP = 10, 15, 700


def right_edge(column, left=60):
    return left + 95 * (column + 1)


def set_chart(canvas, lines, left=60, top=TOP, put=None):
    """`put` may set a cell itself, and then returns True."""
    for r, line in enumerate(lines):
        for c, text in enumerate(line):
            canvas.setFont("Helvetica", SIZE)
            x, y = right_edge(c, left), top - PITCH * r
            if len(line) == 1:
                canvas.drawString(left + 30, y, text)
            elif not (put and put(canvas, r, c, x, y, text)):
                canvas.drawRightString(x, y, text)


def drawn(draw, size=(612, 792)):
    canvas = Canvas(out := io.BytesIO(), size, pageCompression=0)
    draw(canvas)
    canvas.save()
    return out.getvalue()


def plain(lines, put=None):
    return drawn(lambda canvas: set_chart(canvas, lines, put=put))
