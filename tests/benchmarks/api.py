"""An authenticated query of 50 rows, against a bare strawberry-django view over the same rows.

Both are called through WSGI in this process, in turn, so that neither pays for a socket and both meet the same
noise. The bare view has no middleware, sign-in, policy or limits, and is handed its bank.
"""

import io
import json
import os
import sys
from statistics import median
from time import perf_counter

ROWS = 50
QUERIES = {
    "funds": "{ funds(first: 50) { edges { node { code name type effective manager { name } } } } }",
    "navs": "{ navs(first: 50) { edges { node { shareClass netAssets units unitNav } } } }",
}

urlpatterns = []


def bare_application():
    import strawberry
    import strawberry_django
    from django.core.handlers.wsgi import WSGIHandler, WSGIRequest
    from django.test import override_settings
    from django.urls import path
    from strawberry import auto, relay
    from strawberry.django.views import GraphQLView
    from strawberry_django.optimizer import DjangoOptimizerExtension
    from strawberry_django.relay import DjangoListConnection

    from tuoguan.accounting.books.models import ClassNav
    from tuoguan.foundation.funds.models import Fund
    from tuoguan.foundation.parties.models import Party

    @strawberry_django.type(Party)
    class BareParty:
        name: auto

    @strawberry_django.type(Fund, fields=["code", "name", "type", "effective"])
    class BareFund(relay.Node):
        manager: BareParty

    @strawberry_django.type(ClassNav)
    class BareNav(relay.Node):
        share_class: auto
        net_assets: str
        units: str
        unit_nav: str

    @strawberry.type
    class Query:
        funds: DjangoListConnection[BareFund] = strawberry_django.connection()
        navs: DjangoListConnection[BareNav] = strawberry_django.connection()

    schema = strawberry.Schema(Query, extensions=[DjangoOptimizerExtension])
    urlpatterns.append(path("graphql", GraphQLView.as_view(schema=schema)))
    with override_settings(MIDDLEWARE=[]):
        handler = WSGIHandler()
    handler.request_class = type("BareRequest", (WSGIRequest,), {"urlconf": __name__})
    return handler


def call(application, query, token):
    body = json.dumps({"query": query}).encode()
    environ = {
        "REQUEST_METHOD": "POST",
        "PATH_INFO": "/graphql",
        "CONTENT_TYPE": "application/json",
        "CONTENT_LENGTH": str(len(body)),
        "HTTP_HOST": "bench.localhost",
        "HTTP_AUTHORIZATION": f"Bearer {token}",
        "wsgi.input": io.BytesIO(body),
        "wsgi.url_scheme": "http",
    }
    started = perf_counter()
    response = application(environ, lambda status, headers: None)
    content = b"".join(response)
    response.close()
    return perf_counter() - started, json.loads(content)


def main(rounds):
    os.environ |= {"TUOGUAN_API_RATE": "1000000"}
    sys.stderr = open(os.devnull, "w")  # noqa: SIM115 - each request's log line is written, but not shown
    from tuoguan.wsgi import application

    sys.stderr = sys.__stderr__
    from django.db import connection

    from tests.support.books import close, take_on
    from tests.support.http import portal_token
    from tuoguan_tenants.onboarding import create_bank

    connection.set_tenant(create_bank("bench", "基准银行股份有限公司"))
    for number in range(1, ROWS + 1):
        take_on(f"{number:06}")
    close("2025-03-03")
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    token, bare = portal_token(), bare_application()
    print(f"{'query':8}{'ours, ms':>10}{'bare, ms':>10}{'ratio':>8}   (median of {rounds}; the target is at most 2)")
    for name, query in QUERIES.items():
        ours, theirs = [], []
        for _ in range(rounds + 1):
            (our_time, our_answer), (their_time, their_answer) = (
                call(app, query, token) for app in (application, bare)
            )
            assert our_answer == their_answer and len(our_answer["data"][name]["edges"]) == ROWS, their_answer
            ours.append(our_time)
            theirs.append(their_time)
        our_ms, their_ms = median(ours[1:]) * 1000, median(theirs[1:]) * 1000
        print(f"{name:8}{our_ms:10.1f}{their_ms:10.1f}{our_ms / their_ms:8.2f}")


if __name__ == "__main__":
    main(20 if "--small" in sys.argv else 500)
