import click

from tuoguan.operations.jobs.worker import run_worker
from tuoguan.operations.keyring import require_keys
from tuoguan.wiring.loading import load_wiring
from tuoguan_tenants.onboarding import upgrade_all


@click.command("worker")
@click.option("--parent", type=int, hidden=True)
def command(parent: int | None) -> None:
    """Run every bank's imports, closes and webhooks, until stopped. Start one for each core."""
    load_wiring()
    upgrade_all()
    require_keys()
    run_worker(parent)
