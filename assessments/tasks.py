from assessments.runs import execution
from elicitation.config.celery import app
from elicitation.web import apart


@app.task
def execute_run(run_id: int) -> None:
    apart.do(execution.execute, run_id, execution.is_large)


@app.task
def recover_runs(restarted: bool = False) -> None:
    execution.recover(restarted=restarted)
