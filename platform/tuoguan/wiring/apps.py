from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate


class WiringConfig(AppConfig):
    name = "tuoguan.wiring"

    def ready(self) -> None:
        from tuoguan.operations.keyring import after_migrating

        post_migrate.connect(after_migrating, sender=apps.get_app_config("audit"))
