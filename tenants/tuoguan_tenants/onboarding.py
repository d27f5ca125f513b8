"""Create a bank, and find one."""

import re

from django.conf import settings
from django_tenants.utils import tenant_context

from tuoguan.core.problems import refusal
from tuoguan.runtime.discovery import Steps
from tuoguan.storage.upgrade import migrating, upgrade
from tuoguan_tenants.models import Bank, Domain

AFTER_ONBOARDING: Steps[Bank] = Steps("onboarding", wiring="after_writing")  # run inside the new bank
_LABEL = r"[a-z0-9]([a-z0-9-]*[a-z0-9])?"


def platform_hosts() -> set[str]:
    return {settings.BASE_DOMAIN, "localhost", "127.0.0.1"}


def create_bank(code: str, name: str, host: str | None = None) -> Bank:
    host = (host or f"{code.replace('_', '-')}.{settings.BASE_DOMAIN}").lower()
    _require_well_formed(code, name)
    upgrade()
    with migrating():
        schema = "bank_" + code.replace("-", "_")
        if Bank.objects.filter(schema_name=schema).exists():
            raise refusal(f"the bank {code} exists already", f"托管行 {code} 已存在", code="exists", field="code")
        require_free_host(host)
        bank = Bank.objects.create(code=code, name=name.strip(), schema_name=schema)
        Domain.objects.create(domain=host, tenant=bank, is_primary=True)
        upgrade(schema)
        with tenant_context(bank):
            AFTER_ONBOARDING.run(bank)
    return bank


def _require_well_formed(code: str, name: str) -> None:
    if not re.fullmatch(r"[a-z]([a-z0-9_-]{0,38}[a-z0-9])?", code):
        raise refusal(
            f"{code!r} cannot name a bank: use up to 40 lower-case letters, digits and hyphens, a letter first",
            f"{code!r} 不能作为托管行代码：请使用不超过 40 个小写字母、数字或连字符，并以字母开头",
            field="code",
        )
    if not 0 < len(name.strip()) <= 200 or not name.isprintable():
        raise refusal("a bank's name has 1 to 200 printable characters", "托管行名称应为 1 至 200 个字符", field="name")


def require_free_host(host: str) -> None:
    if len(host) > 253 or host.startswith("www.") or not re.fullmatch(rf"{_LABEL}(\.{_LABEL})*", host):
        raise refusal(f"{host!r} cannot be a bank's host name", f"{host!r} 不能作为托管行域名", field="host")
    if host in platform_hosts() or Domain.objects.filter(domain=host).exists():
        raise refusal(f"the host name {host} is taken", f"域名 {host} 已被占用", code="exists", field="host")


def known_bank(code: str) -> Bank:
    """The bank of that code, with its schema brought up to this release."""
    upgrade()
    bank = Bank.objects.filter(code=code).first()
    if bank is None:
        known = ", ".join(Bank.objects.order_by("code").values_list("code", flat=True)) or "none yet"
        raise refusal(
            f"there is no bank {code!r} (banks: {known}); `tuoguan tenant create` makes one",
            f"没有托管行 {code!r}，可用 `tuoguan tenant create` 创建",
            code="not_found",
        )
    upgrade(bank.schema_name)
    return bank


def open_bank(code: str) -> Bank:
    bank = known_bank(code)
    if bank.suspended:
        raise refusal(f"the bank {code} is suspended", f"托管行 {code} 已暂停", code="suspended")
    return bank


def upgrade_all() -> None:
    upgrade()
    for schema in list(Bank.objects.values_list("schema_name", flat=True)):
        upgrade(schema)
