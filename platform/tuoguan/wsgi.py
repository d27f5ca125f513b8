"""The WSGI application. Sync on purpose: a request, a thread and a connection then share one bank."""

import os

from django.core.wsgi import get_wsgi_application

from tuoguan.wiring.loading import load_wiring

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tuoguan.settings")
application = get_wsgi_application()
load_wiring()
