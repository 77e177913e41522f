"""Words that stand in the headers of several fields. The rest are with each field.

They cover English, German, French, Spanish, Italian, Portuguese, Dutch and Polish.
"""

DEPOTS = "warehouse dc depot distributioncenter distributioncentre lager entrepot almacen magazyn"
SHOPS = (
    "store shop retailer outlet branch filiale magasin tienda sucursal negozio loja winkel sklep"
)
CUSTOMERS = "customer client kunde cliente klant klient"
NODE = (
    "node location site facility stage knoten standort noeud nodo ubicacion locatie wezel "
    f"lokalizacja {SHOPS} {DEPOTS}"
)
DEMAND = (
    "demand sales sold bedarf nachfrage absatz verkauf verbrauch demande ventes demanda ventas "
    "domanda vendite vendas vraag verkoop popyt sprzedaz"
)
