"""The models chosen for stators and for rotors, as the plain functions that solvers call."""

from collections.abc import Collection, Mapping
from itertools import combinations
from math import pi
from numbers import Real
from typing import Any

from attrs import evolve, frozen

from turbodesign.base.errors import InputError
from turbodesign.base.model import Choice, LossModel
from turbodesign.base.notices import Collect, warn
from turbodesign.base.progress import Step
from turbodesign.blades.blade import Blade
from turbodesign.blades.build import build_blades
from turbodesign.blades.profile import Cascade, Profile
from turbodesign.blades.span import Layers
from turbodesign.losses.admission import sector_end_loss
from turbodesign.losses.definitions import as_enthalpy_loss
from turbodesign.machine import Loss, Machine, Row, RowGeometry, RowKind
from turbodesign.solvers.throughflow.grid import require_axial
from turbodesign.solvers.throughflow.inverse import designed_flow
from turbodesign.thermo.fluid import Fluid


@frozen(kw_only=True)
class PerRow:
    """The choices of one pipeline key for each kind of row. Only `losses` may hold more than one."""

    stator: tuple[Choice, ...]
    rotor: tuple[Choice, ...]

    def of(self, kind: RowKind) -> tuple[Choice, ...]:
        return self.stator if kind == "stator" else self.rotor


