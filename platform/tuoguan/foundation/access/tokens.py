"""Issue, revoke and recognise API tokens."""

import hashlib
import secrets
from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from tuoguan.core.problems import refusal
from tuoguan.foundation.access.actors import request_actor, user_actor
from tuoguan.foundation.access.ending import end_tokens
from tuoguan.foundation.access.models import Token
from tuoguan.foundation.access.users import known_user
from tuoguan.foundation.audit.trail import record
from tuoguan.foundation.parties.services import known_manager
from tuoguan.runtime.clock import today
from tuoguan.runtime.policy import NOBODY, RIGHTS, Actor, Right
from tuoguan.storage.prepared import prepared

DEFAULT_DAYS = 90
MAX_DAYS = 730
PREFIX_LENGTH = 11


def _digest(secret: str) -> str:
    """What is stored in place of a token's secret.

    A plain hash is enough: 256 random bits cannot be guessed, however fast.
    """
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _new_secret(prefix: str = "tg_") -> str:
    return prefix + secrets.token_hex(32)[len(prefix) - len("tg_") :]


@transaction.atomic
def create_token(
    actor: Actor,
    label: str = "",
    *,
    manager: str | None = None,
    username: str | None = None,
    rights: Collection[str] = (),
    days: int = DEFAULT_DAYS,
) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again. With no `rights`, it has all of its holder's."""
    actor.require(Right.USERS)
    if bool(manager) == bool(username):
        raise refusal("a token is for one manager or for one user", "令牌须属于一个管理人或一个用户", field="manager")
    if not 1 <= days <= MAX_DAYS:
        raise refusal(f"a token lasts 1 to {MAX_DAYS} days", f"令牌有效期为 1 至 {MAX_DAYS} 天", field="days")
    if len(label) > 200 or not label.isprintable():
        raise refusal("a label has up to 200 printable characters", "名称最多 200 个字符", field="label")
    party, user = known_manager(manager) if manager else None, known_user(username) if username else None
    if user and not actor.may_act_as(user.get_username()):
        raise refusal(
            "a token acts in its user's name, so here you may make one only for yourself",
            "令牌以其用户的名义操作，此处只能为本人创建",
            code="forbidden",
            field="username",
        )
    held = user_actor(user).rights if user else RIGHTS["manager"]
    if actor.token:
        held &= actor.rights  # or a narrow token could make a wider one
    least = Right.USERS if held == RIGHTS["user_administrator"] and user else Right.READ
    if beyond := ", ".join(sorted({least, *rights} - held)):
        raise refusal(f"its holder has no right to {beyond}", f"持有人没有权限 {beyond}", field="rights")
    secret = _new_secret()
    token = Token.objects.create(
        label=label.strip() or str(party or user),
        digest=_digest(secret),
        prefix=secret[:PREFIX_LENGTH],
        manager=party,
        user=user,
        rights=sorted(map(str, {least, *(rights or held)})),
        created_by=actor.name,
        known_to=sorted(actor.people) if party and actor.needs_second else [],
        expires_at=timezone.now() + timedelta(days=days),
    )
    record(actor, "token.created", token, holder=party or user, rights=" ".join(token.rights), days=days)
    return token, secret


def token_beginning(written: str) -> Token:
    """Find a token by its prefix, or by the whole secret."""
    token = Token.objects.filter(prefix=written[:PREFIX_LENGTH]).first() if written.isascii() else None
    if token is None:
        raise refusal("no token begins like that", "没有该令牌", code="not_found", field="token")
    return token


@transaction.atomic
def revoke_token(actor: Actor, token: Token) -> Token:
    actor.require(Right.USERS)
    end_tokens(actor, Token.objects.filter(pk=token.pk))
    token.refresh_from_db()
    return token


@transaction.atomic
def take_over_token(actor: Actor, secret: str) -> tuple[Token, str]:
    """Give a manager's token a secret that its maker has not seen, after which it counts as the manager's alone."""
    actor.require(Right.SUBMIT)
    if actor.manager_id is None or actor.token or actor.also:
        raise refusal(
            "a user of the manager does this, signed in with a password of their own choosing",
            "须由管理人用户以本人设置的密码登录后办理",
            code="forbidden",
        )
    live = Token.objects.filter(manager=actor.manager_id, revoked_at=None, expires_at__gt=timezone.now())
    token = live.select_for_update().filter(digest=_digest(secret.strip())).first()
    if token is None:
        raise refusal("your firm has no such token", "贵公司没有该令牌", code="not_found", field="secret")
    secret = _new_secret(token.prefix)
    token.digest, token.known_to = _digest(secret), []
    token.save(update_fields=["digest", "known_to"])
    record(actor, "token.taken_over", token)
    return token, secret


def token_actor(secret: str) -> Actor:
    """The actor that a token's secret stands for, or `NOBODY`.

    Every token of one manager acts under one name, so idempotency keys outlive a change of token.
    """
    found = _tokens_with(_digest(secret))
    if not found or (token := found[0]).revoked_at or token.expires_at <= timezone.now():
        return NOBODY
    if token.last_used != today():
        Token.objects.filter(pk=token.pk).update(last_used=today())
    if token.manager:
        holder = Actor(
            f"portal:{token.manager__name}",
            RIGHTS["manager"],
            token.manager,
            needs_second=True,
            also=frozenset(token.known_to),
        )
    else:
        holder = user_actor(*_users(token.user))
    return replace(holder, rights=holder.rights & frozenset(token.rights), token=token.prefix)


@prepared
def _tokens_with(digest: str) -> QuerySet[Any]:
    """Bare values, since this runs for every request and building three model instances costs more than the query."""
    columns = ("pk", "prefix", "rights", "manager", "manager__name", "user", "expires_at", "revoked_at", "last_used")
    return Token.objects.values_list(*columns, "known_to", named=True).filter(digest=digest)


@prepared
def _users(user_id: int) -> QuerySet[User]:
    return User.objects.filter(pk=user_id)


def caller(request: Any) -> Actor:
    """The actor of a request's Bearer token if it sends one, or else of its session."""
    if "Authorization" in request.headers:
        scheme, _, secret = request.headers["Authorization"].partition(" ")
        request.actor = token_actor(secret.strip()) if scheme.lower() == "bearer" else NOBODY
    return request_actor(request)
