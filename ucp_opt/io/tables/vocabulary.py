"""The words by which headers tell what a column is: English, and the commonest in a few others."""

import re

from ucp_opt.base.names import fold


def words(text: str) -> list[str]:
    """The words of a header, however it joins them: `Top speed`, `top_speed` or `topSpeed`."""
    return re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", text)))


def word_set(text: str) -> frozenset[str]:
    return frozenset(words(text))


LESS_IS_BETTER = word_set(
    """price prices cost costs fee fees rent tax taxes premium deductible expense expenses msrp
    capex opex apr upkeep fare tuition time delay delays latency lag wait waiting duration
    commute distance stops layovers weight mass thickness risk risks error errors defect defects
    failure failures fault faults complaints downtime outages noise vibration emission emissions
    pollution waste consumption debt loss losses crime unemployment mortality accidents age rank
    ranking pain nausea toxicity damage acceleration odometer effort complexity difficulty
    mae mape mse rmse ads lärm lautstärke lieferzeit fahrzeit wartezeit bruit délai plazo ruido
    distanza
    preis kosten miete gewicht dauer verbrauch entfernung prix coût loyer poids durée consommation
    precio coste costo alquiler peso consumo distancia prezzo preço custo prijs cena koszt pris
    цена стоимость вес harga biaya jarak fiyat 价格 価格"""
)
# These outrank the words above: a long battery time is good, though a long time is not.
LONG_IS_BETTER = word_set(
    """battery warranty guarantee endurance standby talk playback uptime lifetime lifespan life
    savings saving saved capacity"""
)
MORE_IS_BETTER = LONG_IS_BETTER | word_set(
    """rating score stars reviews quality comfort safety reliability durability performance speed
    power horsepower torque range memory ram storage ssd disk size area space rooms bedrooms seats
    resolution brightness camera screen display cores efficiency economy mpg gallon accuracy
    precision recall throughput bandwidth salary pay wage income revenue profit return yield bonus
    benefit benefits discount value npv earnings sales turnover resale grant scholarship funding
    prize cashback compensation equity payout allowance experience support service satisfaction
    availability coverage security flexibility usability strength grip looks style design vacation
    akku leistung speicher garantie qualität reichweite fläche bewertung autonomie puissance
    qualité vitesse surface batería calidad potencia velocidad memoria"""
)
TIMES = word_set(
    "time duration commute wait delay life battery runtime walk drive travel charge charging length"
)
NAMES = word_set(
    """name names model product item option options alternative alternatives candidate title choice
    action plan variant project supplier vendor provider company offer car laptop phone flat
    apartment house hotel city country school university drug treatment tool site device
    modell produkt bezeichnung nom modèle produit nombre modelo nome naam nama alternatif
    название модель 名称"""
)
MAKERS = word_set("make maker brand manufacturer company marke hersteller marque marca")
IDENTIFIERS = word_set(
    """id ids sku uuid guid isbn ean upc gtin asin vin mpn mls barcode code ref reference identifier
    serial zip postcode zipcode plz código codice kode kod référence referencia артикул"""
)
COUNTERS = word_set("no nr num number index idx row sno unnamed pos lp nº n° número numéro listing")
NUMBERED = NAMES | word_set(
    """serial s sl sr part order article catalog reference row phone lfd art artikel listing lot
    stock bid quote application account"""
)
NOTES = word_set(
    """url link website email note notes comment comments description remarks image photo
    address contact telephone tel pros cons bemerkung bemerkungen kommentar remarques notas"""
)
# The corner of a table whose first column lists the attributes.
CORNERS = word_set(
    """criteria criterion feature features spec specs specification specifications attribute
    attributes property parameter parameters metric factor factors aspect characteristic
    kriterium kriterien merkmal critère critères criterio criterios"""
)
_NUMBERED_CRITERION = re.compile(r"(c|k|g|crit|criterion|criteria)[ _]?\d+")


_COMPOUND_ENDS = ("preis", "kosten", "miete", "gewicht", "verbrauch", "gebühr", "prijs")


def is_burden(word: str) -> bool:
    """Whether less is better of what the word names. `Kaufpreis` counts by its end."""
    return word in LESS_IS_BETTER or word.endswith(_COMPOUND_ENDS)


def names_a_quality(text: str) -> bool:
    """Whether the text reads like the name of an attribute, and not like that of an action."""
    found = words(text)
    known = any(is_burden(word) or word in MORE_IS_BETTER for word in found)
    return known or bool(_NUMBERED_CRITERION.fullmatch(fold(text)))
