"""Synthetic tables, worked out here with no help from the code under test."""

import math


def scobey_row(flow, inches, cs=0.345):
    velocity = flow / (math.pi * inches**2 / 576)
    return [f"{x:.2f}" for x in (flow, velocity, velocity**2 / 64.32, (velocity / cs / inches**0.625) ** 2)]


def scobey_page(inches, first, height=20, step=0.01, cs=0.345, caption=True):
    """Lines of one page: three blocks side by side, from the flow `first`."""
    lines = [
        " ".join(" ".join([*scobey_row(first + (block * height + row) * step, inches, cs), "I"]) for block in range(3))
        for row in range(height)
    ]
    last = first + (3 * height - 1) * step
    footing = f"{inches}. - INCH PIPE RANGE IS {first:.2f} TO {last:.2f} C.F.S."
    return ["Q V HV H Q V HV H Q V HV H", *lines, footing] if caption else lines


def scobey_pages(inches, first, pages, height=20, **options):
    return [scobey_page(inches, first + page * 3 * height * 0.01, height, **options) for page in range(pages)]


def text_of(pages):
    return "\n".join(line for page in pages for line in page) + "\n"


def manning_rows(diameters_mm, grades, n=0.013):
    """Rows in the layout of durham-manning."""
    rows = []
    for grade in grades:
        row = [f"{grade:.2f}"]
        for diameter in diameters_mm:
            velocity = (diameter / 4000) ** (2 / 3) * math.sqrt(grade / 100) / n
            row += [f"{velocity * math.pi * diameter**2 / 4000:,.2f}", f"{velocity:.2f}"]
        rows.append([*row, row[0]])
    return rows
