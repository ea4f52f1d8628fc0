"""A machine as results.json holds it: SI and degrees. These keys are promised to users."""

from collections.abc import Callable, Mapping
from math import degrees, pi
from typing import Any

from attrs import asdict

from turbodesign.losses.spread import efficiency_spread
from turbodesign.machine import Machine, Row, Stage, Station
from turbodesign.meanline.diffuser import pressure_recovery
from turbodesign.meanline.ducts import tongue_section
from turbodesign.meanline.thrust import axial_thrust, rotor_thrusts
from turbodesign.results.streams import side_streams
from turbodesign.thermo import nonideal
from turbodesign.thermo.duty import Duty
from turbodesign.thermo.fluid import Fluid

# In fluid states.
COSTLY = ("mean_isentropic_exponent", "molecular_complexity", "fundamental_derivative", "efficiency_spread")
Wanted = Callable[[str], bool]  # asked of each costly key, which is null if unwanted


def machine_data(machine: Machine, duty: Duty, wanted: Wanted) -> dict[str, Any]:
    exponent = complexity = None
    if wanted("mean_isentropic_exponent"):
        exponent = nonideal.mean_isentropic_exponent(duty.fluid, duty.inlet, duty.outlet_pressure)
    if wanted("molecular_complexity"):
        complexity = nonideal.molecular_complexity(duty.fluid)
    spread = efficiency_spread(machine) if wanted("efficiency_spread") else None
    return {
        "kind": machine.kind,
        "power": machine.power,
        "shaft_power": machine.shaft_power,
        "parasitic": machine.parasitic,
        "torque": machine.torque,
        "axial_thrust": axial_thrust(machine),
        "mass_flow": machine.mass_flow,
        "shaft_speed_rpm": machine.shaft_speed_rpm,
        "efficiency_tt": machine.efficiency_tt,
        "efficiency_ts": machine.efficiency_ts,
        "efficiency_shaft": machine.efficiency_shaft,
        "efficiency_primary": machine.efficiency_primary,
        "efficiency_spread": spread and spread.to_dict(),
        "specific_speed": machine.specific_speed,
        "stage_count": machine.stage_count,
        "inlet_total_pressure": machine.inlet.pressure,
        "inlet_total_temperature": machine.inlet.temperature,
        "inlet_total_enthalpy": machine.inlet.enthalpy,
        "isentropic_drop": duty.isentropic_drop,
        "volumetric_flow_ratio": duty.inlet.density / duty.ideal_outlet.density,
        "mean_isentropic_exponent": exponent,
        "molecular_complexity": complexity,
        "lost_efficiency": machine.lost_efficiency,
        "side_streams": [asdict(stream) for stream in side_streams(machine)],
    } | _ducts(machine, wanted)


def _ducts(machine: Machine, wanted: Wanted) -> dict[str, Any]:
    data: dict[str, Any] = {}
    if machine.volute:
        radius, centre = tongue_section(machine.volute)
        data["volute"] = asdict(machine.volute) | {"area": pi * radius**2, "centroid_radius": centre}
    if machine.diffuser and machine.exhaust:
        data["diffuser"] = asdict(machine.diffuser) | {
            "recovery": pressure_recovery(machine),
            "outlet": _station(machine.exhaust, machine.fluid, wanted),
        }
    return data


def stages_data(
    machine: Machine, measured: Mapping[str, Mapping[str, float]], wanted: Wanted
) -> list[dict[str, Any]]:
    """`measured` holds what was measured on each row's blades, by its name."""
    more = {name: {"measured": figures} for name, figures in measured.items()}
    thrusts = rotor_thrusts(machine)
    return [_stage(stage, machine.fluid, more, thrusts, wanted) for stage in machine.stages]


def _stage(
    stage: Stage, fluid: Fluid, more: Mapping[str, Any], thrusts: Mapping[str, float], wanted: Wanted
) -> dict[str, Any]:
    stator, rotor = stage.stator, stage.rotor
    return {
        "flow_coefficient": stage.flow_coefficient,
        "work_coefficient": stage.work_coefficient,
        "reaction": stage.reaction,
        "pressure_reaction": stage.pressure_reaction,
        "stations": [_station(station, fluid, wanted) for station in stage.stations],
        "stator": stator and _row(stator) | more.get(stator.name, {}),
        "rotor": rotor and _row(rotor) | {"axial_thrust": thrusts[rotor.name]} | more.get(rotor.name, {}),
    }


def _station(station: Station, fluid: Fluid, wanted: Wanted) -> dict[str, Any]:
    state = station.state
    derivative = nonideal.fundamental_derivative(fluid, state) if wanted("fundamental_derivative") else None
    return {
        "pressure": state.pressure,
        "temperature": state.temperature,
        "density": state.density,
        "enthalpy": state.enthalpy,
        "entropy": state.entropy,
        "sound_speed": state.sound_speed,
        "quality": state.quality,
        "compressibility": nonideal.compressibility(fluid, state),
        "isentropic_exponent": state.isentropic_exponent,
        "fundamental_derivative": derivative,
        "velocity": station.velocity,
        "relative_velocity": station.relative_velocity,
        "meridional_velocity": station.meridional_velocity,
        "tangential_velocity": station.tangential_velocity,
        "blade_speed": station.blade_speed,
        "alpha": degrees(station.alpha),
        "beta": degrees(station.beta),
        "mach": station.mach,
        "relative_mach": station.relative_mach,
        "radius": station.radius,
        "height": station.height,
    } | ({"blockage": station.blockage} if station.blockage else {})


def _row(row: Row) -> dict[str, Any]:
    g = row.geometry
    data = {
        "name": g.name,
        "layout": g.layout,
        "mass_flow": row.mass_flow,
        "admission": g.admission,
        "built_count": g.built_count,
        "blade_count": g.blade_count,
        "blade_count_unrounded": g.blade_count_unrounded,
        "meridional_chord": g.meridional_chord,
        "chord": g.chord,
        "pitch": g.pitch,
        "opening": g.opening,
        "exit_opening": g.exit_opening,
        "throat_height": g.throat_height,
        "stagger": degrees(g.stagger),
        "inlet_angle": degrees(g.inlet_angle),
        "exit_angle": degrees(g.exit_angle),
        "flare_angle": degrees(g.flare_angle),
        "hub_to_tip_ratio": g.hub_to_tip_ratio,
        "max_thickness": g.max_thickness,
        "leading_edge_diameter": g.leading_edge_diameter,
        "trailing_edge_thickness": g.trailing_edge_thickness,
        "tip_gap": g.tip_gap,
        "limited_by": g.limited_by,
        "axial_position": g.axial_position,
        "tip_speed": row.tip_speed,
        "loss_coefficient": row.loss.coefficient,
        "loss_breakdown": row.loss.breakdown,
    }
    if g.wheel:
        # What is left to the wheel's size is known only once it is drawn.
        data["wheel"] = asdict(g.wheel) | {
            "disc_thickness": g.wheel.disc_thickness or None,
            "throat_area": g.throat_area,
        }
    return data
