"""Pages that are saved as files, and so carry their own style and load nothing."""

from jinja2 import Environment, FileSystemLoader

from . import rendering


def standalone_page(template: str, **values: object) -> str:
    environment = Environment(loader=FileSystemLoader(rendering.TEMPLATES), autoescape=True)
    rendering.prepare(environment)
    style = (rendering.STATIC / "frictiondb.css").read_text(encoding="utf-8")
    return environment.get_template(template).render(values, style=style).lstrip()
