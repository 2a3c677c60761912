"""Accounts and sign-in."""

AUTH_USER_MODEL = "members.Account"
AUTHENTICATION_BACKENDS = ["vomes.members.backends.AccountBackend"]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "committees:start"
PASSWORD_RESET_TIMEOUT = 24 * 3600

_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator", "OPTIONS": {"user_attributes": ["email"]}},
]

ACCOUNT_ADAPTER = "vomes.members.adapter.AccountAdapter"
ACCOUNT_FORMS = {
    "login": "vomes.members.sign_in_forms.SignInForm",
    "reset_password": "vomes.members.sign_in_forms.ForgottenPasswordForm",
}
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_USER_DISPLAY = "vomes.members.adapter.display_name"
# A role can be given to an email before its owner has appeared, so an unconfirmed account is never signed in.
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_NOTIFICATIONS = True
ACCOUNT_LOGIN_ON_PASSWORD_RESET = True
ACCOUNT_RATE_LIMITS = {
    "reset_password": "20/m/ip,5/h/key",
    # Ours. A class that applies together from one campus address has to fit.
    "form_by_address": "60/10m/ip",
    "form_by_key": "10/h/key",
    "mail_by_recipient": "5/h/key",
}
