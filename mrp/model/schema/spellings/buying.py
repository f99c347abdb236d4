"""Headers of the columns about suppliers, their terms, currencies and units."""

from mrp.model.schema.spellings import columns, item_columns, names

NAME = names("""
    supplier name, vendor name, company name, company, name 1, legal name, display name, nombre, nombre del
    proveedor, razón social, nome, razão social, nom, raison sociale, firma, lieferantenname, ragione
    sociale""")
ADDRESS = names("""
    postal address, supplier address, vendor address, primary address, complete address, address 1, address
    line 1, street, stras, dirección, domicilio, endereço, adresse, anschrift, straße, indirizzo""")
EMAIL = names("""
    email address, email id, contact email, supplier email, vendor email, mail, smtp_addr, correo, correo
    electrónico, courriel, adresse e-mail, e-mail-adresse""")
DELIVERY_DAYS = names("""
    delivery day, delivery weekdays, delivers on, days of delivery, días de entrega, días de reparto, dias de
    entrega, jours de livraison, liefertage, liefertag, giorni di consegna""")
MIN_ORDER_VALUE = names("""
    mov, minimum order amount, minimum purchase value, minimum purchase amount, minimum value, minimum spend,
    minbw, importe mínimo, importe mínimo de pedido, valor mínimo de pedido, valor mínimo, montant minimum,
    montant minimum de commande, mindestbestellwert, mindestauftragswert, importo minimo, importo minimo
    d'ordine""")
PAYMENT_DAYS = names("""
    payment terms days, payment term days, credit days, net days, days to pay, días de pago, días de crédito,
    dias de pagamento, jours de paiement, zahlungsziel, zahlungsziel tage, giorni di pagamento""")

# In a list of each item's suppliers, these need not say whose they are.
SOURCE = (*item_columns.SUPPLIER, *names("partner_id, supplying vendor, business entity, kreditor"))
PRIORITY = names("""
    rank, ranking, preference, supplier priority, supplier rank, vendor priority, vendor rank, sequence, prio,
    prioridad, secuencia, prioridade, priorité, priorität, rang, priorità""")
SHARE = names("""
    quota, split, supplier share, order share, volume share, sourcing share, allocation percent, sourcing
    percent, percent, cuota, reparto, participación, cota, quote-part, répartition, anteil, quote""")
VALID_FROM = (*columns.VALID_FROM, *names("date_start, starting date, contract start, vdatu, date de début"))
VALID_TO = (
    *columns.VALID_TO,
    *names("date_end, ending date, valid upto, contract end, price valid until, bdatu, prdat, date de fin"),
)
NET_PRICE = names("""
    net price, netpr, net order price, direct unit cost, supplier price, vendor price, price list rate,
    moving average price, verpr, precio neto, preço líquido, prix net, prix d'achat, nettopreis,
    einkaufspreis, prezzo netto""")
# On an order, a bare `Cost` may be that of the whole line.
AGREED_PRICE = tuple(
    name
    for name in (*NET_PRICE, *item_columns.UNIT_COST)
    if name not in names("cost, costo, coste, custo, kosten, coût")
)
OF_A_SUPPLIER = {
    "lead_time": names("delay, aplfz, average lead time"),
    "unit_cost": NET_PRICE,
    "min_lot": names("minbm, minimum purchase order quantity"),
}

RATE = names("""
    exchange rate, fx rate, fx, conversion rate, currency rate, ukurs, tipo de cambio, tasa de cambio, cambio,
    taxa de câmbio, taux, taux de change, kurs, wechselkurs, umrechnungskurs, tasso di cambio""")
CURRENCY = (*item_columns.CURRENCY, *names("from currency, fcurr, code, iso code"))
UNIT = (*item_columns.UOM, *names("alternative unit, alternative unit of measure, alt uom, aun, meinh, pack"))
FACTOR = names("""
    conversion factor, conversion, quantity per unit of measure, quantity per uom, base units, stock units,
    contains, factor de conversión, fator, fator de conversão, facteur, facteur de
    conversion, faktor, umrechnungsfaktor, fattore, fattore di conversione""")
