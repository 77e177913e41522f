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
    """`label` is also the column's header in an exported workbook.

    `unit` is that of the field's declaration, or "flow" for goods per period.
    """

    label: str
    words: str = ""
    unit: str | None = None


_QUANTITY = (
    "quantity qty units volume menge anzahl stuck quantite qte cantidad unidades quantita "
    "quantidade aantal ilosc"
)
_MONTH = "month monat mois mes mese maand miesiac"
_PRODUCT = Field("Product")


def _declared(owner: Owner) -> dict[str, Field]:
    return {
        path: Field(
            term.header, about.words, "flow" if about.rate and about.unit == "goods" else about.unit
        )
        for path, term in columns(owner).items()
        for about in [term.about]
    }


def _also(field: Field, words: str) -> Field:
    return field._replace(words=f"{field.words} {words}")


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
    "time_unit": Field("Lead time unit", "timeunit ltunit unitoftime timeuom zeiteinheit"),
    "product": _PRODUCT,
    "matrix": Field("Edge with the node in its header"),
}
EDGE_FIELDS["lead_time"] = _also(EDGE_FIELDS["lead_time"], "planlieferzeit wbz tat")

BARE_STOCK = (
    "stock inventory bestand lagerbestand inventario existencias giacenza estoque voorraad zapas"
)
ON_HAND = (
    "endinventory endinginventory closinginventory endstock endingstock closingstock onhand qoh "
    "soh stockonhand onhandstock onhandinventory inventoryonhand instock unrestricted "
    "unrestricteduse unrestrictedstock freiverwendbar istbestand endbestand aktuellerbestand "
    "stockactuel stockphysique stockactual stan currentstock currentinventory currentquantity "
    "currentqty actualqty actualquantity physicalinventory"
)
_MORE_WORDS = {
    "initial_stock": ON_HAND,
    "min_order": "minimumlotsize minlotsize minimumbatch minimumpurchase mindestlosgrosse",
    "review_period": "replenishmentperiod replenishmentinterval orderperiod",
    "value": "itemvalue itemcost unitcost costperunit standardprice standardcost costprice "
    "lastcostprice lastcost purchaseprice movingaverageprice unitprice valuationrate netprice "
    "cost price standardpreis einkaufspreis einstandspreis stuckkosten preis prixdachat "
    "coutunitaire prixunitaire costeunitario costounitario preciounitario precio "
    "kostprijs inkoopprijs cena value",
    "current_rule.reorder_point": "reorderlevel rop orderpoint minstock minimumstock minquantity "
    "minqty minimumquantity meldebestand bestellpunkt pointdecommande stockmini stockminimum "
    "puntodepedido puntodereorden stockminimo puntodiriordino bestelpunt",
    "current_rule.up_to": "targetstocklevel maxstock maximumstock maxquantity maxqty "
    "maximumquantity hochstbestand maximalbestand stockmaxi stockmaximum stockmaximo",
    "current_rule.quantity": "reorderqty roq eoq fixedlotsize festelosgrosse cantidaddepedido "
    "quantitedecommande bestelhoeveelheid",
    "order_multiple": "rundungswert",
}
NODE_FIELDS = {
    name: _also(field, _MORE_WORDS.get(name, "")) for name, field in _declared("node").items()
} | {
    "demand.poisson_mean": Field("Poisson mean demand", "poissonmean poissondemand poisson lambda"),
    "lead_time": Field(
        "Lead time",
        "leadtime lt stagetime replenishmenttime deliverytime transittime lieferzeit "
        "planlieferzeit wiederbeschaffungszeit wbz delai plazodeentrega plazo tempodiconsegna "
        "prazodeentrega prazo levertijd czasdostawy tat",
        "periods",
    ),
    "time_unit": EDGE_FIELDS["time_unit"],
    "holding_rate": Field(
        "Yearly holding rate",
        "holdingrate carryingrate carryingcostrate lagerkostensatz lagerhaltungskostensatz "
        "tauxdepossession",
        "share",
    ),
    "supplier": Field("Supplier"),
    "product": _PRODUCT,
}
VENDORS = (
    "supplier vendor lieferant kreditor fournisseur proveedor fornitore fornecedor leverancier "
    "dostawca manufacturer hersteller"
)
_SUPPLIER = Field("Supplier", f"{VENDORS} from suppliedby shipfrom source origin")
_SITE = _also(NODE_FIELDS["id"], "werk destination shipto to")
_OPEN = (
    "onorder openorders openorder openpo openpos incoming inbound bestellbestand encommande "
    "enpedido inordine inbestelling"
)
_ON_THE_WAY = "intransit transitbestand unterwegs entransit entransito"
RECEIVED = (
    "received delivered receipted gr geliefert gelieferte recu recue livree recibido recibida "
    "entregada ricevuta consegnata recebida ontvangen geleverd dostarczona"
)
_ARRIVING = Field("Arriving when its header says", "", "goods")


