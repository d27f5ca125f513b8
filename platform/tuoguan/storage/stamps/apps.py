from django.apps import AppConfig


class StampsConfig(AppConfig):
    name = "tuoguan.storage.stamps"
