"""The fields of each kind of table, and the words that planners use for them.

Words are in lower case, without accents or spaces, and the surest come first. They cover English,
German, French, Spanish, Italian, Portuguese, Dutch and Polish.
"""

from typing import NamedTuple

from .options import TableRole


class Field(NamedTuple):
    """`label` is also the column's header in an exported workbook."""

    label: str
    words: str = ""


_DEPOTS = "warehouse dc depot distributioncenter distributioncentre lager entrepot almacen magazyn"
_SHOPS = (
    "store shop retailer outlet branch filiale magasin tienda sucursal negozio loja winkel sklep"
)
_CUSTOMERS = "customer client kunde cliente klant klient"
_NODE = (
    "node location site facility stage knoten standort noeud nodo ubicacion locatie wezel "
    f"lokalizacja {_SHOPS} {_DEPOTS}"
)
_QUANTITY = (
    "quantity qty units volume menge anzahl stuck quantite qte cantidad unidades quantita "
    "quantidade aantal ilosc"
)
_DEMAND = (
    "demand sales sold bedarf nachfrage absatz verkauf verbrauch demande ventes demanda ventas "
    "domanda vendite vendas vraag verkoop popyt sprzedaz"
)
_MONTH = "month monat mois mes mese maand miesiac"

EDGE_FIELDS = {
    "from": Field(
        "From",
        "from fromnode fromid origin supplier source src "
        "shipfrom supplying suppliedby sender shipper upstream "
        "predecessor parent vendor seller orig von quelle lieferant absender ursprung de origine "
        "fournisseur depart expediteur desde origen proveedor da fornitore origem fornecedor van "
        f"leverancier od z skad dostawca zrodlo nadawca start plant factory werk {_DEPOTS}",
    ),
    "to": Field(
        "To",
        f"to tonode toid destination dest dst shipto buyer "
        f"receiver receiving recipient target {_CUSTOMERS} "
        "consignee downstream successor child sink nach ziel empfanger abnehmer an vers "
        "destinataire arrivee hasta hacia destino destinazione para naar bestemming do dokad "
        f"odbiorca cel a end {_SHOPS} {_DEPOTS}",
    ),
    "fraction": Field(
        "Fraction",
        "fraction share split percent percentage pct proportion ratio allocation quota frac "
        "splitratio anteil quote prozent aufteilung part repartition pourcentage fraccion cuota "
        "porcentaje proporcion participacion reparto percentuale percentual aandeel udzial procent",
    ),
    "volume": Field(
        "Volume",
        f"{_QUANTITY} flow weight amount throughput shipments shipped pallets tons tonnes volumen "
        "flux flujo wolumen",
    ),
    "lead_time": Field(
        "Lead time",
        "leadtime leadtimes lead lt delay transittime transit traveltime deliverytime shippingtime "
        "transporttime lag lieferzeit vorlaufzeit laufzeit transportzeit wiederbeschaffungszeit "
        "lieferfrist durchlaufzeit delai delaidelivraison delailivraison delaidapprovisionnement "
        "plazo plazodeentrega plazoentrega tiempodeentrega tiempoentrega demora tempodiconsegna "
        "prazo prazodeentrega levertijd doorlooptijd czasdostawy czasrealizacji opoznienie "
        "duration dauer duree time czas days weeks tage wochen jours semaines dias semanas dni",
    ),
    "capacity": Field(
        "Capacity", "capacity cap maxflow kapazitat kapazitaet capacite capacidad przepustowosc"
    ),
    "outages": Field("Outages", "outage"),
}

NODE_FIELDS = {
    "id": Field("Node", f"node id {_NODE} name nom nombre nome naam nazwa code {_CUSTOMERS} plant"),
    "kind": Field("Kind", "type role typ art rolle tipo rol rodzaj rola"),
    "target": Field(
        "Target",
        "targetstock targetlevel networkedtarget orderupto orderuptolevel basestock basestocklevel "
        "zielbestand sollbestand stockcible stockobjetivo zapasdocelowy",
    ),
    "local_target": Field("Local target", "targetlocal"),
    "initial_stock": Field(
        "Initial stock",
        "initialinventory openingstock openinginventory startingstock startinginventory startstock "
        "initial stock inventory onhand stockonhand onhandinventory currentstock anfangsbestand "
        "bestand lagerbestand stockinitial stockinicial inventarioinicial inventario existencias "
        "giacenza estoque voorraad zapaspoczatkowy stanpoczatkowy zapas",
    ),
    "processing_time": Field(
        "Processing time",
        "processing handlingtime bearbeitungszeit tempsdetraitement tiempodeproceso czasobslugi",
    ),
    "holding_cost": Field(
        "Holding cost",
        "holdingcosts holding carryingcost storagecost lagerkosten lagerhaltungskosten "
        "coutdestockage coutdepossession costedealmacenamiento costodealmacenamiento "
        "kosztutrzymania kosztmagazynowania",
    ),
    "shortage_cost": Field(
        "Shortage cost",
        "shortagecosts stockoutcost backordercost backlogcost penaltycost penalty "
        "fehlmengenkosten coutderupture costederotura costodefaltante kosztbraku",
    ),
    "demand.kind": Field("Demand kind", "demandtype distribution demanddistribution verteilung"),
    "demand.mean": Field(
        "Mean demand",
        "demandmean averagedemand avgdemand demandaverage demandavg mean average avg mu "
        "mittlererbedarf mittlerenachfrage mittelwert demandemoyenne moyenne demandamedia media "
        f"sredniasprzedaz srednipopyt srednia demandrate {_DEMAND}",
    ),
    "demand.poisson_mean": Field("Poisson mean demand", "poissonmean poissondemand poisson lambda"),
    "demand.sd": Field(
        "Demand sd",
        "sddemand demandstd stddemand demandstdev stdevdemand demandstddev stddevdemand "
        "demandstandarddeviation standarddeviationofdemand standarddeviation sd std stdev stddev "
        "sigma standardabweichung ecarttype desviacion desviacionestandar desviaciontipica "
        "odchylenie odchyleniestandardowe",
    ),
    "demand.correlation": Field("Demand correlation", "correlation autocorrelation"),
    "demand.low": Field("Demand low", "low"),
    "demand.high": Field("Demand high", "high"),
    "demand.trend": Field("Demand trend", "trend"),
    "demand.season.period": Field("Season period", "seasonlength"),
    "demand.season.amplitude": Field("Season amplitude", "amplitude"),
    "demand.start": Field("Demand start"),
    "demand.max": Field("Demand max", "maxdemand dmax"),
    "demand.events": Field("Demand events", "events"),
    "position.x": Field("Position x", "x posx"),
    "position.y": Field("Position y", "y posy"),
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
        "Node", f"{_NODE} {_CUSTOMERS} destination shipto id uniqueid name sku product item artikel"
    ),
    "quantity": Field(
        "Quantity",
        f"demand {_QUANTITY} {_DEMAND} unitssold orders ordered consumption value amount y",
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
    "demand": f"{_DEMAND} history orders historie historique historial historia",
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
