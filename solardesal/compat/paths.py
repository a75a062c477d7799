"""Where the modules and names of earlier releases are now. Every path is given without its leading "solardesal."."""


def _sorted_into(package: str, **folders: str) -> dict[str, str]:
    moves = ((folder, name) for folder, names in folders.items() for name in names.split())
    return {f"{package}.{name}": f"{package}.{folder}.{name}" for folder, name in moves}


def _moved(old: str, new: str, names: str) -> dict[str, str]:
    return {f"{old}.{name}": f"{new}.{name}" for name in names.split()}


#: Modules that have moved whole. The old path gives the very same module.
MOVED = {
    **_sorted_into(
        "unit_models",
        solar="""backup_heater bought_heat freeze_heater fresnel_field heat_manifold line_focus_field
            parabolic_trough_field solar_field stationary_collector_field thermal_storage""",
        power="""air_cooled_condenser battery boiler condenser cycle_condenser cycle_unit extraction_turbine
            feed_heaters feed_pump grid pv_array recuperator switchboard turbine turbine_curves""",
        water="""brine_buffer distiller heated_water_maker maker_contract md_channel md_estimate med_estimate
            med_forward_feed med_parallel_feed membrane_distillation msf msf_estimate reverse_osmosis
            reverse_osmosis_estimate ro_membranes ro_second_pass solar_still steam_ejector steam_generator
            water_maker""",
        site="brine_disposal brine_still evaporation_pond lift_pump site_works staff water_tank",
    ),
    **_sorted_into(
        "flowsheets.parts",
        solar="solar_heat steady_heat washing",
        power="cogeneration cycle_accounts cycle_settings power_block typical_cycle",
        water="""basin_stills distiller maker membrane_distiller multi_effect multi_stage_flash own_maker
            reverse_osmosis thermocompression""",
        site="brine delivery lifts paper_costs site_works",
    ),
    **_moved("flowsheets.optimiser", "flowsheets.solving", "payback"),
    "flowsheets.optimiser.checked_search": "flowsheets.solving.global_search",
    "flowsheets.optimiser.rounds": "flowsheets.solving.trust_region",
    "flowsheets.optimiser.stores": "flowsheets.assembly.screen",
    "flowsheets.optimiser.trust_region": "flowsheets.solving.flowsheet",
    **_moved(
        "flowsheets.optimiser",
        "optimiser",
        "built_plants cases counts far_limits leanest pins rating rating_cases search seasons",
    ),
    **_moved(
        "flowsheets.results",
        "results",
        "case_files checked_result electricity_table equipment_table limit_tables result",
    ),
    **_moved("flowsheets", "results", "case_files result"),
    **_moved("flowsheets.results", "flowsheets.assembly", "exergy streams"),
    **_moved("flowsheets", "flowsheets.assembly", "accounts exergy solar_loop steady_loop streams"),
    **_moved("hourly", "dispatch", "compiled firm_yield lanes variants"),
    "hourly.account_loop": "dispatch.loop",
    "flowsheets.assembly.account_inputs": "flowsheets.assembly.coordinates",
    "flowsheets.assembly.account_replay": "flowsheets.assembly.replay",
    "flowsheets.assembly.adaptors": "flowsheets.plants.solar_heat_plant",
    "flowsheets.assembly.design": "flowsheets.plants.design",
    "flowsheets.assembly.released_names": "compat.first_plants",
    "flowsheets.first_defaults": "compat.old_defaults",
    "flowsheets.moves": "compat.paths",
    "flowsheets.outcome": "results.checked_result",
    "flowsheets.parts.common": "flowsheets.plants.common",
    "flowsheets.payback": "flowsheets.solving.payback",
    "flowsheets.power_cycle": "flowsheets.parts.power.cycle_accounts",
    "flowsheets.results.corrected_defaults": "compat.old_results",
    "flowsheets.routine": "flowsheets.solving.flowsheet",
    "flowsheets.run": "optimiser.cases",
    "flowsheets.solar_heat": "flowsheets.plants.solar_heat_plant",
    "studies.sweeps.first_marks": "compat.old_sweeps",
    "weather.demand_columns": "weather.series_columns",
}

_PLANTS, _WATER, _SUPPLY = "compat.first_plants", "flowsheets.parts.water", "flowsheets.parts.power.supply"

#: Modules that are gone, and the modules among which their names are now to be found.
SPLIT: dict[str, list[str]] = {
    **{name: ["compat.old_helpers"] for name in ("cli.late_imports", "cli.unit_cache", "flowsheets.optimiser.shelf")},
    "hourly.account": ["dispatch.year", "dispatch.components"],
    **{f"flowsheets.{name}": [_PLANTS] for name in ("cogeneration", "csp_ro", "med", "msf", "pv_ro", "still")},
    "flowsheets.cycle_inputs": ["flowsheets.parts.power.cycle_settings", _PLANTS],
    "flowsheets.distilling": [f"{_WATER}.distiller", f"{_WATER}.maker", _PLANTS],
    "flowsheets.optimiser": [],
    "flowsheets.osmosis": [f"{_WATER}.reverse_osmosis", _PLANTS],
    "flowsheets.plant": ["flowsheets.assembly.decisions", "flowsheets.assembly.plant"],
    "flowsheets.results": [],
    "flowsheets.ro_inputs": [f"{_WATER}.reverse_osmosis", _SUPPLY, _PLANTS],
    "flowsheets.search": ["optimiser.search", "optimiser.counts"],
    "flowsheets.solar_distiller": [_PLANTS],
    "flowsheets.still_inputs": [f"{_WATER}.basin_stills", _PLANTS],
    "flowsheets.thermal_inputs": [
        "flowsheets.parts.solar.solar_heat",
        *(f"{_WATER}.{name}" for name in ("distiller", "multi_effect", "multi_stage_flash")),
        _SUPPLY,
        _PLANTS,
    ],
}

#: Modules that are still there, with each name that has left them and the module that has it now.
THINNED = {
    "flowsheets": {
        **dict.fromkeys(("optimize", "rate", "rerun", "simulate"), "optimiser.cases"),
        **dict.fromkeys(("Result", "load_result"), "results.case_files"),
    },
    "flowsheets.parts.power": dict.fromkeys(
        "ArrayInputs BatteryAsStoreDesign GridPower PowerDesign PowerInputs PvSupply SolarPower SupplyInputs".split(),  # noqa: SIM905
        _SUPPLY,
    ),
}
