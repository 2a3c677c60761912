from reputation.agents.runs import report_quiet_agents
from vomes.operations.background import periodic


@periodic("watch_agents", seconds=600)
def watch_agents() -> None:
    report_quiet_agents()
