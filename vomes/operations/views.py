from django.db import Error as DatabaseError
from django.db.models import Q
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from prometheus_client.exposition import generate_latest

from vomes.api.models import Scope
from vomes.api.tokens import Unauthenticated, authorize, bearer_secret
from vomes.errors import Forbidden
from vomes.operations.health import CHECKS, WELL, examine
from vomes.operations.metrics import Metrics
from vomes.operations.models import Task
from vomes.operations.retrying import retry_task
from vomes.web.access import PageRequest, operator_only, public
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

TASKS = Listing(
    search=["name", "error"],
    filters=[Filter("state", "State", {state.value: (state.label, Q(state=state)) for state in Task.State})],
    order="-due_at",
)


@public
@require_safe
@never_cache
def healthz(request: PageRequest) -> HttpResponse:
    """Report each part's health. A load balancer asks for `?only=database`, which is all that pages need."""
    parts = request.GET.getlist("only") or list(CHECKS)
    if not set(parts) <= set(CHECKS):
        return JsonResponse({"message": f"`only` must be one of: {', '.join(CHECKS)}."}, status=400)
    findings = examine(dict.fromkeys(parts))
    is_well = set(findings.values()) == {WELL}
    response = JsonResponse({"status": WELL if is_well else "unwell", "checks": findings})
    response.status_code = 200 if is_well else 503
    return response


@public
@require_safe
@never_cache
def metrics(request: PageRequest) -> HttpResponse:
    try:
        authorize(bearer_secret(request), Scope.METRICS)
    except Unauthenticated as refusal:
        return HttpResponse(str(refusal), "text/plain", 401, headers={"WWW-Authenticate": "Bearer"})
    except Forbidden as refusal:
        return HttpResponse(str(refusal), "text/plain", 403)
    except DatabaseError:
        return HttpResponse("The database cannot be reached.", "text/plain", 503)
    return HttpResponse(generate_latest(Metrics()), "text/plain; version=0.0.4; charset=utf-8")


@operator_only
def tasks(request: PageRequest) -> HttpResponse:
    health = {part.replace("_", " "): finding for part, finding in examine(CHECKS).items()}
    listing = TASKS.page(request, Task.objects.all())
    return render(request, "operations/tasks.html", {"health": health, "listing": listing})


@operator_only
@require_POST
def retry(request: PageRequest, task_id: int) -> HttpResponse:
    retry_task(request.actor, get_object_or_404(Task, pk=task_id))
    return back(request, "The task will run again.")
