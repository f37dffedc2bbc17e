import click

from pychunk.cli.shared.terminal import show
from pychunk.templates.induction import INDUCED
from pychunk.templates.sets import TEMPLATE_SETS


@click.command()
@click.argument("name", metavar="NAME", type=click.Choice(list(TEMPLATE_SETS)))
def command(name: str) -> None:
    """Print a built-in set of templates, such as rm95, as a file for --templates."""
    heading = [f"# The built-in set {name}. Add, change or delete lines; earlier ones win ties."]
    if name == INDUCED:
        heading.append(f"# A line that reads {INDUCED} adds the templates that are found in the corpus.")
    show("\n".join([*heading, *dict.fromkeys(TEMPLATE_SETS[name]())]))
