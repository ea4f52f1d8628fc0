"""What `strength` finds."""

from typing import Any

from attrs import asdict, filters, frozen

from turbodesign.analyses.strength.burst import DiscStrength
from turbodesign.analyses.strength.campbell import Crossing, Mode
from turbodesign.analyses.strength.materials import Material


@frozen(kw_only=True)
class BladeStrength:
    """One blade of a row; SI, with frequencies in Hz. Each stress is the greatest on its section, unsigned.

    `root_stress` is that of both loads together, which may relieve each other. `stress` is the same along
    the blade, at the fractions `span` of its length. `passing_frequencies` go by the row that passes.
    `bending_frequency` is the beam's, and `modes` are the solid's, or in a wheel both are the shell's. All
    are of a blade with a free tip, which it has only if it is a `cantilever`. Only `strength.campbell` asks
    for `modes` and `crossings`.
    """

    name: str
    mass: float
    centrifugal_stress: float
    gas_bending_stress: float
    root_stress: float
    safety_factor: float
    bending_frequency: float
    bending_frequency_at_rest: float
    passing_frequencies: dict[str, float]
    span: tuple[float, ...]
    stress: tuple[float, ...]
    material: Material
    cantilever: bool
    metal_temperature: float | None = None
    modes: tuple[Mode, ...] = ()
    crossings: tuple[Crossing, ...] = ()

    @property
    def lowest_frequency(self) -> float:
        """The solid's where that was found, since a beam is far too stiff for a short blade."""
        return self.modes[0].frequency if self.modes else self.bending_frequency

    def summary(self) -> str:
        hot = f" at {self.metal_temperature:.0f} K" if self.metal_temperature else ""
        stress = f"root {self.root_stress / 1e6:.4g} MPa, safety factor {self.safety_factor:.3g}{hot}"
        modes = [f"{mode.name} {mode.frequency / 1e3:.3g} kHz" for mode in self.modes[:2]]
        modes = modes or [f"bending up to {self.bending_frequency / 1e3:.3g} kHz"]  # a beam is too stiff
        passing = " and ".join(f"{f / 1e3:.3g}" for f in self.passing_frequencies.values())
        text = ", ".join([f"{1e3 * self.mass:.4g} g a blade", stress, *modes])
        text += passing and f" (passing {passing} kHz)"
        if self.cantilever and self.crossings:
            text += f"; {min(self.crossings, key=lambda crossing: abs(crossing.speed_fraction - 1))}"
        return text


@frozen(kw_only=True)
class Strength:
    """The pipeline's `strength`: a blade of each row in the order of the flow, and discs.

    `material` is at room temperature, but for the user's own values; each row has its own.
    """

    material: Material
    rows: tuple[BladeStrength, ...]
    discs: tuple[DiscStrength, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return asdict(self, filter=filters.exclude("solution" if self.discs else "discs"))

    def summary(self) -> list[tuple[str, str]]:
        lines = [("Material", self.material.name), *((row.name, row.summary()) for row in self.rows)]
        return lines + [(f"{disc.name} disc", disc.summary()) for disc in self.discs]
