from pathlib import Path
from runpy import run_path

from setuptools import find_packages, setup

setup(
    name="solardesal",
    version=run_path(str(Path(__file__).with_name("solardesal") / "release.py"))["VERSION"],
    description="Design solar desalination plants on a real weather year, with Pyomo, IDAES and WaterTAP",
    long_description=Path(__file__).with_name("README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    license="BSD-3-Clause",
    packages=[*find_packages(include=["solardesal", "solardesal.*"]), "solardesal.examples"],
    package_dir={"solardesal.examples": "examples"},
    # The packages list their public names in __init__.pyi, which lazy_loader reads at run time.
    package_data={
        "": ["*.pyi", "py.typed"],
        "solardesal.report": ["templates/*"],
        "solardesal.compat": ["defaults/*.json"],
    },
    python_requires=">=3.11",
    # .ci/oldest tests these lower bounds. The upper ones guard the private names in solardesal/internals.py.
    install_requires=[
        "casadi>=3.7",
        "cloudpickle>=3",
        "filelock>=3.13",
        "h5py>=3.10",
        "idaes-pse>=2.13,<2.15",
        "jinja2>=3.1",
        "lazy_loader>=0.4",
        "loky>=3.4",
        "llvmlite",  # at the version that numba asks for
        "matplotlib>=3.8",
        "numba>=0.60,<0.70",
        "numpy>=1.26",
        "openpyxl>=3.1",
        "pandas>=2.2",
        "platformdirs>=4",
        "pint>=0.24.4",  # older releases do not import with the flexparser that pip now gives them
        "psutil>=5.9",
        "pvlib>=0.13",
        "pydantic>=2.7",
        "pyomo>=6.10.1,<6.13",
        "requests>=2.31",
        "rich>=13",
        "scipy>=1.11.1",
        "typer>=0.19.2",
        "watertap>=1.8,<1.10",  # older releases have two wrong seawater enthalpy coefficients
        "wrapt>=1.16",
    ],
    extras_require={
        "test": ["CoolProp>=8", "dask[distributed]>=2024.8", "hypothesis", "pounce-solver", "pytest", "pytest-xdist"],
        "lint": ["mypy", "ruff", "types-openpyxl"],
        "docs": ["mkdocs>=1.6,<2", "mkdocs-material>=9.5,<10"],
        "dask": ["dask[distributed]>=2024.8"],
        "benchmark": ["NREL-PySAM"],
    },
    entry_points={"console_scripts": ["solardesal = solardesal.cli:main"]},
)
