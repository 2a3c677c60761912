"""Filling in a form as a browser does, from the page's own HTML."""

from html.parser import HTMLParser


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self.select, self.textarea = [], None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.forms.append({})
        elif tag == "input" and "name" in given and "form" not in given:
            if given.get("type") not in ("checkbox", "radio"):
                self.forms[-1][given["name"]] = given.get("value", "")
            elif "checked" in given:
                self.forms[-1].setdefault(given["name"], []).append(given.get("value", "on"))
        elif tag == "select":
            self.select = given["name"]
        elif tag == "option" and ("selected" in given or self.select not in self.forms[-1]):
            self.forms[-1][self.select] = given["value"]
        elif tag == "textarea":
            self.textarea = given["name"]
            self.forms[-1][self.textarea] = ""

    def handle_data(self, data):
        if self.textarea:
            self.forms[-1][self.textarea] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        self.textarea = None


def rendered_values(response, *, having):
    """Return what a browser would post, untouched, from the page's form that has this field."""
    controls = _Controls()
    controls.feed(response.text)
    return next(form for form in controls.forms if having in form)
