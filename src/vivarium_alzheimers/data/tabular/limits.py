"""How large a user's file may be."""

from vivarium_alzheimers.support.errors import InputError

MEGABYTE = 1_000_000
#: One table on disk or in a zip, a zip on disk, or a workbook once unpacked.
FILE_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
ZIP_MEMBERS = 1_000
ROWS = 2_000_000
LINE_CHARACTERS = 100_000
SHEET_COLUMNS = 1_000
#: The header must be among this many rows at the top.
HEADER_ROWS = 50
LOCATIONS = 5_000
#: The length of any one dimension of a NetCDF file, and the values read from it for one location.
NETCDF_DIMENSION = 100_000
NETCDF_VALUES = 20_000_000

SMALLER = "Keep only the locations, years and causes that you need."


def check_size(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{what} is {size / MEGABYTE:,.1f} MB, over the limit of {limit / MEGABYTE:,.0f} MB. "
            f"{SMALLER}"
        )
