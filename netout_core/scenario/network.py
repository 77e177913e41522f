"""The format of nodes and edges."""

from typing import Annotated, Literal

from pydantic import Field, Tag

from . import limits
from .demand import Demand
from .header_words import CUSTOMERS, DEPOTS, NODE, SHOPS
from .today import CurrentRule, OpenOrder
from .values import (
    About,
    Amount,
    Chance,
    Duration,
    Interval,
    Keyword,
    Name,
    Number,
    Part,
    Period,
    Size,
    Wait,
    at_most,
    by_kind,
)


class Position(Part):
    x: Annotated[Number, About("Position x", words="x posx")]
    y: Annotated[Number, About("Position y", words="y posy")]


class Source(Part):
    id: Name
    kind: Annotated[Literal["source"], Keyword]
    position: Position | None = None


class StockNode(Part):
    """A field that is None takes a default that follows the network: see the `model` package."""

    id: Annotated[Name, About(
        "Node", always=True,
        words=f"node id {NODE} name nom nombre nome naam nazwa code {CUSTOMERS} plant",
    )]  # fmt: skip
    kind: Annotated[Literal["stock"], Keyword, About(
        "Kind", choices={"stock": "Stock node", "source": "Source"}, always=True,
        words="type role typ art rolle tipo rol rodzaj rola",
    )] = "stock"  # fmt: skip
    position: Position | None = None
    target: Annotated[Number | None, About(
        "Target", "xᵈ: the level to order up to. Left empty, it follows the bound (23).",
        unit="goods", section="stock", slider=(0, 200), empty="auto", always=True,
        words="targetstock targetlevel networkedtarget orderupto orderuptolevel basestock "
        "basestocklevel zielbestand sollbestand stockcible stockobjetivo zapasdocelowy",
    )] = None  # fmt: skip
    local_target: Annotated[Number | None, About(
        "Local target", "The local policy's own target. Left empty, it is the same.",
        unit="goods", section="stock", slider=(0, 200), empty="same", always=True,
        words="targetlocal",
    )] = None  # fmt: skip
    initial_stock: Annotated[Number | None, About(
        "Initial stock",
        "x(0). Left empty, the node starts at its target. A running start ignores it.",
        unit="goods", section="stock", empty="target", always=True,
        words="initialinventory openingstock openinginventory startingstock startinginventory "
        "startstock initial stock inventory onhand stockonhand onhandinventory currentstock "
        "anfangsbestand bestand lagerbestand stockinitial stockinicial inventarioinicial "
        "inventario existencias giacenza estoque voorraad zapaspoczatkowy stanpoczatkowy zapas",
    )] = None  # fmt: skip
    processing_time: Annotated[Wait | None, About(
        "Processing time",
        "T: periods until an order placed here falls due. It is part of the lead time.",
        unit="periods", section="stock", empty="auto", always=True,
        words="processing handlingtime bearbeitungszeit tempsdetraitement tiempodeproceso "
        "czasobslugi",
    )] = None  # fmt: skip
    holding_cost: Annotated[Amount, About(
        "Holding cost", "Per unit on hand, per period.",
        unit="money", section="stock", always=True, rate=1,
        words="holdingcosts holding carryingcost storagecost lagerkosten lagerhaltungskosten "
        "coutdestockage coutdepossession costedealmacenamiento costodealmacenamiento "
        "kosztutrzymania kosztmagazynowania",
    )] = 1  # fmt: skip
    shortage_cost: Annotated[Amount, About(
        "Shortage cost", "Per unit of backlog per period, or per unit lost.",
        unit="money", section="stock", always=True, rate=1,
        words="shortagecosts stockoutcost backordercost backlogcost penaltycost penalty "
        "fehlmengenkosten coutderupture costederotura costodefaltante kosztbraku",
    )] = 10  # fmt: skip
    review_period: Annotated[Interval, About(
        "Orders every", "R: the periods from one order day to the next.",
        unit="periods", section="ordering", sweep=(1, 7), since=2, header="Review period",
        words="ordersevery orderevery reviewinterval reviewcycle ordercycle orderinterval "
        "replenishmentcycle bestellrhythmus bestellzyklus bestellintervall periodederevision "
        "periododerevision periododirevisione periododerevisao bestelinterval cyklzamowien",
    )] = 1  # fmt: skip
    review_start: Annotated[Wait, About(
        "First order day", "The period of the first order. It lies within the first cycle.",
        unit="moment", section="ordering", since=2, header="Review start",
        words="firstorderday firstorderperiod firstreview reviewoffset",
    )] = 0  # fmt: skip
    min_order: Annotated[Amount, About(
        "Minimum order", "S − s: the node waits until it needs at least this much (min-max).",
        unit="goods", section="ordering", sweep=(0, 100), since=2,
        words="minorder moq minimumorderquantity minorderquantity minorderqty minimumorderqty "
        "mindestbestellmenge mindestmenge commandeminimum minimumdecommande pedidominimo "
        "ordineminimo minimalebestelhoeveelheid minimalnezamowienie",
    )] = 0  # fmt: skip
    local_min_order: Annotated[Amount | None, About(
        "Local minimum", "The local policy's own minimum order. Left empty, it is the same.",
        unit="goods", section="ordering", empty="same", since=2, header="Local minimum order",
        words="localminimum localminorder localmoq",
    )] = None  # fmt: skip
    order_multiple: Annotated[Size | None, About(
        "Pack size", "Q: orders are rounded up to whole packs.",
        unit="goods", section="ordering", sweep=(1, 51), since=2,
        words="ordermultiple casepack casesize packquantity packqty unitspercase lotsize "
        "batchsize roundingvalue losgrosse verpackungseinheit vpe gebindegrosse colisage "
        "tailledelot multiplo tamanodelote multiplodepedido verpakkingseenheid wielkoscpartii",
    )] = None  # fmt: skip
    order_cost: Annotated[Amount, About(
        "Cost per order", "K: charged for each order, whatever its size.",
        unit="money", section="ordering", sweep=(0, 100), since=2,
        words="ordercost orderingcost orderingcosts fixedordercost setupcost bestellkosten "
        "coutdecommande coutdepassation costedepedido costodepedido costodiordinazione "
        "custodepedido bestelkosten kosztzamowienia",
    )] = 0  # fmt: skip
    orders: Annotated[tuple[Amount, ...], at_most(limits.PERIODS), About(
        "Recorded orders",
        "What the node orders in periods 0, 1, and so on, under either policy. The policy takes "
        "over where the list ends.",
        unit="goods", section="ordering", since=2,
    )] = ()  # fmt: skip
    demand: Demand | None = None
    stock_now: Annotated[Number | None, About(
        "Stock now",
        "On the shelf after the history's last period, less what customers wait for. It changes "
        "no run. A site without a count gets no order.",
        unit="goods", section="today", empty="not counted", since=3,
    )] = None  # fmt: skip
    open_orders: Annotated[tuple[OpenOrder, ...], at_most(limits.OPEN_ORDERS), About(
        "Open orders", "What the node has ordered and not yet received. It changes no run.",
        section="today", since=3,
    )] = ()  # fmt: skip
    current_rule: CurrentRule | None = None
    value: Annotated[Amount | None, About(
        "Value of a unit", "What one unit in stock is worth. It changes no run.",
        unit="money", section="value", since=3, header="Unit value",
    )] = None  # fmt: skip


