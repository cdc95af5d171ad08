"""A plan as one HTML file, for someone who has neither Python nor the course."""

from base64 import b64encode
from html import escape

from ..exact.optimum import Plan
from ..files.plans.plan_files import assumptions, plan_format, plan_rows
from ..files.plans.writing import write_whole
from ..files.tables.paths import PathLike
from ..traffic.data_sites import SitesFromData
from .lesson10_your_own_corridor import plan_figure

SUFFIXES = (".html", ".htm")
TITLE = "Sensor plan"
PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="plan-format" content="{format}">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #222; background: white;
        max-width: 900px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }}
img {{ max-width: 100% }}
table {{ border-collapse: collapse }}
th, td {{ text-align: left; padding: 0.2em 2em 0.2em 0; border-bottom: 1px solid #ddd }}
</style>
</head>
<body>
<h1>{title}</h1>
<table>
<tr><th>Sensors</th><td>{count} (budget {plan.n})</td></tr>
<tr><th>Expected error</th><td>{plan.expected_error:.6g}</td></tr>
<tr><th>Lower bound</th><td>{plan.lower_bound:.6g}</td></tr>
<tr><th>Gap</th><td>{gap}</td></tr>
{about}
</table>
<p>The expected error measures how badly the road between working sensors is estimated, on average
over their failures. Under the assumptions below, no plan has less than the lower bound.
The gap is how far this plan can be above the best.</p>
<img src="data:image/png;base64,{png}" alt="{description}">
<h2>Where the sensors go</h2>
<table>
<tr><th>Role</th><th>Milepost{unit}</th><th>Station</th><th>Failure probability</th></tr>
{rows}
</table>
<h2>Assumptions</h2>
<ul>
{assumptions}
</ul>
</body>
</html>
"""


def save_plan_page(
    plan: Plan, path: PathLike, *, title: str = TITLE, overwrite: bool = False
) -> None:
    """Write ``plan`` as a page that needs no other file and no network.

    An existing file is replaced only with ``overwrite=True``, and stays whole if writing fails.
    """
    write_whole(path, SUFFIXES, plan_page(plan, title), overwrite)


def plan_page(plan: Plan, title: str = TITLE) -> bytes:
    """The contents of a plan's page."""
    rows = [
        f"<tr><td>{role}{' <strong>(new)</strong>' * new}</td><td>{milepost:.10g}</td>"
        f"<td>{escape(name)}</td><td>{q:.3g}</td></tr>"
        for role, milepost, name, q, new in plan_rows(plan)
    ]
    drawn, sites = plan_figure(plan), SitesFromData.of(plan.sites)
    about = sites._about(plan.positions) or {"unit of error": sites.error_unit or ""}
    page = PAGE.format(
        format=plan_format(plan),
        title=escape(str(title)),
        plan=plan,
        count=len(plan.positions),
        gap="0: proved optimal" if plan.optimal else f"{plan.gap:.2%}: not proved optimal",
        about="\n".join(
            f"<tr><th>{label.capitalize()}</th><td>{escape(text)}</td></tr>"
            for label, text in about.items()
            if text
        ),
        png=b64encode(drawn.png).decode(),
        description=escape(drawn.description),
        unit=f" ({escape(sites.unit)})" if sites.unit else "",
        rows="\n".join(rows),
        assumptions="\n".join(f"<li>{escape(sentence)}</li>" for sentence in assumptions(plan)),
    )
    return page.encode("utf-8", "replace")
