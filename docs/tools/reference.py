"""The API reference, made when the site is built, from the docstrings and from one built unit of each kind."""

import functools
import importlib
import inspect
import re
import textwrap
from pathlib import Path

from idaes.core import FlowsheetBlock, UnitModelBlockData
from pyomo.environ import ConcreteModel, Constraint, Expression, Var, units
from pyomo.network import Port
from watertap.property_models.multicomp_aq_sol_prop_pack import MCASParameterBlock
from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock

import solardesal as sd
from solardesal import unit_models
from solardesal.property_packages import LiquidParameterBlock, WorkingFluidParameterBlock
from solardesal.unit_models.limits import limits_of

DOCS = Path(__file__).parents[1]
MODULES = ("", ".flowsheets", ".flowsheets.parts", ".unit_models", ".costing", ".costing.finance", ".hourly")
MODULES += (".dispatch",)
MODULES += (".property_packages", ".solver", ".studies", ".weather", ".report.plots", ".testing")
# The main stream is seawater, and the heating stream a liquid, in any unit that is not named here.
_ON_LIQUID = ("Field", "ThermalStorage", "BackupHeater", "BoughtHeat", "HeatManifold")
_ON_STEAM = ("Boiler", "Turbine", "FeedHeaters", "FeedPump", "Recuperator", "SteamEjector", "SteamGenerator")
# Options that add ports or variables are turned on, so that the page lists them.
_OPTIONS = {
    "Boiler": {"reheat": True},
    "ExtractionTurbine": {"bleeds": 2, "reheat": True, "tail": True},
    "FeedHeaters": {"number_heaters": 2},
    "FeedPump": {"side_inlet": True},
    "SolarStill": {"method": "transient"},
    "Switchboard": {"supplies": ["supply"], "loads": ["load"]},
    "ThermalStorage": {"has_backup_inlet": True},
}


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", "&#124;") for cell in line) + " |\n" for line in lines)


def unit_kinds():
    """Every exported unit model, by name."""
    exported = {name: getattr(unit_models, name) for name in unit_models.__all__}
    return {name: kind for name, kind in exported.items() if hasattr(kind, "_ComponentDataClass")}


def prose(docstring):
    """A docstring as Markdown: its `Args:` become a list, and its doctest a block of code."""
    text, prompt, example = inspect.cleandoc(docstring or "").partition(">>>")

    def arguments(found):
        items = re.split(r"\n(?=\S)", textwrap.dedent(found[2]).strip())
        named = (re.sub(r"^([\w*, ]+):", r"`\1`:", " ".join(item.split())) for item in items)
        return f"**{found[1].replace('Args', 'Arguments')}**\n\n" + "".join(f"- {item}\n" for item in named)

    text = re.sub(r"^(Args|Returns|Raises|Attributes):\n((?: {4}.*\n?)+)", arguments, text, flags=re.MULTILINE)
    return text.strip() + "\n" + (f"\n```pycon\n{prompt}{example}\n```\n" if prompt else "")


def _sample(name, kind):
    """A unit of this kind, built but not solved."""
    model = ConcreteModel()
    fs = model.fs = FlowsheetBlock(dynamic=False)
    fs.seawater, fs.liquid = SeawaterParameterBlock(), LiquidParameterBlock()
    fs.steam = WorkingFluidParameterBlock(fluid="steam")
    main = fs.liquid if name.endswith(_ON_LIQUID) else fs.steam if name.endswith(_ON_STEAM) else fs.seawater
    heating = fs.steam if name.endswith("Condenser") else fs.liquid
    offered = {"property_package": main, "heating_property_package": heating, "weather": _weather()}
    arguments = {key: entry for key, entry in offered.items() if key in kind._ComponentDataClass.CONFIG}
    if name == "HeatManifold":
        fs.med = unit_models.MEDParallelFeed(property_package=fs.seawater, heating_property_package=fs.liquid)
        arguments["loads"] = [fs.med]
    if name == "SolarStill":
        fs.solutes = MCASParameterBlock(solute_list=["TDS"], mw_data={"TDS": 0.0314}, material_flow_basis="mass")
        arguments["property_package"] = fs.solutes
        arguments["water_yield_calculation_args"] = {"input_weather_file_path": _weather()}
    fs.unit = kind(**arguments, **_OPTIONS.get(name, {}))
    fs.unit.sample_model = [model]  # a block holds its parent only weakly
    return fs.unit


@functools.cache
def _weather():
    return sd.read_weather()


def _arguments(config, hidden=()):
    rows = []
    for key in config:
        if key not in UnitModelBlockData.CONFIG and not key.startswith(hidden):
            option = config.get(key)
            default = repr(option._default) if len(repr(option._default)) < 40 else type(option._default).__name__
            choices = getattr(option._domain, "_domain", None)
            listed = "" if choices is None or isinstance(choices, range) else ", ".join(f"`{c}`" for c in choices)
            meaning = (option._description or "").rstrip(".")
            rows.append([f"`{key}`", f"`{default}`", f"{meaning}. One of {listed}" if listed else meaning])
    return table(["Argument", "Default", "Meaning"], rows) if rows else "It takes no arguments.\n"


def _first(component):
    return next(iter(component.values())) if component.is_indexed() else component


def _label(component):
    if not component.is_indexed():
        return f"`{component.local_name}`"
    keys = list(component)
    return f"`{component.local_name}[{keys[0] if len(keys) == 1 else 'i'}]`"


def _measure(item):
    text = str(units.get_units(item))
    return "" if text in ("None", "dimensionless") else f"`{text}`"