Node = Annotated[
    Annotated[StockNode, Tag("stock")] | Annotated[Source, Tag("source")], by_kind("stock")
]


class Outage(Part):
    start: Annotated[
        Period, About("From period", unit="moment", section="outages", slider=(0, 100, 1))
    ]
    periods: Annotated[Duration, About(
        "Outage lasts", "Periods in which nothing is shipped.",
        unit="periods", section="outages", slider=(1, 30, 1),
    )]  # fmt: skip


class Edge(Part):
    """Goods flow from `supplier` to `buyer`, which files call `from` and `to`."""

    supplier: Annotated[Name, About(
        "From", always=True,
        words="from fromnode fromid origin supplier source src shipfrom supplying suppliedby "
        "sender shipper upstream predecessor parent vendor seller orig von quelle lieferant "
        "absender ursprung de origine fournisseur depart expediteur desde origen proveedor da "
        "fornitore origem fornecedor van leverancier od z skad dostawca zrodlo nadawca start "
        f"plant factory werk {DEPOTS}",
    )] = Field(alias="from")  # fmt: skip
    buyer: Annotated[Name, About(
        "To", always=True,
        words="to tonode toid destination dest dst shipto buyer receiver receiving recipient "
        f"target {CUSTOMERS} consignee downstream successor child sink nach ziel empfanger "
        "abnehmer an vers destinataire arrivee hasta hacia destino destinazione para naar "
        f"bestemming do dokad odbiorca cel a end {SHOPS} {DEPOTS}",
    )] = Field(alias="to")  # fmt: skip
    fraction: Annotated[Chance, About(
        "Fraction",
        "a: the share of the buyer's orders that goes to this supplier. The others rescale. At 0 "
        "the edge is idle, and serves as a backup.",
        unit="share", section="edge", slider=(0, 1, 0.01), sweep=(0, 1), always=True,
        words="fraction share split percent percentage pct proportion ratio allocation quota frac "
        "splitratio anteil quote prozent aufteilung part repartition pourcentage fraccion cuota "
        "porcentaje proporcion participacion reparto percentuale percentual aandeel udzial procent",
    )]  # fmt: skip
    lead_time: Annotated[Interval, About(
        "Lead time", "L: periods from order to delivery.",
        unit="periods", section="edge", slider=(1, 15, 1), sweep=(2, 12), always=True,
        words="leadtime leadtimes lead lt delay transittime transit traveltime deliverytime "
        "shippingtime transporttime lag lieferzeit vorlaufzeit laufzeit transportzeit "
        "wiederbeschaffungszeit lieferfrist durchlaufzeit delai delaidelivraison delailivraison "
        "delaidapprovisionnement plazo plazodeentrega plazoentrega tiempodeentrega tiempoentrega "
        "demora tempodiconsegna prazo prazodeentrega levertijd doorlooptijd czasdostawy "
        "czasrealizacji opoznienie duration dauer duree time czas days weeks tage wochen jours "
        "semaines dias semanas dni",
    )]  # fmt: skip
    capacity: Annotated[Amount | None, About(
        "Capacity", "The most units shipped per period. The rest stays owed.",
        unit="goods", section="limits", slider=(0, 60), empty="no limit", always=True, rate=1,
        words="capacity cap maxflow kapazitat kapazitaet capacite capacidad przepustowosc",
    )] = None  # fmt: skip
    outages: Annotated[
        tuple[Outage, ...], at_most(limits.SPANS), About("Outages", words="outage", always=True)
    ] = ()
    late: Annotated[tuple[Chance, ...], at_most(limits.LEAD_TIME), About(
        "Chances of being late",
        "That a shipment comes 1, 2, … periods after its lead time.",
        unit="share", since=2, words="latechances",
    )] = ()  # fmt: skip
    in_transit: Annotated[tuple[Amount, ...], at_most(limits.LEAD_TIME), About(
        "Goods in transit",
        "What arrives in periods 0, 1, and so on. A running start ignores it.",
        unit="goods", section="deliveries", since=2,
        words="intransit stockintransit intransitstock intransitquantity intransitqty "
        "transitbestand stockentransit entransit entransito",
    )] = ()  # fmt: skip
    unit_cost: Annotated[Amount, About(
        "Cost per unit", "What the buyer pays for each unit shipped here: price and transport.",
        unit="money", section="deliveries", sweep=(0, 10), since=2,
        words="unitcost unitprice priceperunit freightperunit transportcostperunit "
        "shippingcostperunit freightcostperunit unittransportcost unitshippingcost stuckkosten "
        "stuckpreis coutunitaire prixunitaire costeunitario costounitario preciounitario "
        "custounitario kostprijs kosztjednostkowy",
    )] = 0  # fmt: skip
