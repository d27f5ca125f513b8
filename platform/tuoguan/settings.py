"""Django settings. Everything that a deployment changes comes from the environment; see docs/running/deployment.md."""

import gc
import os
from datetime import timedelta
from typing import Any

import dj_database_url
import django_stubs_ext

from tuoguan.operations.logs import logging_settings
from tuoguan.runtime.home import home, secret
from tuoguan.web.settings import unfold_settings

django_stubs_ext.monkeypatch()
# A close makes millions of objects and few cycles; at the default thresholds, collecting takes much of its time.
gc.set_threshold(10_000, 50, 50)

SECRET_KEY = secret("secret_key")
DEBUG = False
BASE_DOMAIN = os.environ.get("TUOGUAN_DOMAIN", "localhost")
# A request is served only if its host is a bank's or the platform's; the tenant middleware refuses the rest.
ALLOWED_HOSTS = ["*"]

_IN_EVERY_SCHEMA = [
    "unfold",
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "pgtrigger",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
]
SHARED_APPS = [
    "tuoguan.web",
    "django_tenants",
    "tuoguan_tenants",
    *_IN_EVERY_SCHEMA,
    "procrastinate.contrib.django",
    "tuoguan.storage",
]
_APPS_OF_A_BANK = {
    "foundation": "keys parties audit access funds market approvals documents signin intake",
    "accounting": "pricing vouchers books doubts statements reviews",
    "oversight": "supervision pretrade duties accounts holders lifecycle notices agreements extensions",
    "payments": "reconciliation instructions settlement distributions",
    "workflows": "readiness closing restatement disclosures",
    "operations": "jobs inbox webhooks",
}
TENANT_APPS = [
    *_IN_EVERY_SCHEMA,
    "tuoguan.storage.stamps",
    *(f"tuoguan.{group}.{app}" for group, apps in _APPS_OF_A_BANK.items() for app in apps.split()),
    "tuoguan.wiring",
    "tuoguan.api",
    "tuoguan.api.replay",
]
INSTALLED_APPS = list(dict.fromkeys(SHARED_APPS + TENANT_APPS))
WIRING = "tuoguan.wiring"
TENANT_MODEL = "tuoguan_tenants.Bank"
TENANT_DOMAIN_MODEL = "tuoguan_tenants.Domain"
TENANT_LIMIT_SET_CALLS = True


def _database() -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    embedded = {"EMBEDDED": True, "NAME": "postgres", "USER": "tuoguan", "PORT": "5432"}
    database = dict(dj_database_url.parse(url)) if url else embedded
    database["ENGINE"] = "tuoguan.storage.backend"
    if size := os.environ.get("TUOGUAN_POOL_SIZE"):
        options: Any = database.setdefault("OPTIONS", {})
        options["pool"] = {"min_size": 1, "max_size": int(size)}
    else:
        database |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}  # each of the server's threads keeps its own
    return database


DATABASES = {"default": _database()}
DATABASE_ROUTERS = ["django_tenants.routers.TenantSyncRouter"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "KEY_FUNCTION": "django_tenants.cache.make_key",
        "REVERSE_KEY_FUNCTION": "django_tenants.cache.reverse_key",
    }
}

MEDIA_ROOT = home() / "files"
DATA_UPLOAD_MAX_NUMBER_FILES = 5000  # a morning can bring a valuation table for every fund
FILE_UPLOAD_PERMISSIONS = 0o600
FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o700
STORAGES = {
    "default": {"BACKEND": "django_tenants.files.storage.TenantFileSystemStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

MIDDLEWARE = [
    "tuoguan.operations.middleware.OperationsMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "tuoguan_tenants.middleware.BankMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "tuoguan.web.views.sessions.SessionPolicyMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "tuoguan.urls"
PUBLIC_SCHEMA_URLCONF = "tuoguan.web.platform_urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "tuoguan.foundation.access.password_length.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
SESSION_COOKIE_AGE = 12 * 3600

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=30)
AXES_LOCKOUT_PARAMETERS = "tuoguan.foundation.access.lockout.counted_by"
AXES_LOCKOUT_CALLABLE = "tuoguan.web.views.lockout.locked_page"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True  # the audit trail has the sign-ins
AXES_ENABLE_ADMIN = False
OTP_TOTP_ISSUER = "Tuoguan"

API_REQUESTS_PER_MINUTE = max(int(os.environ.get("TUOGUAN_API_RATE") or 1200), 1)
WEBHOOK_HOSTS = os.environ.get("TUOGUAN_WEBHOOK_HOSTS", "").lower().replace(",", " ").split()
WEBHOOK_SCHEMES: tuple[str, ...] = ("https", "http")
SSO_HOSTS = os.environ.get("TUOGUAN_SSO_HOSTS", "").lower().replace(",", " ").split()
SSO_SCHEMES: tuple[str, ...] = ("https", "http")
PROXIES = max(int(os.environ.get("TUOGUAN_PROXIES") or 0), 0)
SYSLOG = os.environ.get("TUOGUAN_SYSLOG", "")

LANGUAGE_CODE = "en"
LANGUAGES = [("zh-hans", "简体中文"), ("en", "English")]
TIME_ZONE = "Asia/Shanghai"
USE_TZ = True

UNFOLD = unfold_settings()

PROCRASTINATE_AUTODISCOVER_MODULE_NAME = ""
PROCRASTINATE_IMPORT_PATHS = ["tuoguan.operations.jobs.queue"]

LOGGING = logging_settings()