def _of_nodes(names: str) -> dict[str, Field]:
    return {name: NODE_FIELDS[name] for name in names.split()}


_ITEM_FIELDS = _of_nodes(
    "product value holding_rate holding_cost min_order order_multiple order_cost review_period "
    "lead_time time_unit"
)
STOCK_FIELDS = {
    "id": _SITE,
    "stock_now": _also(
        NODE_FIELDS["stock_now"],
        f"{ON_HAND} {BARE_STOCK} available balance counted count {_QUANTITY} "
        f"{NODE_FIELDS['initial_stock'].words}",
    ),
    "at_site": Field("Stock at the site in its header", "", "goods"),
    "waiting": Field(
        "Customers wait for", "backorders backorder backordered backlog ruckstand", "goods"
    ),
    "time": Field(
        "Date of the count",
        "countdate stockdate inventorydate snapshotdate snapshot asof asofdate countedon stichtag "
        "date datum fecha data week weekending",
    ),
    "quantity": Field("On order", f"{_OPEN} ordered bestellt", "goods"),
    "in_transit": Field("In transit", _ON_THE_WAY, "goods"),
    "arriving": _ARRIVING,
    **{
        name: _also(NODE_FIELDS[name], words)
        for name, words in (
            ("current_rule.reorder_point", "min minimum minimo mini"),
            ("current_rule.up_to", f"{NODE_FIELDS['target'].words} max maximum maximo maxi target"),
            ("current_rule.quantity", "orderquantity orderqty bestellmenge"),
        )
    },
    **_ITEM_FIELDS,
    **_of_nodes("supplier"),
}
OPEN_ORDER_FIELDS = {
    "id": _SITE,
    "product": _PRODUCT,
    "supplier": _SUPPLIER,
    "quantity": Field(
        "Open quantity",
        f"open outstanding remaining pending qtydue quantitydue balance offen offenemenge "
        f"restmenge reliquat pendiente {_OPEN} {_ON_THE_WAY} {_QUANTITY} ordered bestellmenge",
        "goods",
    ),
    "received": Field("Received so far", RECEIVED, "goods"),
    "due": Field(
        "Due",
        "duedate duein eta arrival arrivaldate confirmeddate promiseddate scheduleddelivery "
        "scheduleddate expecteddate expecteddelivery expectedreceipt expectedarrival expected "
        "deliverydate receiptdate liefertermin lieferdatum datedelivraison fechadeentrega "
        "fechaentrega datadiconsegna leverdatum delivery date datum fecha data week period",
    ),
    "time": Field(
        "Ordered on",
        "orderdate podate documentdate created createdat createdon creationdate bestelldatum "
        "belegdatum datedecommande fechadepedido besteldatum",
    ),
    "arriving": _ARRIVING,
    "status": Field("Status", "state postatus linestatus statut estado stato"),
}
SUPPLIER_FIELDS = {
    "supplier": _SUPPLIER,
    "id": _SITE,
    "fraction": EDGE_FIELDS["fraction"],
    **_ITEM_FIELDS,
}