@frozen(kw_only=True)
class RowModels:
    """A pipeline's models of any machine's rows and shaft. `typed_in` rows were not sized by us."""

    losses: PerRow
    deviation: PerRow | None = None
    span: Choice | None = None
    sections: PerRow | None = None
    parasitic: tuple[Choice, ...] = ()
    typed_in: bool = False

    def with_parasitic(self, machine: Machine) -> Machine:
        """The machine with the losses of the `parasitic` models added to its own."""
        for choice in self.parasitic:
            lost = dict(machine.parasitic)
            for name, watts in choice.expect(Mapping, machine).items():
                if not (isinstance(name, str) and isinstance(watts, Real) and 0 <= float(watts) < 1e30):
                    raise choice.fault(f"gave a '{name}' loss of {watts!r}; it must be watts, 0 or more")
                lost[name] = lost.get(name, 0.0) + float(watts)
            machine = evolve(machine, parasitic=lost)
        if machine.shaft_power <= 0 < machine.power:
            worst = max(machine.parasitic, key=machine.parasitic.__getitem__)
            warn(
                "no_shaft_power",
                f"The blades give {machine.power / 1e3:.4g} kW, and more than that is lost on the way to the "
                f"shaft, most of it as {worst}. Choose a smaller radius, or a lower speed.",
            )
        return machine

    def loss(self, row: Row, fluid: Fluid) -> Loss:
        """The row's enthalpy loss: the sum over its loss models, the gap ahead of it and the arc's ends."""
        parts: dict[str, float] = {}
        for choice in self.losses.of(row.kind):
            assert isinstance(choice.model, LossModel)
            loss = _about(row, choice, Loss, fluid)
            for name, part in loss.breakdown.items():
                if not (isinstance(name, str) and isinstance(part, float | Real) and 0 <= float(part) < 1e30):
                    raise choice.fault(f"gave {row.name} a '{name}' loss of {part!r}; it must be 0 or more")
            for name, part in as_enthalpy_loss(loss, choice.model.definition, row, fluid).breakdown.items():
                parts[name] = parts.get(name, 0.0) + float(part)
        if gap := row.geometry.gap_loss:
            parts["gap_expansion"] = gap * (row.inlet.meridional_velocity / row.outlet.relative_velocity) ** 2
        if row.geometry.admission < 1 and row.kind == "rotor":
            parts["sector_ends"] = sector_end_loss(row.geometry.passages)
        return Loss(parts)

    def blockage(self, row: Row | None) -> float:
        """The most that the loss models block of a compressor row's exit; with None, of the first inlet."""
        most = 0.0
        for choice in self.losses.of(row.kind if row else "rotor"):
            if isinstance(choice.model, LossModel) and choice.model.blockage:
                share = choice.guarded(choice.model.blockage, row)
                if not (isinstance(share, float | Real) and 0 <= float(share) < 1):
                    raise choice.fault(f"gave a blockage of {share!r}; it must be from 0 to below 1")
                most = max(most, float(share))
        return most

    def require_suited(self, last: RowGeometry) -> None:
        """Refuse axial correlations for a machine whose last row is a wheel."""
        for key, remedy in (self.losses, "radial_axial"), (self.deviation, "momentum"):
            for choice in key.rotor if key and last.wheel else ():
                if choice.model.axial_only:
                    step = choice.key.partition(".")[0]
                    raise InputError(
                        f"'{choice.model.name}' is a correlation for axial rows, and {last.name} turns the "
                        f"flow from radial to axial. Choose `{remedy}`, or keep it for the nozzle ring "
                        f"alone with `{step}: {{stator: {choice.model.name}}}`.",
                        choice.key,
                    )

    def review(self, machine: Machine) -> None:
        """Warn of a list of loss models that leaves out the dry losses, or counts some twice."""
        for row in {row.kind: row for row in machine.rows}.values():
            choices = self.losses.of(row.kind)
            if row.loss.breakdown.keys() - {"gap_expansion", "sector_ends"} == {"wetness"}:
                warn(
                    "no_dry_losses",
                    "`losses` gives only the loss to wetness, so the efficiency leaves out all others. "
                    f"List a model of the dry losses too, as in `losses: [benner, {choices[0].model.name}]`.",
                )
            with Collect():
                parts = [c.expect(Loss, row, machine.fluid).breakdown for c in choices] if choices[1:] else []
            for (a, first), (b, second) in combinations(zip(choices, parts, strict=False), 2):
                if both := [name for name in first if first[name] and second.get(name)]:
                    warn(
                        "losses_counted_twice",
                        f"`losses` adds '{a.model.name}' to '{b.model.name}', and each gives the "
                        f"{' and '.join(both)} loss. Keep one of them; a study can compare them.",
                    )

    def exit_angle(self, row: Row, critical_mach: float) -> float:
        """The relative flow angle out of the row, from its deviation model."""
        assert self.deviation is not None
        (choice,) = self.deviation.of(row.kind)
        angle = float(_about(row, choice, (float, Real), critical_mach))
        if not abs(angle) < pi / 2:
            raise choice.fault(f"gave {row.name} an exit angle of {angle}; it must be radians, within ±π/2")
        return angle

    def blades(
        self, machine: Machine, ready: Mapping[str, Blade], only: Collection[int] | None = None
    ) -> tuple[Blade, ...]:
        """A blade for each row, or `only` some: the one that is `ready` under its name, or else a new one."""
        assert self.span
        with Step("Blades"):
            return build_blades(
                machine, self.span.number, self._profile, ready, self.typed_in, self.layers(machine), only
            )

    def layers(self, machine: Machine) -> Layers | None:
        """The flow along the span, if the `span` model asks for more than simple radial equilibrium."""
        assert self.span
        if getattr(self.span.settings, "equilibrium", None) != "throughflow":
            return None
        require_axial(machine, f"{self.span.key}.equilibrium")
        return designed_flow(machine, self.span.number).layer

    @property
    def built_in(self) -> bool:
        """Whether none of the models is a plugin's."""
        by_row = (
            c for key in (self.losses, self.deviation, self.sections) if key for c in key.stator + key.rotor
        )
        return not any(choice.plugin for choice in (*by_row, *self.parasitic, self.span) if choice)

    def _profile(self, cascade: Cascade) -> Profile:
        assert self.sections
        profile: Profile = self.sections.of(cascade.geometry.kind)[0].expect(Profile, cascade)
        return profile


def _about(row: Row, choice: Choice, kind: type | tuple[type, ...], *rest: Any) -> Any:
    """Call a model of one row. A plugin need not say that its warnings are about that row."""
    if choice.plugin is None:
        return choice.expect(kind, row, *rest)
    with Collect() as notices:
        value = choice.expect(kind, row, *rest)
    for notice in notices:
        warn(notice.code, notice.message, notice.row or row.name)
    return value
