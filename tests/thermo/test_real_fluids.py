import pickle
from concurrent.futures import ThreadPoolExecutor

import CoolProp.CoolProp as CP
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import turbodesign
from turbodesign import FluidError, InputError
from turbodesign.base.notices import Collect
from turbodesign.thermo.coolprop import CoolPropFluid
from turbodesign.thermo.real_fluid import RealFluidSettings, real_fluid
from turbodesign.thermo.sonic import sonic_state
from turbodesign.thermo.viscosity import corresponding_states


def codes(result):
    return {notice.code for notice in result.warnings}


def duty(pressure, temperature, outlet):
    return {
        "inlet_total_pressure": pressure,
        "inlet_total_temperature": temperature,
        "outlet_static_pressure": outlet,
        "mass_flow": 5,
    }


def test_steam_agrees_with_the_iapws95_check_table():
    state = CoolPropFluid("water").at_pt(0.999679423e5, 500)
    assert state.density == approx(0.435, rel=1e-5)
    assert state.sound_speed == approx(548.314253, rel=1e-7)
    assert state.entropy == approx(7944.88271, rel=1e-6)


@given(
    name=st.sampled_from(["Water", "CO2", "MM", "Toluene", "Air", "R245fa", "PR::CO2"]),
    reduced_pressure=st.floats(0.01, 3) | st.just(1.0),
    reduced_temperature=st.floats(1.001, 1.4),
    ratio=st.floats(1.01, 10),
)
def test_every_way_to_a_state_finds_the_same_one(name, reduced_pressure, reduced_temperature, ratio):
    fluid = CoolPropFluid(name)
    critical = fluid.critical_point
    inlet = fluid.at_pt(reduced_pressure * critical.pressure, reduced_temperature * critical.temperature)
    try:
        state = fluid.at_ps(inlet.pressure / ratio, inlet.entropy, inlet)
    except FluidError as error:
        assert "triple point" in str(error)
        assume(False)
    for near in (inlet, None):
        for other in (
            fluid.at_ph(state.pressure, state.enthalpy, near),
            fluid.at_hs(state.enthalpy, state.entropy, near),
        ):
            assert (other.pressure, other.density) == approx((state.pressure, state.density), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "pressure", "temperature", "outlet"),
    [("Water", 10e5, 470, 2e5), ("CO2", 100e5, 320, 50e5), ("Toluene", 32e5, 590, 0.3e5)],
)
def test_an_expansion_ends_where_coolprops_own_flash_puts_it(name, pressure, temperature, outlet):
    fluid = CoolPropFluid(name)
    inlet = fluid.at_pt(pressure, temperature)
    state = fluid.at_ps(outlet, inlet.entropy, inlet)  # the first two end wet, not supercooled
    assert state.density == approx(CP.PropsSI("D", "P", outlet, "S", inlet.entropy, name), rel=1e-7)


def test_wet_steam_has_the_equilibrium_speed_of_sound_and_a_viscosity():
    water = CoolPropFluid("Water")
    state = water.at_pq(0.1e5, 0.9)
    low, high = (CP.PropsSI("D", "P", 0.1e5 + dp, "S", state.entropy, "Water") for dp in (-1, 1))
    assert state.quality == approx(0.9)
    assert state.sound_speed == approx((2 / (high - low)) ** 0.5, rel=1e-5)
    assert state.isentropic_exponent == approx(1.035 + 0.1 * 0.9, abs=0.02)  # Zeuner's rule
    assert water.viscosity(state) == approx(CP.PropsSI("V", "P", 0.1e5, "Q", 1, "Water"))


def test_the_critical_pressure_is_no_obstacle():
    water = CoolPropFluid("Water")
    pressure = water.critical_point.pressure
    state = water.at_ps(pressure, 4000)
    assert state.density == approx(CP.PropsSI("D", "P", pressure * 1.00001, "S", 4000, "Water"), rel=1e-4)


def test_an_expansion_below_the_triple_point_names_it(stage):
    with pytest.raises(InputError, match=r"outlet_static_pressure.*216\.59 K, the triple point"):
        turbodesign.run(stage(fluid="CO2", conditions=duty(6e5, 293, 1e5)))


@pytest.mark.parametrize("name", ["MM", "MDM", "D4"])
def test_a_fluid_without_viscosity_warns_only_where_one_is_needed(stage, name):
    pipeline = stage(fluid=name, conditions=duty(3e5, 560, 2e5))
    assert "viscosity_estimated" not in codes(turbodesign.run(pipeline))
    pipeline["losses"] = "soderberg"
    assert "viscosity_estimated" in codes(turbodesign.run(pipeline))
    thin, thick = (
        turbodesign.run(pipeline | {"fluid": {"name": name, "viscosity": v}}) for v in (1e-5, 16e-5)
    )
    assert "viscosity_estimated" not in codes(thin)
    assert thick.machine.rows[0].loss.coefficient == approx(2 * thin.machine.rows[0].loss.coefficient)


@pytest.mark.parametrize(
    ("name", "pressure", "temperature"),
    [("Toluene", 1e5, 500), ("Toluene", 32e5, 590), ("n-Pentane", 20e5, 460), ("CO2", 150e5, 500)],
)
def test_the_viscosity_estimate_is_near_the_reference_correlations(name, pressure, temperature):
    fluid = CoolPropFluid(name)
    state = fluid.at_pt(pressure, temperature)
    estimate = corresponding_states(
        state,
        critical=fluid.critical_point,
        molar_mass=CP.PropsSI("M", name),
        acentric_factor=CP.PropsSI("acentric", name),
    )
    assert estimate == approx(fluid.viscosity(state), rel=0.25)  # pentane is 23% off