DEMAND_FIELDS = {
    "time": Field(
        "Date or period",
        "date datum fecha data timestamp datetime ds period periode periodo okres day tag jour dia "
        "giorno dag dzien week wk isoweek calendarweek yearweek weekstart weekending weekstarting "
        "weekcommencing weekof woche kw kalenderwoche semaine semana settimana tydzien yearmonth "
        f"{_MONTH} months monate meses mesi maanden miesiace quarter time t k",
    ),
    "month": Field("Month", f"{_MONTH} months monate meses mesi maanden miesiace"),
    "year": Field(
        "Year",
        (
            "jahr annee ano anno jaar rok years jahre annees anos anni jaren lata yr fiscalyear fy "
            "geschaftsjahr kalenderjahr"
        ),
    ),
    "node": Field("Node", f"{NODE} {CUSTOMERS} destination shipto id uniqueid name plant werk"),
    "product": _PRODUCT,
    "quantity": Field(
        "Quantity",
        f"demand {_QUANTITY} {DEMAND} unitssold orders ordered consumption absatzmenge "
        "verkaufsmenge bestellmenge auftragsmenge liefermenge fakturamenge stuckzahl qta qtd qtde "
        "cant value amount y",
    ),
    "returns": Field(
        "Returned quantity",
        "returns returned returnedqty returnqty returnquantity qtyreturned quantityreturned "
        "cancelledqty canceledqty cancelledquantity canceledquantity qtycancelled qtycanceled "
        "retouren retourenmenge retours devoluciones resi devolucoes zwroty",
    ),
    "status": Field("Status: cancelled or returned"),
    "in_stock": Field("Yes if in stock"),
    "out_of_stock": Field("Yes if out of stock"),
    "series": Field("Demand of what its header names"),
}

SETTING_FIELDS = {
    "setting": Field("Setting", "parameter"),
    "value": Field("Value"),
    "meaning": Field("Meaning"),
    "product": _PRODUCT,
}

FIELDS: dict[TableRole, dict[str, Field]] = {
    "edges": EDGE_FIELDS,
    "nodes": NODE_FIELDS,
    "demand": DEMAND_FIELDS,
    "stock": STOCK_FIELDS,
    "open_orders": OPEN_ORDER_FIELDS,
    "suppliers": SUPPLIER_FIELDS,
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
    "second": "sec secs seconds sekunden secondes segundos secondi seconden sekundy",
    "minute": "mins minute minutes minuten minutos minuti minuty minut",
    "hour": "h hr hrs hour hours stunde stunden heure heures hora horas ore uur uren "
    "godzina godziny godzin godz",
    "day": "d day days daily tag tage tagen jour jours j dia dias giorno giorni dag dagen dni "
    "dzien dniach",
    "working_day": "wd bd workday workdays weekdays workingdays businessdays arbeitstag "
    "arbeitstage arbeitstagen werktag werktage werktagen werkdag werkdagen",
    "week": "w wk wks week weeks weekly woche wochen kw cw kalenderwoche isoweek yearweek semaine "
    "semaines semana semanas settimana settimane weken tydzien tygodnie tygodni tygodniach tyg",
    "month": f"{_MONTH} months monthly mo yearmonth monate monaten meses mesi miesiace miesiecy",
    "year": "year years yr yearly annual annum jahr jahre annee annuel ano anual jaar rok",
}
UNIT_HEADERS = (
    "unit units uom unitofmeasure einheit mengeneinheit unite unidad unita unidade eenheid "
    "jednostka"
)
WORKING = (
    "working work business ouvre ouvres ouvrables habil habiles laborables laborales lavorativi "
    "uteis robocze roboczy roboczych"
)
PERIODS = "period periods periode perioden periodes periodo periodos periodi okres okresy okresow"
# These make a header a length of time, as "Week" and "Weekly" do not.
LENGTHS = (
    "hours hrs days workdays weeks wks months stunden tage tagen wochen monate jours semaines dias "
    "semanas meses giorni settimane dagen weken dni tygodnie"
)
PERCENT = "percent pct percentage prozent pourcentage porcentaje procent"
# Beside a length of time, these make it a lead time.
DELIVERING = (
    "deliver delivery transit transport transportation ship shipping travel arrive arrival receive "
    "replenish replenishment procurement turnaround lieferung livraison entrega consegna levering "
    "dostawy"
)
OTHER_UNITS = (
    "unit units pcs pc pieces ea each stk stuck szt uds kg t case cases box boxes cs ctn lb pallet "
    "pallets period periods percent pct eur usd gbp pln chf per text name id number yyyy mm dd min "
    "calendar"
)

# Words that only qualify a header: "Supplier ID", "Avg. lead time in days", "Order date".
FILLERS = (
    "id name code no nr nbr num number key node location site facility loc stage of the in en w "
    "per period periods unit units avg average mean total std planned standard order "
    "orders supply sourcing sales sold invoice posting transaction delivery shipping "
    "replenishment transport transit calendar business working percent percentage pct eur usd "
    "gbp pln chf pcs stk szt typical median expected mittel mittlere moyen medio promedio"
)

