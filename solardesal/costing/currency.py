"""Another currency beside the dollar. The model counts in dollars; a name with a currency's code in it is in that."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from solardesal.costing.terms import Finance
from solardesal.errors import InputError

_PRICE = "finance.water_price"
_FIGURES = ("lcow", "lcoe", "capital", "operating_cost_per_year", "npv", "break_even_price", "simplified_cost")
_NOT_MONEY = ("year", "water_m3", "discount_factor")


def check_currency(terms: Finance) -> None:
    if not re.fullmatch("[A-Z]{3}", terms.currency):
        raise InputError(f"finance.currency is {terms.currency!r}. Give a code of three capitals, such as EUR.")
    if terms.currency == "USD" and terms.exchange_rate is not None:
        raise InputError("finance.exchange_rate has no effect while finance.currency is USD. Set the currency too.")
    if terms.currency != "USD" and terms.exchange_rate is None:
        raise InputError(
            f"finance.currency is {terms.currency}, which needs a rate. "
            f"Set finance.exchange_rate, in {terms.currency} per USD."
        )


def in_dollars(given: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """The inputs, with each price that is given in the case's currency converted, under its own key.

    >>> euros = {"finance.currency": "EUR", "finance.exchange_rate": 0.8, "cost.pv_eur_per_kw": 800}
    >>> in_dollars(euros, ["cost.pv_usd_per_kw"])["cost.pv_usd_per_kw"]
    1000.0
    """
    names = ("currency", "exchange_rate")
    if given.get("finance.exchange_rate") is None:
        return dict(given)
    try:
        terms = Finance.parse({name: given[key] for name in names if (key := f"finance.{name}") in given})
    except InputError as error:
        raise InputError(f"finance.{error}") from None
    code, converted = terms.currency.lower(), dict(given)
    for key in keys:
        local = _local_key(key, code)
        if terms.exchange_rate and local != key and local in given:
            try:
                converted[key] = float(converted.pop(local)) / terms.exchange_rate
            except (TypeError, ValueError):
                raise InputError(f"{local} is {given[local]!r}. Give a number, in {terms.currency}.") from None
    return converted


def _local_key(key: str, code: str) -> str:
    return f"{key}_{code}" if key == _PRICE else re.sub(r"(?<=[._])usd(?=_|$)", code, key)


def without_twins(saved: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The saved inputs, less any price in the case's currency for which `changes` give one in dollars.

    >>> without_twins({"finance.currency": "EUR", "cost.pv_eur_per_kw": 800}, {"cost.pv_usd_per_kw": 900})
    {'finance.currency': 'EUR'}
    """
    code = str(saved.get("finance.currency") or changes.get("finance.currency")).lower()
    twins = {_local_key(str(key), code) for key in changes if code.isalpha()} - set(changes)
    return {key: entry for key, entry in saved.items() if key not in twins}


def figures_in_currency(economics: Mapping[str, Any], terms: Finance) -> dict[str, float]:
    """The main figures again, each with the currency's code after its name, such as `lcow_eur`."""
    if (rate := terms.exchange_rate) is None:
        return {}
    return {
        f"{name}_{terms.currency.lower()}": rate * economics[name]
        for name in _FIGURES
        if economics.get(name) is not None
    }


def tables_in_currency(tables: Mapping[str, list[dict[str, Any]]], terms: Finance) -> dict[str, list[dict[str, Any]]]:
    """The costs and the cash flow again, as `costs_eur` and `cash_flow_eur`."""
    if (rate := terms.exchange_rate) is None:
        return {}
    code = terms.currency.lower()
    return {
        f"costs_{code}": [
            {name.replace("_usd", f"_{code}"): entry * rate if "_usd" in name else entry for name, entry in row.items()}
            for row in tables["costs"]
        ],
        f"cash_flow_{code}": [
            {name: entry if name in _NOT_MONEY else entry * rate for name, entry in row.items()}
            for row in tables["cash_flow"]
        ],
    }
