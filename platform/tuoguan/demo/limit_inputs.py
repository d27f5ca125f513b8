"""What the limits read beyond the books. The simulator knows of no limits, and so sends none of it."""

from datetime import date

from tuoguan_simulator.model.securities import Kind
from tuoguan_simulator.senders.formats import Row, delimited
from tuoguan_simulator.world.world import World

_FACTS: dict[Kind, dict[str, object]] = {
    Kind.STOCK: {"free_float": 300_000_000},
    Kind.CONNECT_STOCK: {"free_float": 900_000_000},
    Kind.FUND: {"fund_net_assets": 3_000_000_000, "inception": date(2015, 6, 1), "complex": "no"},
}


def limit_inputs(world: World) -> dict[str, bytes]:
    """As files of the take-on."""
    day, securities = world.plan.take_on, world.markets.securities
    tables: dict[str, list[Row]] = {
        "firms": [
            {"fund": fund.code, "list": name, "member": member, "from": day}
            for fund in world.funds
            for name, member in (
                ("counterparties", fund.counterparty),
                ("related_parties", f"{fund.manager[:2]}控股集团有限公司"),
            )
        ],
        "security_facts": [
            {"instrument": each.code, "as_of": day} | _FACTS[each.kind] for each in securities if each.kind in _FACTS
        ],
        "nil_returns": [
            {"fund": fund.code, "nil_of": what, "from": day} for fund in world.funds for what in ("bids", "activities")
        ],
        "memoranda": [{"country": "US", "signed": date(1994, 4, 28)}],
    }
    return {f"{name}.csv": delimited(rows) for name, rows in tables.items()} | ratings(world, "AA+")


def ratings(world: World, rating: str) -> dict[str, bytes]:
    """Today's, of each asset-backed security."""
    day = world.today.day
    rated = (each for each in world.markets.securities if each.kind is Kind.ABS)
    rows = [{"date": day, "instrument": each.code, "rating": rating} for each in rated]
    return {f"ratings_{day:%Y%m%d}.csv": delimited(rows)}
