"""Watch an explorer's picture from inside the browser."""

from base64 import b64decode
from io import BytesIO

from PIL import Image
from playwright.sync_api import JSHandle, Locator

PIXELS = """image => {
    const canvas = document.createElement("canvas");
    [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
    canvas.getContext("2d").drawImage(image, 0, 0);
    return canvas.toDataURL();
}"""
RECORD = """box => {
    const log = {inputs: [], frames: [], painted: []};
    for (const kind of ["keydown", "mousemove"])
        document.addEventListener(kind, event => log.inputs.push(event.timeStamp), true);
    new MutationObserver(changes => changes.forEach(() => log.frames.push(performance.now())))
        .observe(box, {subtree: true, attributeFilter: ["src"]});
    // A timer set in an animation frame fires just after that frame has been painted.
    const painted = () => log.painted.push(performance.now());
    box.addEventListener("load", event => {
        if (event.target.tagName === "IMG") requestAnimationFrame(() => setTimeout(painted));
    }, true);
    return log;
}"""


def picture(explorer: Locator) -> Image.Image:
    """The picture now on show, at its natural size."""
    image = explorer.locator("img.widget-image").element_handle()
    loaded = f"image => image.complete && image.naturalWidth && ({PIXELS})(image)"
    address = explorer.page.wait_for_function(loaded, arg=image).json_value()
    return Image.open(BytesIO(b64decode(address.partition(",")[2]))).convert("RGB")


def record(explorer: Locator) -> JSHandle:
    """A growing log of when, in milliseconds, inputs came, frames arrived and were painted."""
    return explorer.evaluate_handle(RECORD)