# In a table about sites, these only qualify a figure too: "Physical QOH", "PO open qty".
QUALIFIERS = "qty quantity units level current actual physical total po cover of supply"

# Words that tell a column's field whatever stands around them, unless that is a spread.
TELLING = "leadtime lieferzeit delai fraction share split holdingcost shortagecost initialstock"
LEAST = "min minimum minimal minimale minimo shortest fastest best"
MEANS = "mean avg average median typical mittel mittelwert moyen moyenne medio media"
MOST = "max maximum maximal maximale maximo massimo longest slowest worst"
# What else may follow "lead time" in a header without being its unit.
NO_UNITS = (
    "l est estimated estimate actual quoted nominal current contract contracted agreed normal "
    "default approx rounded optional required value to from for d de du livraison entrega "
    "approvisionnement supplier vendor inbound outbound road rail sea air truck ocean door new old "
    "kalendertage calendaires naturales"
)
SPREADS = "sd stdev stddev dev deviation var variance variability cv sigma"

TOTALS = (
    "total totals grandtotal subtotal sum average mean summe gesamt gesamtsumme gesamtergebnis "
    "ergebnis insgesamt totalgeneral somme suma totale totaal razem ogolem sumakoncowa "
    "zwischensumme teilergebnis soustotal totalecomplessivo totalgeral eindtotaal subtotaal "
    "overallresult"
)
# In the corner of a from-to matrix, or in its title.
SUPPLIERS = "from origin source supplier von quelle de origine desde origen da origem van od"
BUYERS = "to destination dest nach ziel vers hacia destino destinazione para naar do"
LEAD_TIMES = (
    "lead leadtime leadtimes lt transit time times days weeks hours lieferzeit lieferzeiten "
    "laufzeit laufzeiten delai delais plazo plazos prazo levertijd"
)
ENDING = "ending end ended we wochenende fin"
QUARTERS = "quarter quarters qtr quartal trimestre kwartaal kwartal"
ALL = "all alle tous todos tutti wszystkie"
ROW_LABELS = (
    "rowlabels zeilenbeschriftungen etiquettesdelignes etiquetasdefila etichettediriga "
    "rotulosdelinha rijlabels etykietywierszy"
)
ACTUALS = "actual actuals ist reel real"

PRODUCTS = (
    "sku material matnr article artikel articulo articolo artigo artykul product produkt produit "
    "producto prodotto produto materiale materiel materiaal towar towaru produktu artykulu "
    "materialu stockcode stockitem part teil sachnummer item indeks ean gtin upc asin barcode plu "
    "art prod"
)
# Words that stand beside one of those in a header. A code is preferred to a description.
PRODUCT_CODES = (
    "id code no nr nbr num number nummer numero n key ref reference referencia codigo cod codice "
    "kod numer indeks symbol de del du do di d our line lineitem variant"
)
PRODUCT_NAMES = (
    "name description desc descr text bezeichnung kurztext nom libelle designation nombre "
    "descripcion nome descrizione descricao naam omschrijving nazwa title"
)

# Headers of a column that splits a site's stock up.
LOTS = (
    "lot lots batch bin shelf rack slot pallet lpn serial expiry expiration bbd storage sloc zone "
    "charge lagerplatz lagerort mhd emplacement lote lotto partij partia"
)
# In a title or a header, these tell orders that are under way from sales.
UNDER_WAY = (
    "open outstanding remaining pending inbound incoming transit intransit onorder openorders "
    "offen offene restmenge reliquat pendiente pendientes ouvertes openstaande otwarte still noch"
)
PURCHASES = "po purchase purchases purchasing einkauf einkaufsbeleg achat achats compra compras"
AWAITED = "eta arrival expected"
DUE = (
    f"{AWAITED} due scheduled promised confirmed delivery liefertermin lieferdatum livraison "
    "entrega consegna leverdatum"
)
# Of several dates of an order line, this one is when the customer asked.
ORDERED = "created placed ordered order erstellt angelegt commande pedido"

