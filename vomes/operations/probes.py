from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin

PROBED = ("/healthz", "/metrics")


class AnyHostForProbesMiddleware(MiddlewareMixin):
    """Lets a load balancer or Prometheus ask for a node by its own name. Neither answer holds a link."""

    def process_request(self, request: HttpRequest) -> None:
        if request.path in PROBED:
            request.META["HTTP_HOST"] = "localhost"
