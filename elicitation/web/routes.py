from django.urls import URLPattern, URLResolver, include, path


def place(prefix: str, namespace: str, *routes: URLPattern) -> URLResolver:
    """Routes under a study. Their namespace ties them to a tab, and so to the methods that have it."""
    return path(prefix, include((list(routes), namespace)))
