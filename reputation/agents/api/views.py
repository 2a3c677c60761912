from functools import cached_property

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from reputation.agents import accounts, jobs, proofs
from reputation.agents.access import agent_of, may_report
from reputation.agents.api import serializers
from reputation.agents.models import Agent
from reputation.agents.runs import record_run
from vomes.api.base import ApiView
from vomes.api.models import Holder, Scope
from vomes.members.texts import clean_line


class AgentView(ApiView):
    scopes = dict.fromkeys(["GET", "PUT", "POST"], Scope.EXPORT)
    open_to = {Holder.AGENT, Holder.VO}

    @cached_property
    def agent(self) -> Agent:
        return agent_of(self.token, self.kwargs["site"])


class ReportingView(AgentView):
    scopes = {"POST": Scope.REPORT}
    open_to = {Holder.AGENT}


class Progress(AgentView):
    serializer_class = serializers.AgentState

    def get(self, request: Request, site: str) -> Response:
        """Where the site's agent left off, and the codes that it should look for."""
        agent, reports = self.agent, may_report(self.token)
        codes = proofs.open_codes(agent.site) if reports else {}
        return Response(
            {
                "may_report": reports,
                "jobs_until": agent.jobs_until,
                "swept_at": agent.swept_at,
                "codes": codes,
            }
        )


@extend_schema(parameters=[serializers.AccountQuery])
class AccountLogins(AgentView):
    serializer_class = serializers.AccountStandings

    def get(self, request: Request, site: str, name: str) -> Response:
        """The standing of each login at this site that is or was in a VO or group."""
        members = self.query(serializers.AccountQuery)["members"]
        logins = accounts.standings(self.agent, members)
        overrides = accounts.saved_overrides(self.agent, name)
        return Response({"count": len(logins), "logins": logins, "overrides": overrides})

    @extend_schema(request=serializers.SavedOverrides, responses=serializers.SavedOverrides)
    def put(self, request: Request, site: str, name: str) -> Response:
        """Keep the limits that the agent is about to replace."""
        members, body = self.query(serializers.AccountQuery)["members"], self.body(serializers.SavedOverrides)
        accounts.save_overrides(
            self.agent, clean_line(name, "An account", "name"), members, body["overrides"]
        )
        return Response(body)


class Jobs(ReportingView):
    @extend_schema(request=serializers.AgentJobs, responses=serializers.AgentJobCounts)
    def post(self, request: Request, site: str) -> Response:
        """Store the site's finished jobs, which vets it. It is safe to send the same rows again."""
        body = self.body(serializers.AgentJobs)
        imported, failures = jobs.store_rows(self.actor, self.agent, body["rows"])
        if "until" in body:
            jobs.note_progress(self.agent, body["until"], swept=body["swept"])
        return Response({"imported": imported, "failures": failures})


class Proofs(ReportingView):
    @extend_schema(request=serializers.JobProofs, responses=serializers.ProvedLogins)
    def post(self, request: Request, site: str) -> Response:
        """Prove the logins that have submitted a job under their code."""
        found = self.body(serializers.JobProofs)["proofs"]
        return Response({"proved": proofs.accept_proofs(self.actor, self.agent.site, found)})


class Runs(AgentView):
    @extend_schema(request=serializers.AgentRun, responses=serializers.AgentRun)
    def post(self, request: Request, site: str) -> Response:
        """Say what a run did, for the Connect page."""
        run = self.body(serializers.AgentRun)
        record_run(self.actor, self.agent, **run)
        return Response(run)
