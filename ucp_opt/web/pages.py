"""The templates, and the content security policy that admits their style and script alone."""

import base64
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup

from ucp_opt.base.formatting import amount, chance_in_words, counted, figure
from ucp_opt.base.names import listing, printable
from ucp_opt.elicitation.group_results import changes_in_words, plan_in_words, roughly

_STYLE, _SCRIPT = (
    (files("ucp_opt.web") / "templates" / name).read_text(encoding="utf-8")
    for name in ("page.css", "page.js")
)


def _source(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


POLICY = (
    f"default-src 'none'; style-src {_source(_STYLE)}; script-src {_source(_SCRIPT)}; "
    "img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def _plain(value: Any) -> Any:
    """Control codes in a name are spelled out, or they could reorder the sentence around it."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return printable(value.replace("\n", " "))
    return value


def _heading(name: str) -> str:
    """`monthly_rent` as `Monthly rent`. A name with capitals of its own, like `pH`, keeps them."""
    words = name.replace("_", " ").strip() or name
    return words[0].upper() + words[1:] if words.partition(" ")[0].islower() else words


_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.PackageLoader("ucp_opt.web"),
    autoescape=True,
    finalize=_plain,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_ENVIRONMENT.filters.update(
    amount=amount,
    chance=chance_in_words,
    changes_from=changes_in_words,
    counted=counted,
    figure=figure,
    heading=_heading,
    listing=listing,
    rough=roughly,
    plan_in_words=plan_in_words,
)
_ENVIRONMENT.globals.update(style=Markup(_STYLE), script=Markup(_SCRIPT))


@dataclass(frozen=True)
class Page:
    """A template's name and what fills it."""

    template: str
    context: Mapping[str, Any]

    def html(self, title: str, home: str = "", respondent: str = "") -> str:
        """`home` is the path of the reader's link, from which their other pages hang."""
        frame = {"title": title, "home": home, "respondent": respondent, "notice": ""}
        return _ENVIRONMENT.get_template(f"{self.template}.html").render(frame, **self.context)


def message(headline: str, text: str, waiting: bool = False, cause: str = "") -> Page:
    """A page that is `waiting` loads itself again now and then."""
    context = {"headline": headline, "text": text, "waiting": waiting, "cause": cause}
    return Page("message", context)