def test_a_state_beyond_the_equation_of_state_warns(stage):
    assert "outside_fluid_range" in codes(
        turbodesign.run(stage(fluid="R245fa", conditions=duty(1e6, 600, 5e5)))
    )
    assert "outside_fluid_range" not in codes(
        turbodesign.run(stage(fluid="R245fa", conditions=duty(1e6, 400, 5e5)))
    )


@pytest.mark.parametrize(
    ("typed", "coolprop", "conditions"),
    [
        ("TOLUENE", "Toluene", (5e5, 520, 3e5)),
        ("heos::carbondioxide", "CO2", (150e5, 700, 80e5)),
        ("if97::water", "IF97::Water", (10e5, 600, 5e5)),
        ("PR::co2", "PR::CO2", (50e5, 500, 30e5)),
        ("co2[0.9]&nitrogen[0.1]", "CO2[0.9]&Nitrogen[0.1]", (150e5, 700, 80e5)),
        ("r407c.MIX", "R407C.mix", (10e5, 380, 6e5)),
    ],
)
def test_names_backends_and_mixtures_design(stage, typed, coolprop, conditions):
    machine = turbodesign.run(stage(fluid=typed, conditions=duty(*conditions), losses="soderberg")).machine
    state = machine.rows[-1].outlet.state
    assert state.density == approx(CP.PropsSI("D", "P", state.pressure, "T", state.temperature, coolprop))
    assert state.entropy == approx(machine.inlet.entropy)


def test_the_quality_of_a_wet_mixture_is_by_mass():
    fluid = real_fluid(RealFluidSettings(name="Propane[0.5]&Butane[0.5]"))
    state = fluid.at_pq(5e5, 0.8)
    eos = CP.AbstractState("HEOS", "Propane&Butane")
    eos.set_mole_fractions([0.5, 0.5])
    eos.update(CP.PT_INPUTS, 5e5, state.temperature)
    propane = eos.mole_fractions_vapor()[0]
    assert eos.Q() * (propane * 44.096 + (1 - propane) * 58.122) / 51.109 == approx(0.8, rel=1e-4)
    assert fluid.at_ps(5e5, state.entropy).quality == approx(0.8)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Tolune", "did you mean 'Toluene'"),
        ("CO2[0.9]&Nitrogen[0.2]", "add up to 1.1"),
        ("CO2&Nitrogen", "mole fractions"),
        ("HOES::Water", "backend"),
        ("INCOMP::T66", "incompressible"),
        ("", "is not a fluid"),
    ],
)
def test_a_bad_name_is_explained(name, message):
    with pytest.raises(InputError, match=message):
        CoolPropFluid(name)


def test_a_fluid_can_be_pickled_and_shared_between_threads():
    fluid = pickle.loads(pickle.dumps(CoolPropFluid("CO2")))
    inlet = fluid.at_pt(200e5, 700)

    def expand(pressure):
        return fluid.at_ps(pressure, inlet.entropy, inlet)

    pressures = [1e5 * p for p in range(20, 200)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(expand, pressures)) == [expand(p) for p in pressures]


@pytest.mark.parametrize("temperature", [700, 490, 492, 494, 455])  # sonic dry, near saturation, and wet
def test_the_sonic_state_has_the_greatest_mass_flux(temperature):
    water = CoolPropFluid("Water")
    total = water.at_pt(10e5, temperature)

    def flux(state):
        return state.density * (2 * (total.enthalpy - state.enthalpy)) ** 0.5

    with Collect():
        sonic = sonic_state(water, total.enthalpy, total)
    others = [water.at_ps(1e4 * p, total.entropy) for p in range(40, 75)]
    assert flux(sonic) >= max(map(flux, others)) > 0.999 * flux(sonic)


@pytest.mark.parametrize(("name", "pressure"), [("Water", 4e5), ("CO2", 50e5), ("Nitrogen", 8e5)])
def test_a_stream_chokes_on_the_dew_line_between_the_two_speeds_of_sound_there(name, pressure):
    fluid = CoolPropFluid(name)
    dew = fluid.at_pq(pressure, 1)
    wet, dry = (fluid.at_ps(share * pressure, dew.entropy).sound_speed for share in (0.9999, 1.0001))
    assert wet < 0.97 * dry
    for way in (0.01, 0.03, 0.05, 0.08, 0.12, 0.3, 0.5, 0.7, 0.88, 0.92, 0.95, 0.97, 0.99):
        total = dew.enthalpy + (wet + way * (dry - wet)) ** 2 / 2
        for near in (0.5, 0.7, 1.3):
            sonic = sonic_state(fluid, total, fluid.at_ps(near * pressure, dew.entropy))
            assert sonic.pressure == approx(pressure, rel=1e-6)


def test_a_dense_vapours_sonic_state_is_found_from_far_above_its_total_enthalpy():
    fluid = CoolPropFluid("MM")
    near = fluid.at_pt(20e5, 560)
    total = fluid.at_ps(1e5, near.entropy)
    assert near.enthalpy - total.enthalpy > 2 * near.sound_speed**2
    sonic = sonic_state(fluid, total.enthalpy, near)
    assert total.enthalpy - sonic.enthalpy == approx(sonic.sound_speed**2 / 2)
