"""The commands that write one table without simulating: `mslt` and `expected`."""

from dataclasses import replace
from pathlib import Path

import click

from vivarium_alzheimers.cli import options
from vivarium_alzheimers.cli.messages import notify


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
    from vivarium_alzheimers.settings.specification import SCENARIO

    check_table_name(out)
    specification = options.read_specification(spec, assignments)
    table, notices = tabulate_specification(specification, parse_draws(draws))
    if not (settings := specification.settings).scenario.tests:
        testing = [x for x in settings.scenario_names if settings.scenario_named(x).tests]
        notices.append(
            f"The scenario {settings.intervention.scenario} has no tests. Try --set "
            f"{SCENARIO}={next(iter(testing), 'bbbm_testing')}."
        )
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
    import pandas as pd

    from vivarium_alzheimers.analysis.solved import notices_of
    from vivarium_alzheimers.data.choosing import choose_artifact
    from vivarium_alzheimers.mslt.table import parse_draws
    from vivarium_alzheimers.results.expected import as_table
    from vivarium_alzheimers.results.export import check_table_name, write_table
    from vivarium_alzheimers.runner.running import store_for
    from vivarium_alzheimers.settings import unused_settings
    from vivarium_alzheimers.settings.blocks.scenarios import BASELINE
    from vivarium_alzheimers.solutions.case import Case

    check_table_name(out)
    specification = options.read_specification(spec, assignments)
    scenario, own = (
        specification.settings.intervention.scenario,
        specification.settings.input_data.draw,
    )
    case = Case.of(choose_artifact(specification), parse_draws(draws) or [own])
    scenarios = list(dict.fromkeys([BASELINE, scenario]))
    case, store = replace(case, scenarios=scenarios, central_draw=None, excluded={}), store_for()
    tables = {}
    for draw, solution in store.solutions(case):
        table = tables[draw] = as_table(solution.scenarios[scenario], case.timeline.years)
        if draws is not None:
            table.insert(len(table.columns) - 1, "input_draw", draw)
    write_table(pd.concat([tables[draw] for draw in case.draws], ignore_index=True), out)
    # This table has no intervals, and nobody without the disease.
    notify(x for x in notices_of(case, store) if x.kind not in ("few_draws", "population_drift"))
    notify(unused_settings.of_one_table(specification, unused_settings.NOT_WITH_AD))
    click.echo(f"Wrote the scenario {scenario} for {case.location} to {out}")
