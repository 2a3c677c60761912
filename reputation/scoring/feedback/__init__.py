"""The trust service's scoring functions: what each service makes of everyone's feedback on a client."""
