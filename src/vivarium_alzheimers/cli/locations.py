"""The command that lists the countries and groups: `locations`."""

import unicodedata

import click

from vivarium_alzheimers.support.errors import InputError

_LEGEND = (
    "Built-in dementia figures are estimates from GBD 2023's totals (artifact.builtin_round: "
    "2023).\nAgainst GBD's prevalence they were about 7% out in rich and Asian countries, and 17% "
    "in Africa\nand Latin America. With no GDP figure, a valuation needs your own prices."
)


@click.command()
@click.argument("word", required=False, default="")
def locations(word: str) -> None:
    """List the countries and groups that --location takes, or those that match WORD."""
    from vivarium_alzheimers.data.groups import groups, members
    from vivarium_alzheimers.data.locations import canonical_name, readable_name, unknown_location

    wanted = _plain(word)
    found = [each for each in groups().values() if wanted in _plain(each.name)]
    in_groups = {member for group in found for member in group.members}
    rows = [
        (
            readable_name(each.name),
            each.iso3,
            each.region,
            (each.roughness or "estimate") + "; no GDP figure" * (not each.has_gdp),
        )
        for each in members().values()
        if each in in_groups
        or each.name == canonical_name(word)
        or any(wanted in _plain(x) for x in (each.name, readable_name(each.name), each.iso3))
    ]
    if not rows:
        raise InputError(unknown_location(word))
    if found:
        _echo([("Group", "Countries"), *((x.name, str(len(x.members))) for x in found)])
    _echo([("Country", "Code", "Region", "Dementia figures"), *rows])
    click.echo(_LEGEND)


def _plain(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.strip().casefold())
    return "".join(each for each in decomposed if not unicodedata.combining(each))


def _echo(rows: list[tuple[str, ...]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())
    click.echo()
