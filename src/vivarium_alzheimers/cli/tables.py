"""The commands that write one table without simulating: `mslt` and `expected`."""

from pathlib import Path

import click

from vivarium_alzheimers.cli import options
from vivarium_alzheimers.cli.messages import notify, progress


@click.command()
@options.spec_argument
@options.out_file
@options.draws_option
@options.set_option
def mslt(spec: Path, out: Path, draws: str | None, assignments: tuple[str, ...]) -> None:
    """Count tests and needless treatments among people without the disease."""
    from vivarium_alzheimers.mslt.table import parse_draws, tabulate_specification
    from vivarium_alzheimers.results.export import check_table_name, write_table
    from vivarium_alzheimers.settings import unused_settings

    check_table_name(out)
    specification = options.read_specification(spec, assignments)
    table, notices = tabulate_specification(specification, parse_draws(draws))
    if not specification.settings.scenario.tests:
        notices.append("The baseline has no tests. Try --set intervention.scenario=bbbm_testing.")
    write_table(table, out)
    notify(notices + unused_settings.of_one_table(specification, unused_settings.NOT_SUSCEPTIBLE))
    click.echo(f"Wrote {out}")


@click.command()
@options.spec_argument
@options.out_file
@options.draws_option
@options.set_option
def expected(spec: Path, out: Path, draws: str | None, assignments: tuple[str, ...]) -> None:
    """Solve the specification's scenario without noise, in real people."""
    from vivarium_alzheimers.components.inspection import why_no_equations_for
    from vivarium_alzheimers.data.choosing import choose_artifact
    from vivarium_alzheimers.equations.rounds import rounds_notices
    from vivarium_alzheimers.model.notices import setting_notices
    from vivarium_alzheimers.mslt.table import parse_draws
    from vivarium_alzheimers.results.expected import expected_table
    from vivarium_alzheimers.results.export import check_table_name, write_table
    from vivarium_alzheimers.settings import unused_settings
    from vivarium_alzheimers.support.methods import refuse_equations

    check_table_name(out)
    specification = options.read_specification(spec, assignments)
    if reason := why_no_equations_for(specification):
        raise refuse_equations(reason)
    settings, (supply, notices) = specification.settings, choose_artifact(specification).source()
    chosen = supply.chosen(parse_draws(draws), [settings.input_data.draw])
    inputs = dict(zip(chosen, supply.load(chosen).draws, strict=True))
    each_draw = (inputs[draw] for draw in progress("equations")(chosen))
    write_table(expected_table(each_draw, settings, names_draws=draws is not None), out)
    notices = notices + rounds_notices(settings, [settings.intervention.scenario])
    notify(
        notices
        + setting_notices(settings)
        + unused_settings.of_one_table(specification, unused_settings.NOT_WITH_AD)
    )
    click.echo(
        f"Wrote the scenario {settings.intervention.scenario} for {supply.location} to {out}"
    )
