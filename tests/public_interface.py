"""What programs can rely on, in a form that can be saved and compared.

To record a release, put its `names.txt` in a new folder under `tests/released` and, with that release installed, run

    python tests/public_interface.py tests/released/FOLDER
"""

import importlib
import inspect
import json
import sys
from inspect import Parameter
from pathlib import Path

import typer
from idaes.core import FlowsheetBlock
from pyomo.environ import ConcreteModel, Var
from pyomo.network import Port
from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock

import solardesal as sd
from solardesal.cli import app
from solardesal.property_packages import LiquidParameterBlock, WorkingFluidParameterBlock

_STARS = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}
# The main stream of any other unit is seawater.
_ON_LIQUID = ("Field", "ThermalStorage", "BackupHeater", "BoughtHeat", "HeatManifold")
_ON_STEAM = ("Boiler", "Turbine", "FeedHeaters", "FeedPump", "Recuperator", "SteamEjector", "SteamGenerator")


def find(path):
    """The object that `from module import name` gives, for the path "module:name"."""
    module, name = path.split(":")
    return getattr(__import__(module, fromlist=[name]), name)


def arguments(function):
    """A signature without annotations or default values, as in "plant weather= * out="; None if there is none."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    words = []
    for parameter in parameters:
        if parameter.kind is Parameter.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        words.append(_STARS.get(parameter.kind, "") + parameter.name + "=" * (parameter.default is not Parameter.empty))
    return " ".join(words)


def refusal(released, function):
    """Why a call that suited the released arguments could fail now, or mean something else. None if none could."""
    if (now := arguments(function)) is None:
        return "it cannot be called"
    (old_placed, old_named, old_stars), (placed, named, stars) = _parts(released), _parts(now)
    old, new = old_placed | old_named, placed | named
    if list(placed)[: len(old_placed)] != list(old_placed) or ("*" in old_stars and len(placed) > len(old_placed)):
        return f"it took ({released}) and takes ({now})"
    if lost := [*(name for name in old if name not in new), *(old_stars - stars)]:
        return f"it no longer takes {lost}"
    if needed := [name for name, optional in new.items() if not optional and old.get(name, True)]:
        return f"it now needs {needed}"
    return None


def _parts(words):
    """Whether each argument is optional, for those given by place and those given by name only; and * and **."""
    placed, named, stars = {}, {}, set()
    group = placed
    for word in words.split():
        if word.startswith("*"):
            group = named
            stars |= {"*" * word.count("*")} if word != "*" else set()
        else:
            group[word.rstrip("=")] = word.endswith("=")
    return placed, named, stars


def members(kind):
    """The methods and attributes that a class has from our own code, and not from Pyomo's, IDAES's or pydantic's."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("solardesal")]
    names = {name for base in ours for name in (*vars(base), *vars(base).get("__annotations__", ()))}
    return sorted(name for name in names if not name.startswith(("_", "model_")) and name != "CONFIG")


def data_class(kind):
    """The class that holds an IDAES block's methods, or the class itself."""
    return getattr(kind, "_ComponentDataClass", kind)


def components(unit):
    """The names of the variables and of the ports of a unit model that has its default options."""
    model = ConcreteModel()
    model.fs = fs = FlowsheetBlock(dynamic=False)
    fs.sea, fs.liquid, fs.fluid = SeawaterParameterBlock(), LiquidParameterBlock(), WorkingFluidParameterBlock()
    weather = sd.read_weather()
    name, config = unit.__name__, data_class(unit).CONFIG
    main = fs.liquid if name.endswith(_ON_LIQUID) else fs.fluid if name.endswith(_ON_STEAM) else fs.sea
    heating = fs.fluid if name.endswith("Condenser") else fs.liquid
    offered = {"property_package": main, "heating_property_package": heating, "weather": weather}
    options = {key: entry for key, entry in offered.items() if key in config}
    if name == "SolarStill":
        options = {"property_package": fs.sea, "water_yield_calculation_args": {"input_weather_file_path": weather}}
    elif name == "Battery":
        options = {"shape": weather.data["ghi"]}
    elif name == "HeatManifold":
        fs.med = sd.unit_models.MEDParallelFeed(property_package=fs.sea, heating_property_package=fs.liquid)
        options["loads"] = [fs.med]
    fs.unit = unit(**options)
    found = {"variables": Var, "ports": Port}
    return {
        label: sorted(name for name in fs.unit.component_map(kind) if not name.startswith("_"))
        for label, kind in found.items()
    }


def describe(thing):
    if not inspect.isclass(thing):
        return {"arguments": arguments(thing)} if callable(thing) else {}
    data = data_class(thing)
    found = {"members": {name: _method_arguments(data, name) for name in members(data)}}
    if hasattr(data, "CONFIG"):
        found["options"] = sorted(data.CONFIG)
    elif (words := arguments(thing)) is not None:
        found["arguments"] = words
    if data is not thing and issubclass(data, importlib.import_module("solardesal.unit_models").SolarDesalUnitData):
        found |= components(thing)
    return found


def _method_arguments(kind, name):
    return arguments(member) if inspect.isroutine(member := getattr(kind, name, None)) else None


def input_keys(plant):
    """Read from the text of `solardesal init`, so that it does not matter where the plants are kept."""
    from typer.testing import CliRunner

    keys, section = [], ""
    for line in CliRunner().invoke(app, ["init", plant], catch_exceptions=False).stdout.splitlines():
        if line.startswith("["):
            section = line.strip("[]") + "."
        elif line.startswith("# ") and line.split()[2:3] == ["="]:
            keys.append(section + line.split()[1])
    return keys


def commands():
    """Each command's arguments, in order, and its flags; a flag that takes a value ends in =."""
    return {
        name: {
            "arguments": " ".join(
                item.name + "=" * (not item.required) for item in command.params if item.param_type_name == "argument"
            ),
            "flags": sorted(
                flag + "=" * (not item.is_flag)
                for item in command.params
                if item.param_type_name == "option"
                for flag in (*item.opts, *item.secondary_opts)
            ),
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def listed_names(folder):
    lines = (line.split(":") for line in (folder / "names.txt").read_text().splitlines())
    return [f"{module}:{name}" for module, names in lines for name in names.split()]


def saved_plants(folder):
    results = (json.loads(file.read_text()) for file in folder.glob("*.json"))
    return sorted({result["plant"] for result in results if "plant" in result})


def modules():
    """The import path of every module."""
    package = Path(sd.__file__).parent
    paths = (file.relative_to(package.parent).with_suffix("").parts for file in package.rglob("*.py"))
    return sorted(".".join(path).removesuffix(".__init__") for path in paths if path[-1] != "__main__")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    interface = {
        "names": {path: describe(find(path)) for path in listed_names(folder)},
        "inputs": {plant: input_keys(plant) for plant in saved_plants(folder)},
        "commands": commands(),
        "modules": modules(),
    }
    (folder / "interface.json").write_text(json.dumps(interface, indent=1) + "\n")
