from tuoguan.accounting.books.models.closes import ClassNav, Close, Holding, JournalLine, Obligation
from tuoguan.accounting.books.models.dealings import (
    CurrencyExchange,
    Distribution,
    Exercise,
    NavAdjustment,
    SidePocket,
    ValuationSuspension,
)
from tuoguan.accounting.books.models.facts import Confirmation, OpeningBalance, Payment, Trade
from tuoguan.accounting.books.models.packs import HoldingPack, JournalPack
from tuoguan.accounting.books.models.remittances import InstructedFrom, Remittance

__all__ = [
    "ClassNav",
    "Close",
    "Confirmation",
    "CurrencyExchange",
    "Distribution",
    "Exercise",
    "Holding",
    "HoldingPack",
    "InstructedFrom",
    "JournalLine",
    "JournalPack",
    "NavAdjustment",
    "Obligation",
    "OpeningBalance",
    "Payment",
    "Remittance",
    "SidePocket",
    "Trade",
    "ValuationSuspension",
]
