"""The routes of a course's application, and the fields of the forms that its pages offer."""

import re
from urllib.parse import urljoin, urlsplit

import lxml.html
from werkzeug.exceptions import HTTPException

EACH_ROUTE = 15
"""How many pages of one route are opened."""


def shape(rule):
    """A route without the names and limits of its variable parts."""
    return re.sub(r"<(?!any\()[^>]*>", "<part>", rule)


def routes(app):
    found = {}
    for rule in sorted(app.url_map.iter_rules(), key=str):
        found.setdefault(rule.rule, set()).update(rule.methods - {"HEAD", "OPTIONS"})
    return {rule: sorted(methods) for rule, methods in found.items()}


def _rule(app, path, method):
    try:
        return shape(app.url_map.bind("localhost").match(path, method, return_rule=True)[0].rule)
    except HTTPException:
        return None


def fields(app, visits):
    """Follow the links from each (client, page), and give the names of the fields that go to each route."""
    found = {}
    for client, *starts in visits:
        waiting, seen, opened = list(starts), set(), {}
        for url in waiting:
            rule = _rule(app, urlsplit(url).path, "GET")
            if url in seen or not rule or re.search(r"\.\w+$|/sign-in/|/files/", urlsplit(url).path):
                continue
            seen.add(url)
            opened[rule] = opened.get(rule, 0) + 1
            if opened[rule] > EACH_ROUTE:
                continue
            page = client.get(url, follow_redirects=True)
            assert page.status_code < 500, url
            if page.mimetype != "text/html":
                continue
            here, tree = page.request.path, lxml.html.fromstring(page.text)
            waiting += [urljoin(here, link).partition("#")[0] for link in tree.xpath("//a/@href")]
            for form in tree.forms:
                inside = form.xpath(".//*[@name][not(@form)]") + tree.xpath(
                    "//*[@form=$id]", id=form.get("id", "")
                )
                for field in inside:
                    action = urlsplit(urljoin(here, field.get("formaction") or form.get("action") or "")).path
                    if field.get("name") and (to := _rule(app, action, form.method)):
                        # An item's label or a row's number is no part of the field's name.
                        name = re.sub(
                            r"(?<=[-:])(Q?\d.*|[0-9a-f]{8,})$|^[0-9a-f]{8,}.*", "*", field.get("name")
                        )
                        found.setdefault(f"{form.method} {to}", set()).add(name)
    return {route: sorted(names) for route, names in sorted(found.items())}
