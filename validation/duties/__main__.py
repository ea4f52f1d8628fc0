"""Take the duties in this folder through `suggest`, and each winner to STEP, by the commands alone.

python -m validation.duties FOLDER [--all] [--only NAME ...] [--command turbodesign]
"""

import argparse
import csv
import json
import subprocess
from pathlib import Path

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("folder", type=Path)
parser.add_argument("--all", action="store_true", help="run every kind's pipeline, and not only the winner's")
parser.add_argument("--only", nargs="+", metavar="NAME", help="of the duties")
parser.add_argument("--command", default="turbodesign", help="as of another environment")
options = parser.parse_args()


def command(*words):
    subprocess.run([options.command, *map(str, words)], check=True, capture_output=True)


print("| Duty | Kind | Stages | rpm | Diameter, mm | At the shaft | Run − list | Safety factor | Warnings |")
for duty in sorted(Path(__file__).parent.glob("*.yaml")):
    if options.only and duty.stem not in options.only:
        continue
    command("suggest", duty, "--out", out := options.folder / duty.stem)
    with (out / "concepts.csv").open(encoding="utf-8") as file:
        ranked = list(csv.DictReader(file))
    for row in ranked if options.all else ranked[:1]:
        command("run", out / row["pipeline"], "--out", made := out / row["kind"])
        results = json.loads((made / "results.json").read_text(encoding="utf-8"))
        if not (made / "machine.step").exists():
            raise SystemExit(f"{made} has no machine.step")
        parts = [*results["strength"]["rows"], *results["strength"].get("discs", ())]
        cells = (
            *(duty.stem, row["kind"], row["stages"], f"{float(row['shaft_speed_rpm']):,.0f}"),
            f"{1e3 * float(row['diameter']):,.0f}",
            f"{float(row['efficiency_shaft']):.1%} ± {100 * float(row['doubt']):.0f}",
            f"{results['machine']['efficiency_ts'] - float(row['efficiency_ts']):.1g}",
            f"{min(part['safety_factor'] for part in parts):.2f}",
            ", ".join(sorted({warning["code"] for warning in results["warnings"]})),
        )
        print("", *cells, "", sep=" | ", flush=True)
