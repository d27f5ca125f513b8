"""The gold fund: an outside distribution with its own kind, market, calendar, fees, tables and doubts."""

import csv
import io
import json
import os

from tests.support.installing import installed, python
from tests.support.shared import ROOT

GOLD = ROOT / "examples" / "gold"
# One process runs every command, since each start takes seconds.
COMMANDS = """
import json, shlex, sys
from click.testing import CliRunner
from tuoguan.cli.main import tuoguan
runs = {name: CliRunner().invoke(tuoguan, shlex.split(words)) for name, words in json.loads(sys.argv[1]).items()}
print(json.dumps({name: [run.exit_code, run.output or repr(run.exception)] for name, run in runs.items()}))
"""
FILES = {
    "later/pay.csv": "ref,fund,date,kind,amount,account,detail\nP1,900301,2025-03-06,payable,69810.42,2206.02,A",
    "later/prices.csv": "date,instrument,price\n2025-03-06,AU9995.SGE,683",
    "later/vault.csv": '基金代码,日期,合约代码,库存克数\n900301,2025-03-06,au9995.sge,"141,500"',
    "later/closure.csv": "calendar,date,status\nsge,2025-03-07,closed",
    "later/sale.csv": "ref,fund,trade_date,instrument,side,quantity,price\nG2,900301,2025-03-07,AU9995.SGE,sell,10,683",
    "bad.csv": "日期,上海金基准价\n2025-03-06,-1",
    "same.csv": "日期,上海金基准价\n2025-03-05,683.40",
    "corrected.csv": "日期,上海金基准价\n2025-03-05,600",
}


def test_it_installs_passes_its_tests_and_closes_a_fund(committing, tmp_path):
    env = installed(tmp_path / "site", committing.env | {"TUOGUAN_TENANT": "alpha"}, GOLD)
    assert " passed" in python("-m", "pytest", "-p", "no:django", "-p", "no:cacheprovider", cwd=GOLD, env=env)
    os.mkdir(tmp_path / "later")
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    commands = {
        "import": f"import '{GOLD / 'example'}'",
        "close": "close --through 2025-03-05",
        "balances": "export trial-balance",
        "settlements": "export settlements",
        "table": "export valuation-table --fund 900301 -o table.xlsx",
        "check": "check table.xlsx --type gold",
        "later": "import later",
        "close again": "close --through 2025-03-07",
        "doubts": "export doubts",
        "paid": "export trial-balance",
        "bad": "import bad.csv",
        "same": "import same.csv",
        "corrected": "import corrected.csv",
        "rows": "export gold_benchmarks",
        "verify": "verify",
    }

    ran = json.loads(python("-c", COMMANDS, json.dumps(commands), env=env, cwd=tmp_path))

    def rows(name):
        return list(csv.DictReader(io.StringIO(ran[name][1])))

    assert {name: output for name, (code, output) in ran.items() if code} == {
        "bad": "error: bad.csv, row 2: the benchmark price must be above zero\n"
    }
    assert "Nothing needs attention" in ran["close"][1]
    balances = {row["account"]: (row["debit"], row["credit"]) for row in rows("balances")}
    assert balances["1107.01"] == ("95883000.00", "0.00")
    assert balances["2241.11"] == ("0.00", "504.00")  # 140 kg for two days at 1.80
    # A tenth of the gain of 4 March, when the gold is at Au99.99's 685: 700,000 less 1,643.83 of fees and 252.
    assert balances["2206.02"] == ("0.00", "69810.42")
    assert [(row["date"], row["venue"]) for row in rows("settlements")] == [("2025-03-05", "sge")]
    assert "breach" not in ran["check"][1] and "Everything recomputes" in ran["check"][1]
    assert [(row["date"], row["code"]) for row in rows("doubts")] == [
        ("2025-03-06", "gold_inventory"),
        ("2025-03-07", "not_a_trading_day"),
    ]
    assert "2206.02" not in {row["account"] for row in rows("paid")}
    assert "closed days" not in ran["same"][1]
    assert "closed days of 1 fund(s) are affected, from 2025-03-05" in ran["corrected"][1]
    assert [row["benchmark_price"] for row in rows("rows")] == ["684.5", "600"]
