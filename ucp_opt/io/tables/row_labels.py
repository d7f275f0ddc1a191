"""What a row's name says that it is, such as `Weights` or `Grand total`."""

import re
from collections.abc import Sequence

from ucp_opt.base.names import fold
from ucp_opt.io.tables.cells import SheetRow, cell_text
from ucp_opt.io.tables.vocabulary import word_set
from ucp_opt.io.tables.wording import cell_kind

# A label is of a kind if all its words are that kind's or filler.
_FILLER = word_set(
    """of the all per or in to my our column row value values criteria criterion attribute grand
    overall wert valeur valor"""
)
_KINDS = {
    "weights": word_set(
        """weight weights weighting weightings weightage importance priority priorities w wj factor
        relative normalized normalised gewicht gewichtung poids pondération peso pesos bobot вес
        wt wgt gewichte wichtigkeit priorität ponderación importancia waga wagi
        weging vikt 权重 重み"""
    ),
    "directions": word_set(
        """type types direction directions impact impacts goal objective objectives sense optimize
        optimization optimisation preference better minmax polarity sign cost benefit richtung
        jenis ziel sens objectif objetivo tipo typ"""
    ),
    "units": word_set(
        "unit units uom measure measurement einheit unité unidad unità unidade eenheid"
    ),
    "remark": word_set("note notes source sources comment comments description legend updated"),
    "total": word_set(
        """total totals subtotal sub sum σ summe gesamt insgesamt somme suma soma somma summa totale
        totaal razem celkem toplam jumlah итого всего 合计 合計"""
    ),
    "average": word_set(
        """average averages avg mean median mode ø durchschnitt mittelwert moyenne promedio среднее
        stdev stddev std sd dev deviation standard variance count media média gemiddelde średnia
        průměr medel snitt schnitt ortalama rata 平均 typical"""
    ),
    "extreme": word_set(
        """best worst optimum optimal min max minimum maximum highest lowest range spread case
        possible top cheapest bester bestwert schlechtester meilleur meilleure pire mejor peor
        melhor pior migliore peggiore mínimo máximo minimo massimo"""
    ),
    "reference": word_set(
        """ideal anti nadir positive negative solution point target threshold thresholds preference
        indifference veto function scale lower upper bound limit requirement requirements required
        q p v f s"""
    ),
}
# Alone, these are likelier the name of an action.
_TOO_COMMON = word_set(
    """standard sub dev priority factor solution point positive negative scale lower upper relative
    anti mode case possible function"""
)
# These tell the kind even beside other words, as in "Subtotal north" or "Class average".
_TELLING = {
    "total": word_set("total totals subtotal"),
    "average": word_set("average avg median"),
    "extreme": word_set("best worst"),
    "weights": word_set("weights weighting weightings weightage importance"),
    "reference": word_set("requirement requirements required threshold"),
}


def row_label(row: SheetRow, naming: Sequence[int]) -> str:
    """The row's name or, failing that, the words to the left of where its name would be."""
    name = " ".join(filter(None, (cell_text(row.cell(at)) for at in naming)))
    before = (cell for cell in row.cells[: max(naming, default=1)] if cell_kind(cell) == "word")
    return name or cell_text(next(before, ""))


def label_kind(label: str) -> str:
    """The kind of aside that would have this label, or "" if it reads like an action's name."""
    plain = re.sub(r"\([^()]*\)| \d ?(?:-|–|to) ?\d+$", "", label)
    found = word_set(plain) - _FILLER
    if found <= _TOO_COMMON or re.search(r"\d", plain):
        return "total" if fold(label) in ("overall", "all", "∑") else ""
    if found == {"min", "max"}:
        return "directions"
    kinds = [kind for kind, own in _KINDS.items() if found <= own]
    kinds += [kind for kind, own in _TELLING.items() if found & own and len(found) <= 3]
    return kinds[0] if kinds else ""
