"""Hand a command's work to the workers, and follow it."""

import click

from tuoguan.cli.terminal import progress, report_problems
from tuoguan.operations.jobs.health import job_health
from tuoguan.operations.jobs.models import Job, JobState
from tuoguan.operations.jobs.services import wait_for


def follow(job: Job) -> None:
    if not job_health().workers:
        click.echo("No worker is running; this waits for `tuoguan worker` or `tuoguan serve`.", err=True)
    with progress(f"Job {job.pk}:") as step:
        wait_for(job, lambda now: step(f"{now.state}, {now.done:,} of {now.total:,} {now.step}"))
    failed = job.state == JobState.FAILED
    report_problems(job.found_problems(), "error" if failed else "warning")
    counts = "".join(f", {count:,} {name.replace('_', '-')}" for name, count in job.result.items())
    click.echo(f"Job {job.pk}: {job.state}{counts}.")
    if failed:
        raise SystemExit(1)
