"""The desk's boxes and buttons, what is typed there, and the library's advice in their terms."""

import ast
import re
from collections.abc import Callable
from inspect import signature
from typing import Any

import ipywidgets as widgets

from .. import Readings, read_detectors

OPTIONS = [*signature(read_detectors).parameters][1:]
# Advice that is written for code, and the control that does the same.
CONTROLS = {
    r"\bexclude(=(\[.*?\])?|(?= names))": "the box “leave out stations at”",
    r"\bkeep(?= holds)": "the box “keep sensors at”",
    r"\broute= and direction=": "the boxes “route” and “direction”",
    r"as in sites\(q=.*?\)": "in the list “failure probability q”",
    r"use read_sites": "upload the readings with it",
    r"pass a DataFrame": "give a DataFrame to views.PlanningDesk, in the cell above",
}
# Advice that stays as it is, and how to follow it.
HOW = {
    r"\bstations=": "That list can be uploaded together with the readings.",
    rf"\b({'|'.join(OPTIONS)})=": "A setting with = can be typed in the box “options”.",
}


def button(label: str, action: Callable[..., object], *arguments: object) -> Any:
    """A button that calls ``action`` with these arguments."""
    made = widgets.Button(description=label, layout={"width": "auto"})
    made.on_click(lambda _: action(*arguments))
    return made


def text_box(label: str, hint: str, width: int, value: object = None, indent: int = 80) -> Any:
    """A line of text, which counts once Enter is pressed or the box is left."""
    look = {"layout": {"width": f"{width}px"}, "style": {"description_width": f"{indent}px"}}
    text = "" if value is None else str(value)
    box = widgets.Text(text, description=label, placeholder=hint, continuous_update=False, **look)
    # Under JupyterLite, Chromium reports Enter but not the new text. Leaving the box sends that.
    box.on_msg(lambda *_: box.blur())
    return box


def in_desk_terms(message: str) -> str:
    """A refusal or a doubt, with advice that can be followed on the desk."""
    for advice, control in CONTROLS.items():
        message = re.sub(advice, control, message)
    return " ".join([message, *(how for advice, how in HOW.items() if re.search(advice, message))])


def reason(fault: BaseException) -> str:
    """The library's refusals explain themselves. Any other fault needs its name."""
    if isinstance(fault, ValueError):
        return in_desk_terms(str(fault))
    return f"{type(fault).__name__}: {fault}" if str(fault) else f"{type(fault).__name__}."


def typed_options(typed: str) -> dict[str, Any]:
    """Arguments for ``read_detectors``, as a call would spell them. Nothing is run."""
    try:
        call: Any = ast.parse(f"options({typed})", mode="eval").body
        options = {word.arg: ast.literal_eval(word.value) for word in call.keywords}
        if not call.args and set(options) <= set(OPTIONS):
            return options
    except (SyntaxError, ValueError, AttributeError):
        pass
    raise ValueError(
        f"The options must read like interval=5, encoding='cp1252', not {typed!r:.60}. "
        f"Their names are {', '.join(OPTIONS)}."
    )


def typed_mileposts(typed: str, readings: Readings) -> tuple[float, ...]:
    """Mileposts, or stations by their ids. A number that could be either is a milepost."""
    stations = readings.mileposts.tolist()
    ids = {
        part.casefold(): milepost
        for milepost, name in zip(stations, readings.names or (), strict=False)
        for part in name.split(" / ")
    }
    found = []
    for item in map(str.strip, re.split(r"[,;\[\]]", typed.casefold())):
        for word in filter(None, [item] if item in ids else item.replace("none", "").split()):
            number = float(word) if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", word) else None
            if (place := number if number in stations else ids.get(word, number)) is None:
                raise ValueError(f"type mileposts such as 12.5, 14, or ids, not {word!r:.60}.")
            found.append(place)
    return tuple(dict.fromkeys(found))
