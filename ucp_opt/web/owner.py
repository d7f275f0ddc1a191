"""The owner's page: how far each respondent has come, and what the group should choose."""

from collections.abc import Mapping
from dataclasses import dataclass

from ucp_opt.base.errors import UCPError
from ucp_opt.elicitation.groups import combine
from ucp_opt.regret_model import engine_of
from ucp_opt.web.pages import Page
from ucp_opt.web.sitting import Sitting, progress_of

_LEADERS = 5  # of the group's ranking; `ucp-opt group` has the rest


@dataclass(frozen=True)
class Person:
    """One respondent's line. `trouble` says why their answers cannot be read.

    `lapsed` says that some of those in their file no longer apply.
    """

    name: str
    link: str
    progress: float = 0.0
    finished: bool = False
    trouble: str = ""
    lapsed: bool = False


class Overview:
    """It has models of its own, read from the answers files, so it holds up no respondent."""

    def __init__(self, sittings: Mapping[str, Sitting]) -> None:
        self._theirs = sittings
        self._own = {name: sitting.twin() for name, sitting in sittings.items()}

    def page(self, links: Mapping[str, str], local: bool) -> Page:
        """`local` says that the links work only on this machine."""
        people, models = [], {}
        for name, sitting in self._own.items():
            try:
                interview = sitting.interview if sitting.file.path.exists() else None
            except UCPError as error:
                people.append(Person(name, links[name], trouble=str(error)))
                continue
            if interview is None:
                people.append(Person(name, links[name]))
                continue
            progress, finished = 0.0, self._theirs[name].finished(sitting)
            if any(saved.constrains for saved in interview.history):
                models[name], progress = interview.model, progress_of(interview)
            finished = progress == 1 if finished is None else finished
            lapsed = bool(engine_of(interview.model).notices)
            people.append(Person(name, links[name], max(progress, finished), finished, "", lapsed))
        context = {
            "people": people,
            "local": local,
            "group": combine(models, _LEADERS) if models else None,
            "normalized": any(model.problem.normalized for model in models.values()),
        }
        return Page("owner", context)
