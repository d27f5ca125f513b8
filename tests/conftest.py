import pytest
from django.conf import settings
from django.db import connection
from django.utils import translation
from django_tenants.utils import tenant_context
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from tests.support.databases import TEMPLATE, administer, connect_to, database_copy
from tuoguan.wiring.loading import load_wiring
from tuoguan_tenants.models import Bank
from tuoguan_tenants.onboarding import create_bank

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")


def pytest_configure():
    load_wiring()  # before a test changes the plugins, or patches what a module would import
    settings.PASSWORD_HASHERS = [
        "django.contrib.auth.hashers.MD5PasswordHasher",
        "django.contrib.auth.hashers.PBKDF2PasswordHasher",
    ]


@pytest.fixture(scope="session")
def django_db_setup(django_db_blocker):
    """Two banks, `alpha` at alpha.localhost and `beta` at beta.localhost, made once for the whole run."""
    with django_db_blocker.unblock():
        administer("ALTER SYSTEM SET fsync = off")  # the run's own server; dropping a database would wait for the disk
        administer("ALTER SYSTEM SET autovacuum = off")  # after rolled-back tests it would take every table for empty
        administer("SELECT pg_reload_conf()")
        administer(f"CREATE DATABASE {TEMPLATE}")
        connect_to(TEMPLATE)
        create_bank("alpha", "甲银行股份有限公司")
        create_bank("beta", "乙银行股份有限公司")
        with database_copy():
            with django_db_blocker.block():
                yield
            connection.close()


@pytest.fixture(autouse=True)
def _in_english():
    """A request leaves its language active in the thread."""
    translation.deactivate()


@pytest.fixture
def bank(db):
    """Inside the bank `alpha`, in a transaction that is rolled back."""
    connection.set_schema_to_public()
    alpha = Bank.objects.get(code="alpha")
    with tenant_context(alpha):
        yield alpha


@pytest.fixture
def other_bank(db):
    """The bank `beta`, not entered."""
    return Bank.objects.get(code="beta")


@pytest.fixture
def committing(django_db_setup, django_db_blocker, settings):
    """Inside `alpha` in a database of the test's own, for real commits, threads and other processes."""
    settings.PASSWORD_HASHERS = settings.PASSWORD_HASHERS[::-1]  # the one that other processes know comes first
    with django_db_blocker.unblock(), database_copy() as database, tenant_context(Bank.objects.get(code="alpha")):
        yield database
