"""The table of commands."""

import typer

from derivations.cli.check import check
from derivations.cli.evaluate import evaluate
from derivations.cli.formula import formula
from derivations.cli.listing import list_contents
from derivations.cli.new import new
from derivations.cli.prove import prove
from derivations.cli.report import report

app = typer.Typer(
    help="Check, derive and evaluate the mathematics in economics and finance papers.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

app.command("check")(check)
# A claim may begin with a minus sign.
app.command("prove", context_settings={"ignore_unknown_options": True})(prove)
app.command("eval")(evaluate)
app.command("formula")(formula)
app.command("report")(report)
app.command("list")(list_contents)
app.command("new")(new)
