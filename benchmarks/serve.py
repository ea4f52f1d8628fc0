"""`serve` in Chromium: from a keystroke in the field `reaction` to the frame that shows each part."""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.harness import PIPELINES, Figure
from tests.browser import chromium
from tests.serving import SETTLED, serving

_PARTS = {  # each with its element, and its target in ms
    "headline figures": ("#tiles", 150),
    "triangles": ("[data-name=triangles]", None),
    "meridional view": ("[data-name=meridional]", None),
    "sections": ("[data-name=sections]", 1000),
    "blade-to-blade view": ("[data-name=blade_to_blade]", 1000),
    "3D view": ("#view", None),
}
# A timer that is set within a frame's callback runs once that frame is drawn. One from the last change
# may still be waiting, so each change has its own record.
_WATCH = """window.times = {}; window.watchers?.forEach((watcher) => watcher.disconnect());
addEventListener("input", (event) => { const own = times; window.watchers = %r.map((selector) => {
  const watcher = new MutationObserver(() => requestAnimationFrame(() => setTimeout(() => {
    own[selector] ??= performance.now() - event.timeStamp;
  })));
  watcher.observe(document.querySelector(selector), { childList: true, attributeFilter: ["width"] });
  return watcher;
}); }, { once: true, capture: true });
{ const field = document.getElementsByName("meanline.reaction")[0]; field.focus(); field.select(); }"""


def _change(page, reaction: float, selectors: list[str]) -> dict[str, float]:
    page.evaluate(_WATCH % selectors)
    page.call("Input.insertText", text=f"{reaction:.3f}")
    return page.evaluate(
        "new Promise((done) => { const timer = setInterval(() => {"
        f"if (Object.keys(times).length >= {len(selectors)}) done(times), clearInterval(timer); }}, 50); }})"
    )


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder, chromium() as page:
        path = shutil.copy(PIPELINES / "axial.yaml", Path(folder))
        page.resize(1366, 768)
        start = time.perf_counter()
        with serving(path) as served:
            page.open(served.address)
            page.until("document.getElementById('tiles').children.length")
            first = time.perf_counter() - start
            rested, hurried = [], []
            for step in range(9):
                page.until(SETTLED)
                rested.append(
                    _change(page, 0.25 + 0.02 * step, [selector for selector, _ in _PARTS.values()])
                )
            for step in range(15):  # each while some other part of the last is being made
                time.sleep(0.06 * step)
                hurried.append(_change(page, 0.255 + 0.01 * step, ["#tiles"])["#tiles"])
    return [
        Figure("`serve axial.yaml`, from the command to the first design", first, "s"),
        *(
            Figure(
                f"A new reaction to the {name}, median",
                statistics.median(t[part] for t in rested),
                "ms",
                target,
            )
            for name, (part, target) in _PARTS.items()
        ),
        Figure(
            "The headline figures while the last change is being drawn, slowest of 15",
            max(hurried),
            "ms",
            150,
        ),
    ]
