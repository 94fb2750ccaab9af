from assessments.runs import execution
from elicitation.config.celery import app


@app.task
def execute_run(run_id: int) -> None:
    execution.execute(run_id)


@app.task
def recover_runs(restarted: bool = False) -> None:
    execution.recover(restarted=restarted)
