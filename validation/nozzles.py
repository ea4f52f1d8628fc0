"""Each loss model's ξ in fully expanded nozzles, between the blade-to-blade solver's and a normal shock's.

python -m validation.nozzles
"""

import turbodesign
from turbodesign.base.notices import Collect
from turbodesign.losses.spread import MODELS, coefficient
from turbodesign.thermo.supersonic import normal_shock

RATIOS = (5, 10, 20, 45)
SUBSONIC = 1.6


def stage(ratio, **changes):
    """An impulse stage in air, whose stator's walls are all but parallel."""
    return {
        "fluid": {"model": "ideal_gas", "gamma": 1.4, "gas_constant": 287.05, "viscosity": 3e-5},
        "conditions": {
            "inlet_total_pressure": 1e6,
            "inlet_total_temperature": 700,
            "pressure_ratio": ratio,
            "mass_flow": 5,
        },
        "meanline": {
            "model": "coupled",
            "blade_speed_ratio": 0.5,
            "reaction": 0.1,
            "stator_exit_angle": 74,
            "inlet_height_to_radius": 0.1,
            "meridional_velocity_ratios": [min(1.4 * ratio**-0.65, 1), 1, 1],
        },
        "geometry": {"model": "axial", "stator": {"aspect_ratio": 1.5}},
    } | changes


def losses(machine):
    """Each model's ξ for the stator."""
    with Collect():
        return {model.name: coefficient(model, machine.rows[0], machine.fluid) for model in MODELS}


def shock(mach):
    """ξ of a normal shock, with the flow expanded again to the pressure ahead of it."""
    hotter = normal_shock(mach, 1.4) ** (-1 / 3.5)
    return (hotter - 1) / (1 + 0.2 * mach**2 - hotter)


def solved(ratio):
    """The machine, and the parts of its stator's loss in the viscous solver."""
    result = turbodesign.run(stage(ratio, blade_to_blade={"rows": ["stator1"]}))
    return result.machine, result.to_dict()["blade_to_blade"]["sections"][0]["loss_breakdown"]


def main():
    runs = [solved(ratio) for ratio in RATIOS]
    machs, found = [m.rows[0].outlet.mach for m, _ in runs], [losses(m) for m, _ in runs]
    lines = {
        "Solver: friction and trailing edge": [None, *(p["friction"] + p["trailing_edge"] for _, p in runs)],
        "Solver: those and its shocks": [None, *(sum(parts.values()) for _, parts in runs)],
        "A normal shock": [None, *map(shock, machs)],
    }
    slow = losses(turbodesign.run(stage(SUBSONIC)).machine)
    lines |= {f"`{name}`": [each[name] for each in (slow, *found)] for name in slow}
    print("| ξ | Subsonic | " + " | ".join(f"Mach {mach:.2f}" for mach in machs) + " |")
    print("|---" * (len(machs) + 2) + "|")
    for label, values in lines.items():
        print(f"| {label} | " + " | ".join("" if v is None else f"{v:.3f}" for v in values) + " |")


if __name__ == "__main__":
    main()