def _own(unit, kind):
    """The unit's own components, without the references that its ports make."""
    found = unit.component_objects(kind, descend_into=False)
    return [item for item in found if len(item) and not item.local_name.startswith("_")]


def _port(unit, port):
    owner = _first(next(iter(port.vars.values()))).parent_block()
    package = "" if owner is unit else type(owner.params).__name__.removeprefix("_Scalar")
    return [f"`{port.local_name}`", ", ".join(f"`{name}`" for name in port.vars), f"`{package}`" if package else ""]


def unit_page(name, kind):
    unit, data = _sample(name, kind), kind._ComponentDataClass
    guide = next((page for page, names in _guides().items() if name in names), None)
    options = ", ".join(f"`{key}={entry!r}`" for key, entry in _OPTIONS.get(name, {}).items())
    text = f"# {name}\n\n`from solardesal.unit_models import {name}`\n\n"
    text += f"[The unit's guide](../../{guide}) gives its range, its sources and its cost.\n\n" if guide else ""
    streamless = not unit._inlets and not unit._outlets
    text += f"{prose(data.__doc__)}\n## Arguments\n\n{_arguments(data.CONFIG, ('property_package',) * streamless)}\n"
    text += f"The tables below describe a unit built with {options or 'the default options'}.\n"
    variables = [
        [
            _label(item),
            _measure(_first(item)),
            f"{_first(item).value:.5g}" if _first(item).fixed else "",
            item.doc or "",
        ]
        for item in _own(unit, Var)
    ]
    sections = {
        "Ports": (["Port", "Carries", "Property package"], [_port(unit, port) for port in _own(unit, Port)]),
        "Variables": (["Variable", "Unit", "Starts fixed at", "Meaning"], variables),
        "Expressions": (
            ["Expression", "Unit", "Meaning"],
            [[_label(item), _measure(_first(item)), item.doc or ""] for item in _own(unit, Expression)],
        ),
        "Limits": (["Limit", "Meaning"], [[f"`limits.{item.local_name}`", item.doc] for item in limits_of(unit)]),
    }
    text += "".join(f"\n## {title}\n\n{table(*content)}" for title, content in sections.items() if content[1])
    if equations := ", ".join(map(_label, _own(unit, Constraint))):
        text += f"\n## Constraints\n\n{equations}\n"
    return text


def _signature(name, item):
    """The call, without its annotations, which are long and name private modules."""
    try:
        signature = inspect.signature(item)
    except (TypeError, ValueError):  # an exception has none
        return ""
    plain = [p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name not in ("self", "cls")]
    call = str(signature.replace(parameters=plain, return_annotation=signature.empty))
    return f"```python\n{name}{re.sub(r'<[^<>]*>', '...', call)}\n```\n\n"


def _entry(name, item):
    if data := getattr(item, "_ComponentDataClass", None):
        return f"## {name}\n\n{prose(data.__doc__)}\n{_arguments(data.CONFIG)}{_methods(name, data)}"
    return f"## {name}\n\n{_signature(name, item)}{prose(item.__doc__)}{_methods(name, item)}"


def _methods(name, item):
    members = vars(item).items() if inspect.isclass(item) else ()
    return "".join(
        f"\n#### {name}.{key}\n\n{_signature(key, member) if callable(member) else ''}{prose(member.__doc__)}"
        for key, member in members
        if not key.startswith("_") and (inspect.isfunction(member) or isinstance(member, property)) and member.__doc__
    )


def module_page(path):
    module = importlib.import_module(path)
    defined = [name for name, item in vars(module).items() if getattr(item, "__module__", None) == path]
    names = [name for name in getattr(module, "__all__", defined) if not name.startswith("_")]
    found = {name: getattr(module, name) for name in sorted(names, key=str.lower)}
    skipped = unit_kinds().values()
    entries = [_entry(name, item) for name, item in found.items() if callable(item) and item not in skipped]
    return "\n".join([f"# {path}\n\n{prose(module.__doc__)}", *entries])


@functools.cache
def _guides():
    """The units that each page under `units` describes: those named in its title."""
    titles = {page: page.read_text(encoding="utf-8").partition("\n")[0] for page in sorted(DOCS.glob("units/*.md"))}
    return {f"units/{page.name}": re.findall(r"\w+", title) for page, title in titles.items()}


def links_from(page):
    """What a committed page gains on the site: links to the generated pages that belong with it."""
    if page == "reference/index.md":
        modules = [[f"[`solardesal{name}`](solardesal{name}.md)", _summary(f"solardesal{name}")] for name in MODULES]
        kinds = [[f"[{name}](units/{name}.md)", _summary(k._ComponentDataClass)] for name, k in unit_kinds().items()]
        return f"\n## Modules\n\n{table(['Module', 'Holds'], modules)}\n## Units\n\n{table(['Unit', 'Models'], kinds)}"
    links = [f"[{name}](../reference/units/{name}.md)" for name in _guides().get(page, ()) if name in unit_kinds()]
    return f"\n## Reference\n\nEvery argument, port and variable is listed under {', '.join(links)}.\n" if links else ""


def _summary(item):
    return (importlib.import_module(item) if isinstance(item, str) else item).__doc__.partition("\n")[0]


def pages():
    """The text of every generated page, by its path under `docs`."""
    modules = {f"reference/solardesal{name}.md": module_page(f"solardesal{name}") for name in MODULES}
    return modules | {f"reference/units/{name}.md": unit_page(name, kind) for name, kind in unit_kinds().items()}
