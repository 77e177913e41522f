"""The fields of each kind of table, and the words that planners use for them.

Words are in lower case, without accents or spaces, and the surest come first. They cover English,
German, French, Spanish, Italian, Portuguese, Dutch and Polish. A field of the scenario brings its
own words, from its declaration.
"""

from typing import NamedTuple

from ..scenario import Owner, columns
from ..scenario.header_words import CUSTOMERS, DEMAND, NODE
from .options import TableRole


class Field(NamedTuple):
    """`label` is also the column's header in an exported workbook."""

    label: str
    words: str = ""


_QUANTITY = (
    "quantity qty units volume menge anzahl stuck quantite qte cantidad unidades quantita "
    "quantidade aantal ilosc"
)
_MONTH = "month monat mois mes mese maand miesiac"


def _declared(owner: Owner) -> dict[str, Field]:
    return {path: Field(term.header, term.about.words) for path, term in columns(owner).items()}


# Beside the scenario's own fields, a table may give what they are worked out from.
EDGE_FIELDS = _declared("edge") | {
    "on_time": Field(
        "Share on time",
        "ontime ontimerate ontimeshare ontimeperformance otd otif punctuality termintreue "
        "liefertreue punktlichkeit ponctualite puntualidad puntualita pontualidade terminowosc",
    ),
    "late_by": Field(
        "Late by", "dayslate weekslate lateness delaywhenlate verspatung retard retraso ritardo"
    ),
    "lead_time_sd": Field(
        "Lead time sd",
        "leadtimestd leadtimestdev leadtimestddev leadtimestandarddeviation leadtimesigma ltsd "
        "ltstd ltstdev ltstddev sdleadtime stdevleadtime stddevleadtime sigmaleadtime "
        "standarddeviationofleadtime standardabweichunglieferzeit ecarttypedelai",
    ),
    "volume": Field(
        "Volume",
        f"{_QUANTITY} flow weight amount throughput shipments shipped pallets tons tonnes volumen "
        "flux flujo wolumen",
    ),
}
NODE_FIELDS = _declared("node") | {
    "demand.poisson_mean": Field("Poisson mean demand", "poissonmean poissondemand poisson lambda"),
}

DEMAND_FIELDS = {
    "time": Field(
        "Date or period",
        "date datum fecha data timestamp datetime ds period periode periodo okres day tag jour dia "
        "giorno dag dzien week wk isoweek calendarweek yearweek weekstart weekending weekstarting "
        "weekcommencing weekof woche kw kalenderwoche semaine semana settimana tydzien yearmonth "
        f"{_MONTH} quarter time t k",
    ),
    "month": Field("Month", _MONTH),
    "year": Field("Year", "jahr annee ano anno jaar rok"),
    "node": Field(
        "Node", f"{NODE} {CUSTOMERS} destination shipto id uniqueid name sku product item artikel"
    ),
    "quantity": Field(
        "Quantity",
        f"demand {_QUANTITY} {DEMAND} unitssold orders ordered consumption value amount y",
    ),
    "series": Field("Demand of the node or date in its header"),
}

SETTING_FIELDS = {
    "setting": Field("Setting", "parameter"),
    "value": Field("Value"),
    "meaning": Field("Meaning"),
}

FIELDS: dict[TableRole, dict[str, Field]] = {
    "edges": EDGE_FIELDS,
    "nodes": NODE_FIELDS,
    "demand": DEMAND_FIELDS,
    "settings": SETTING_FIELDS,
    "ignore": {},
}

# Words in the name of a sheet or a file that tell what it holds.
TITLES: dict[TableRole, str] = {
    "settings": "settings",
    "edges": "edges edge lanes links arcs routes connections kanten verbindungen liaisons rutas "
    "polaczenia krawedzie",
    "nodes": "nodes locations sites facilities knoten standorte noeuds nodos wezly lokalizacje",
    "demand": f"{DEMAND} history orders historie historique historial historia",
}

TIME_UNITS = {
    "hour": "h hr hrs hour hours stunden heures horas godziny godz",
    "day": "d day days daily tag tage tagen jour jours j dia dias giorno giorni dag dagen dni "
    "dzien dniach",
    "week": "w wk wks week weeks weekly woche wochen kw cw kalenderwoche isoweek yearweek semaine "
    "semaines semana semanas settimana settimane weken tydzien tygodnie tygodni tygodniach tyg",
    "month": f"{_MONTH} months monthly mo yearmonth monate monaten meses mesi miesiace miesiecy",
    "year": "year years yr yearly annual annum jahr jahre annee annuel ano anual jaar rok",
}
OTHER_UNITS = (
    "unit units pcs pc pieces ea each stk stuck szt uds kg t cases pallets period periods percent "
    "pct eur usd gbp pln chf per text name id number yyyy mm dd"
)

# Words that only qualify a header: "Supplier ID", "Avg. lead time in days", "Order date".
FILLERS = (
    "id name code no nr nbr num number key node location site facility loc stage of the in en w "
    "per period periods unit units avg average mean total std planned standard order "
    "orders supply sourcing sales sold invoice posting transaction delivery shipping "
    "replenishment transport transit calendar business working percent percentage pct eur usd "
    "gbp pln chf pcs stk szt"
)

# Words that tell a column's field whatever stands around them, unless that is a spread.
TELLING = "leadtime lieferzeit delai fraction share split holdingcost shortagecost initialstock"
SPREADS = "sd stdev stddev dev deviation var variance variability cv sigma"

TOTALS = (
    "total totals grandtotal subtotal sum average mean summe gesamt gesamtsumme gesamtergebnis "
    "ergebnis insgesamt totalgeneral somme suma totale totaal razem ogolem sumakoncowa"
)
SOURCE_KINDS = "source quelle fuente zrodlo"
MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari styczen stycznia",
    "february februar fevrier febrero febbraio fevereiro februari luty lutego",
    "march marz maerz mrz mars marzo marco maart mrt marzec marca",
    "april avril abril aprile kwiecien kwietnia",
    "may mai mayo maggio maio mei maj maja",
    "june juni juin junio giugno junho czerwiec czerwca",
    "july juli juillet julio luglio julho lipiec lipca",
    "august aout agosto augustus sierpien sierpnia",
    "september septembre septiembre settembre setembro wrzesien wrzesnia",
    "october oktober octobre octubre ottobre outubro pazdziernik pazdziernika",
    "november novembre noviembre novembro listopad listopada",
    "december dezember decembre diciembre dicembre dezembro grudzien grudnia",
)