# What the cells of a column may say of a line.
CLOSED = "closed received delivered complete completed erledigt geliefert recu recibido"
SHIPPED = "shipped dispatched despatched intransit transit versandt unterwegs expedie enviado"
CANCELLED = (
    "cancelled canceled cancel cancellation cancelation cxl void voided rejected deleted storniert "
    "storno stornierung abgesagt annule annulee annulation cancelado cancelada anulado anulada "
    "annullato annullata stornato geannuleerd anulowane anulowany anulowana anulowano"
)
CAME_BACK = (
    "returned refunded reversed retourniert retourne retournee devuelto devuelta devolvido "
    "restituito geretourneerd zwrocone zwrocony"
)
RETURNS = (
    "return returns refund reversal rma creditnote creditmemo retoure rucksendung ruckgabe "
    "gutschrift retour avoir devolucion abono notadecredito reso notadicredito devolucao estorno "
    "creditnota zwrot"
)
NEGATIONS = "not no non nicht kein keine sin sans nao niet nie partially partial partly teilweise"
YES = "yes y true t 1 x ja j oui si sim tak wahr vrai"
NO = "no n false f 0 nein non nao nee nie falsch faux"
# In a header, a title or a cell, with up to three words run together.
IN_STOCK = (
    "instock onshelf available availability auflager verfugbar verfugbarkeit lieferbar vorratig "
    "enstock disponible disponibilite disponibilidad disponibile disponibilita disponivel "
    "emestoque opvoorraad beschikbaar dostepny dostepnosc nastanie"
)
OUT_OF_STOCK = (
    "outofstock oos stockout stockouts stockedout soldout nostock notinstock notavailable "
    "unavailable ausverkauft nichtverfugbar nichtlieferbar nichtvorratig nichtauflager rupture "
    "epuise indisponible nondisponible agotado sinstock nodisponible roturadestock quiebre "
    "esaurito nondisponibile esgotado ruptura indisponivel uitverkocht nietopvoorraad "
    "nietbeschikbaar niedostepny braktowaru"
)
# Headers of a column whose cells are such words.
STOCK_STATES = "stock stockstatus stockstate inventorystatus lagerstatus status"
NOT_SALES = (
    "forecast fcst budget plan planned target prognose prevision pronostico previsione previsao "
    "prognoza purchase purchases receipt receipts transfer adjustment scrap quote quotation draft "
    "einkauf wareneingang umlagerung inventur angebot achat compra acquisto inkoop zakup revenue"
)
REMARKS = "reason note notes comment comments remark remarks grund bemerkung motif motivo uwagi"
STATUSES = (
    "status state type kind version scenario measure metric figure category transaction movement "
    "typ art belegart bewegungsart vorgang kennzahl statut etat tipo estado stato soort rodzaj"
)

# Headers of columns that rows may differ in, and still be demand for one thing.
DOCUMENTS = (
    "order invoice document doc line row index ticket receipt transaction delivery shipment po so "
    "position pos beleg belegnummer belegnr auftrag auftragsnummer auftragsnr rechnung "
    "rechnungsnummer rechnungsnr bestellung bestellnummer commande facture pedido factura ordine "
    "fattura ordernummer factuur zamowienie faktura invoiceno orderno orderid time hour"
)
ADDITIVE = (
    f"{CUSTOMERS} channel kanal canal canale kanaal segment payment shift till register cashier "
    "rep salesperson seller country city region state route carrier mode promo promotion"
)
MEASURES = (
    "price cost value amount revenue sales total net gross tax vat discount margin profit weight "
    "qty quantity stock inventory preis wert umsatz betrag prix montant precio importe prezzo "
    "importo preco valor prijs bedrag cena wartosc"
)
CURRENCIES = "eur usd gbp pln chf"
MONEY = "value amount"
MAY_BE_MONEY = f"{MONEY} sales verkauf ventes ventas vendite vendas verkoop sprzedaz"
REVENUE = "revenue turnover umsatz betrag montant importe fatturato omzet wartosc"
STOCK = "stock inventory onhand balance bestand lagerbestand voorraad zapas"
COUNTED = f"{STOCK} {BARE_STOCK} hand counted available cover"
# These make it another figure than the goods that can be sold now.
NOT_ON_HAND = (
    f"{LEAST} {MOST} mini maxi safety securite seguridad target reorder value cost price blocked "
    "reserved transit order out date code status type location id turns average"
)
THOUSANDS = "000 000s thousand thousands tsd tausend milliers"
# What may be said of an edge that carries nothing in ordinary times.
IN_USE = "active enabled valid aktiv actif activo attivo ativo actief aktywny"
UNUSED = (
    "inactive disabled obsolete blocked expired discontinued backup emergency inaktiv gesperrt "
    "inactif inactivo inattivo inativo inactief nieaktywny"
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
