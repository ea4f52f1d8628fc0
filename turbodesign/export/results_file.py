"""The files that every run writes."""

import json
from pathlib import Path

from turbodesign.export.pipeline_text import write_pipeline
from turbodesign.results.result import Result


def write_results(result: Result, folder: Path) -> None:
    """results.json, the analyses' files, and of a synthesis its winner as a pipeline that can be edited."""
    for found in result.analyses.values():
        if found.files:
            found.files(folder)
    if result.synthesis and result.synthesis.meanline:
        by_hand = {**result.pipeline, "meanline": result.synthesis.meanline}
        write_pipeline(by_hand, "The synthesised machine, set by hand.", folder / "by_hand.yaml")
    text = json.dumps(result.to_dict(), indent=1, allow_nan=False)
    (folder / "results.json").write_text(text + "\n", encoding="utf-8")
