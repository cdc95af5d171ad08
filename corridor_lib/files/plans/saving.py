"""A plan as a CSV file that a spreadsheet opens safely."""

import csv
import io
import re

from ...exact.optimum import Plan, spending_of
from ...model.two_charges import charge_caution
from ...traffic.data_sites import SitesFromData
from ..tables.paths import PathLike
from .contents import assumptions, plan_format, plan_rows, reading_notes, record
from .plan_files import COLUMNS, SINCE
from .writing import write_whole

# A spreadsheet runs a cell that starts with = + - or @. Some also start a cell at each semicolon.
_RISKY = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@'＝＋－＠])""")


def save_plan(plan: Plan, path: PathLike, *, overwrite: bool = False) -> None:
    """Write ``plan`` as CSV: a row for each end and each sensor. ``read_plan`` reads it back.

    An existing file is replaced only with ``overwrite=True``, and stays whole if writing fails.
    """
    write_whole(path, (".csv",), plan_csv(plan), overwrite)


def plan_csv(plan: Plan) -> bytes:
    """The contents of a plan's file."""
    rows, sites, version = plan_rows(plan), SitesFromData.of(plan.sites), plan_format(plan)
    text = io.StringIO()
    columns = [name for name in COLUMNS if SINCE.get(name, 1) <= version]
    writer = csv.DictWriter(text, columns, extrasaction="ignore")
    writer.writeheader()
    common = {
        "unit": sites.unit,
        "budget": money.budget if (money := spending_of(plan)) else plan.n,
        **{name: float(getattr(plan, name)) for name in ("expected_error", "lower_bound", "gap")},
        "optimal": "yes" if plan.optimal else "no",
        "plan_format": version,
        "error_kind": sites.error if sites.roughness else "",
        "error_unit": sites.error_unit,
    }
    sentences = [*assumptions(plan), record(rows), *reading_notes(plan)]
    if caution := charge_caution(plan.sites, plan.positions):
        sentences.append(caution)
    for i, row in enumerate(rows):
        assumed = " | ".join(sentences) if i == 0 else ""
        texts = {"name": row.name, "bought": row.bought, "assumptions": assumed}
        guarded = {name: _RISKY.sub(r"\1'", words) for name, words in texts.items()}
        writer.writerow(common | row._asdict() | guarded | {"new": "yes" if row.new else "no"})
    return text.getvalue().encode("utf-8-sig")
