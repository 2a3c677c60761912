"""The REST API and its schema."""

from vomes.settings.environment import whole_number

VOMES_API_REQUESTS_A_MINUTE = whole_number("VOMES_API_REQUESTS_A_MINUTE", 12_000, least=1)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["vomes.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["vomes.api.authentication.HasScope"],
    "DEFAULT_THROTTLE_CLASSES": ["vomes.api.throttling.TokenThrottle"],
    "DEFAULT_PARSER_CLASSES": ["vomes.api.parsing.BoundedJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "vomes.api.paging.Paging",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "vomes.api.schema.ApiSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "vomes.api.errors.answer_error",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "VOMES API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Members, reputations and the decisions of virtual organizations. "
        "Every route needs a bearer token with the scope that it names."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    # Choices stay beside their fields: many things have a `status`, and each means something else.
    "POSTPROCESSING_HOOKS": [],
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "docExpansion": "none", "validatorUrl": None},
}
