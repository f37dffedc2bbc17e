"""Help that groups a command's flags, and notes for those that cannot apply."""

from collections import defaultdict
from typing import Any

import click
from click.core import ParameterSource

from pychunk.support import note

GENERAL = "Options"


class Flag(click.Option):
    def __init__(self, *args: Any, group: str = GENERAL, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.group = group


class GroupedCommand(click.Command):
    def help_groups(self, ctx: click.Context) -> dict[str, list[tuple[str, str]]]:
        groups: dict[str, list[tuple[str, str]]] = defaultdict(list, {GENERAL: []})
        for flag in self.get_params(ctx):
            if isinstance(flag, click.Option) and (record := flag.get_help_record(ctx)):
                groups[getattr(flag, "group", GENERAL)].append(record)
        return groups

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, records in self.help_groups(ctx).items():
            with formatter.section(title):
                formatter.write_dl(records, col_max=26)


def is_given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) not in (None, ParameterSource.DEFAULT)


def note_ignored(reason: str, *names: str) -> None:
    """For each of these flags that was given."""
    for flag in click.get_current_context().command.params:
        if flag.name in names and is_given(flag.name):
            note(f"{flag.opts[-1]} is ignored, because {reason}")
