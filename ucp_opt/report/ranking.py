"""The ranking of the actions as one table, for a spreadsheet."""

from ucp_opt.base.results import Table
from ucp_opt.regret_model import RegretModel, search_of


def ranking_table(model: RegretModel, top: int | None) -> Table:
    """A row for each action, with its max regret and its levels. Tied actions share a rank."""
    ranking, search = model.max_regrets(top), search_of(model)
    rows: list[list[object]] = []
    rank, last = 0, -1.0
    for place, (name, regret) in enumerate(ranking.max_regret.items(), start=1):
        if not rank or regret > last + search.tie(last):
            rank, last = place, regret
        details = search.choices.option(search.choices.position(name)).overall()
        levels = (
            d.words if len(d.possibilities) > 1 else d.possibilities[0].level for d in details
        )
        adversary = ranking.adversaries[name]
        rows.append([rank, name, float(f"{regret:.12g}"), adversary * (adversary != name), *levels])
    attributes = (detail.attribute for detail in details)  # a set also has its `count()`
    return Table(("rank", "action", "max regret", "adversary", *attributes), rows)
