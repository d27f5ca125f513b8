"""The start of a command, which every script pays for, against that of a Django project with nothing in it."""

import subprocess
import sys
from statistics import median
from time import perf_counter

from tests.benchmarks.harness import SMALL, TUOGUAN
from tuoguan_tenants.onboarding import create_bank

_BARE = """
import django, psycopg
from django.conf import settings
settings.configure(INSTALLED_APPS=[f"django.contrib.{app}" for app in "admin auth contenttypes sessions".split()])
django.setup()
"""
COMMANDS = {
    "baseline: Django, its admin and psycopg": (sys.executable, "-c", _BARE),
    "tuoguan --version": (*TUOGUAN, "--version"),
    "tuoguan export nav, in an empty bank": (*TUOGUAN, "export", "nav", "--tenant", "empty"),
}


def seconds(command):
    start = perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return perf_counter() - start


def main():
    create_bank("empty", "合成银行股份有限公司")
    rounds = [[seconds(command) for command in COMMANDS.values()] for _ in range(3 if SMALL else 11)]
    medians = [median(each) for each in zip(*rounds, strict=True)]
    for name, taken in zip(COMMANDS, medians, strict=True):
        print(f"{name:<42} {taken:5.2f} s {taken / medians[0]:5.1f}×")


if __name__ == "__main__":
    main()
