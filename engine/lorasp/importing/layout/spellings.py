"""The words of headers in English, Dutch, German and French, and the codes of logistics databases."""

from __future__ import annotations

import re

from lorasp.files import units
from lorasp.importing.roles import VAGUE


def words(text: str) -> frozenset[str]:
    return frozenset(units.words_of(text))


_LCN = "logistics support analysis control number"
# The spellings of each role besides those of its field, the best first. After the bar come the weak ones, which mean
# nothing among unknown words.
SPELLINGS = {
    "level": "level, lvl, lev, bom level, indenture, indenture level, indenture code, ind code, indent level, "
    "level no, explosion level, structure level, tree level, hierarchy level, niveau, nivo, stufe, ebene, "
    "auflösungsstufe, baustufe, strukturstufe, stuklijstniveau, lcn indenture code, lcn ic, lcnindxb, indcodhg, "
    f"{_LCN} indenture code | indent, ind, ic, depth, tier, lv, niv",
    "outline": "outline, outline number, outline no, wbs, wbs code, wbs no, pbs, pbs code, sbs, hierarchy, gliederung",
    "lcn": f"lcn, lsacn, lsa control no, logistics control number, lsaconxb, {_LCN}",
    "id": "item id, node id, child id, child, kind, enfant, position id | tag, tag no, identifier, key, uid",
    "parent": "parent part, parent part number, parent pn, parent item, assembly id, product assembly id, "
    "assembly part number, assembly pn, assembly no, assembly number, assy pn, assy no, next assembly, used on, "
    "next higher assy, part of, belongs to, ouder, bovenliggend, vater, oberteil, übergeordnet, père, composé | "
    "assembly, assy, baugruppe, samenstelling, ensemble",
    "part_number": "part nr, part num, part #, part code, part id, item code, child part, child part number, child pn, "
    "child item, component part number, component number, component no, component pn, material number, material no, "
    "article number, article no, artikelnr, artikelcode, onderdeelnummer, teilenr, sachnummer, sachnr, "
    "materialnummer, materialnr, material code, code article, référence article, numéro de pièce, n° de pièce, "
    "n° article, sku, ipn, product number, product code, internal part number, internal reference, part ref, "
    "part reference, spare part number, spare part no, refnumha, reference number, matnr, idnrk, bestellnummer | "
    "stock number, stock code, nsn, mpn, mfr part number, manufacturer part number, manufacturer pn, "
    "manufacturer part no, mfg part number, mfr pn, mfg pn, mfr part no, mfr part #, mfg part #, oem part number, "
    "oem part no, oem pn, supplier part number, vendor part number, catalog number, catalogue number, order code",
    "name": "desc, descr, component name, component description, material description, object description, "
    "child name, child description, product name, beschrijving, benaming, beschreibung, libellé, objektkurztext, "
    "materialkurztext, kurztext, artikelbezeichnung, artikelomschrijving, equipment name, itnameha, lcnamexb, maktx, "
    f"lcn nomenclature, {_LCN} nomenclature | title, label, short text",
    "quantity": "quantity per, qty per parent, quantity per parent, qty per assembly, quantity per assembly, "
    "qty per assy, qty per nha, per assembly qty, unit qty, qty per unit, quantity per unit, bom qty, "
    "component quantity, qty each, qnty, qté, stückzahl, hoeveelheid, komponentenmenge, einsatzmenge, qty required, "
    "qty req, no off, number fitted, no fitted, number installed, qtyasyhg, anz, number per assembly, "
    "no per assembly | quant, stück, stk, pcs, units",
    "total_quantity": "total qty, total quantity, qty total, quantity total, extended qty, extended quantity, ext qty, "
    "qpei, qtypeihg, system qty, totaal aantal, gesamtmenge, quantité totale, qté totale, "
    + ", ".join(
        f"{quantity} per {whole}"
        for quantity in ("qty", "quantity", "number", "no", "aantal")
        for whole in ("system", "sys", "systeem", "end item", "aircraft", "vehicle", "train", "ship", "machine")
    ),
    "base_quantity": "base qty, bom base quantity, basismenge, bezugsmenge, basishoeveelheid, basisaantal, "
    "quantité de base, output quantity, output qty, batch quantity, batch qty, batch size, bmeng",
    "unit_of_measure": "um, uom, u/m, unit of measure, unit measure code, unit of issue, base unit, base uom, "
    "base unit of measure, component unit, eenheid, einheit, mengeneinheit, me, unité, unitmsha | unit",
    "price_per": "price unit, pricing unit, price per, price qty, price quantity, price basis, cost per, preiseinheit, "
    "preis pro, preis je, prijseenheid, prijs per, per qty, per quantity, unité de prix, peinh",
    "mtbf_hours": "mean time between failures, mean time between failure, mdbf, mkbf, mcbf, "
    "mean distance between failures | mttf, mtbur, mtbr",
    "failure_rate": "hazard rate, fail rate, failure rates, lambda, λ, storingsfrequentie, faalfrequentie, faalkans, "
    "ausfallrate, fehlerrate, taux de défaillance, taux de panne, fit rate, fpmh, λp, afr | fit, fits, "
    "failures, fr, removal rate",
    "price": "price each, price per unit, cost per unit, unit cost price, spare price, spare cost, cost spare, "
    "purchase price, item price, part price, part cost, cost price, stukprijs, eenheidsprijs, prijs per stuk, "
    "stuksprijs, inkoopprijs, einzelpreis, stückpreis, einkaufspreis, ek preis, standardpreis, nettopreis, "
    "listenpreis, coût unitaire, prix d'achat, pu ht, unit of issue price, uipricehd | pu, standard cost, std cost, "
    "list price, item cost, kostprijs, cost, kosten, coût, valuation rate, unit rate, unit value, replacement value",
    "repair_cost": "cost of repair, cost per repair, repair price, cost repair, coût réparation",
    "repair_days": "turnaround time, turn around time, repair tat, repair turnaround, repair turnaround time, "
    "repair lead time, repair cycle time, rtat, reparatieduur, reparaturdauer, temps de réparation, "
    "durée de réparation, délai réparation",
    "vendor_repair_cost": "oem repair cost, oem repair price, supplier repair cost, supplier repair price, "
    "vendor repair price",
    "vendor_repair_days": "oem tat, oem repair time, supplier tat, supplier repair time, vendor turnaround, "
    "tat vendor, tat oem",
    "purchase_days": "purchase lead time, purchasing lead time, production lead time, lead time spare, plt, "
    "delivery time, procurement time, replenishment time, wiederbeschaffungszeit, wbz, beschaffungszeit, "
    "planlieferzeit, leveringstijd, délai d'approvisionnement, prdldtha | lt, délai",
    "scrap_rate": "condemnation, ber rate, afkeurpercentage, ausschussquote, taux de rebut | scrap, ber, afkeur",
    "replace_hours": "mttr, mean time to repair, mean time to replace, replace time, time to replace, swap time, "
    "remove and replace time, r&r time, wisseltijd, vervangtijd, austauschzeit, tauschzeit, temps de remplacement",
    "required": "units required to operate, required to operate, minimum operating, k of n, k out of n | redundancy, "
    "redundanz, redundantie, redondance, voting",
    "duty": "duty cycle, duty factor, duty ratio, utilisation factor, utilization factor, usage factor, "
    "operating factor, operating ratio, "
    "einschaltdauer, inschakelduur, facteur de marche, taux d'utilisation",
    "no_fault_found": "nff, nff rate, nff ratio, no fault found rate, no failure found, ntf, rtok, retest ok",
    "overhaul_interval_hours": "tbo, time between overhauls, time between overhaul, mtbo, revisie interval, "
    "überholungsintervall, revisionsintervall, intervalle de révision",
    "overhaul_days": "overhaul tat, overhaul turnaround",
    "owned": "stock on hand, on hand, in stock, qoh, spares owned, spares held, current stock, existing spares, "
    "available stock, unrestricted stock, closing stock, closing balance, stock level, stock balance, stock count, "
    "inventory level, lagerbestand, endbestand, op voorraad, en stock, auf lager | stock, soh, inventory, "
    "unrestricted, bestand, voorraad",
    "order_quantity": "order qty, min order qty, minimum order qty, min order quantity, minimum order, "
    "mindestbestellmenge, minimale bestelhoeveelheid, quantité minimum de commande",
    "variance_to_mean": "variance to mean, variance mean ratio, index of dispersion",
    "min_fill_rate": "minimum fill rate, min fill rate, target fill rate, fill rate target, required fill rate",
    "smr": "smr, sm&r, sm&r code, smrcodhg, source maintenance and recoverability code",
    "valid_from": "effective from, start date, effectivity start, geldig vanaf, gültig ab, date de début",
    "valid_to": "valid to, valid upto, valid till, valid through, valid thru, effective to, effective until, "
    "end date, effective end date, effectivity end, date to, obsolete date, disable date, geldig tot, "
    "einddatum, gültig bis, date de fin",
    "resource": "tester, test equipment, test bench, test station, support equipment, prüfmittel, prüfstand, "
    "testbank, testapparatuur, banc de test",
    "resource_hours": "bench time, tester time, time on tester, hours per repair, hours per test, prüfzeit",
    "resource_cost": "cost per year, annual cost, resource cost, tester cost",
    "hours_per_year": "available hours, hours available, annual hours | capacity",
    "max_utilisation": "max utilisation, max utilization, maximum utilization",
    VAGUE: "part, component, item, item number, item no, item nr, item #, material, article, artikel, onderdeel, teil, "
    "bauteil, komponente, composant, pièce, equipment, product, lru, référence, code | number, nummer, numéro, no, "
    "nr, n°, #, ref, pos, pos no, pos nr, position, positie, repère, find no, find number, line, index, "
    "sequence, seq, line no, line number, sl no, sr no, s no, count, amount, nombre, n",
}
# Spellings that bring their unit along. MIL-STD-1388-2B counts the production lead time in months.
OWN_UNITS = {
    **dict.fromkeys(("fit", "fits", "fitrate"), "fit"),
    **dict.fromkeys(("hoursperjob", "hoursperrepair", "hourspertest"), "hours"),
    **{"fpmh": "fpmh", "afr": "% per year", "prdldtha": "months", "mkbf": "km", "mcbf": "cycles"},
}
# With days or a longer unit these are times; with hours they would be labour.
NEEDING_DAYS = {
    "repair": "repair_days",
    "vendorrepair": "vendor_repair_days",
    "purchase": "purchase_days",
    "lead": "purchase_days",
    "delivery": "purchase_days",
}

K_OUT_OF_N = re.compile(r"(\d{1,4}) ?(?:oo|out of|of|aus|uit|sur) ?(\d{1,4})", re.IGNORECASE)  # Such as "2oo3".

# Words beside a known spelling that leave its meaning as it is.
_ANYWHERE = "the of in de des du d l van der a item part component child unit each per piece value average avg mean "
_ESTIMATE = "standard std nominal typical typ estimated est expected planned specified actual current approx "
_RELIABILITY = "predicted calculated field observed demonstrated operational inherent assumed allocated guaranteed "
_MONEY = "net netto excl ex excluding without vat tax ht btw mwst moving gleitender last latest quoted "
_QUALIFIERS = {
    "quantity": "item part component child comp unit each of in per fitted installed used required req reqd needed "
    "bom line usage net verbaut bun cun " + " ".join(units.PIECES | units.MEASURES),
    "mtbf_hours": _ANYWHERE + _ESTIMATE + _RELIABILITY + "vendor supplier manufacturer oem datasheet spec lru p",
    "failure_rate": _ANYWHERE + _ESTIMATE + _RELIABILITY + "vendor supplier manufacturer oem lru rate lambda λ p",
    "price": _ANYWHERE + _ESTIMATE + _MONEY + "purchase purchasing buying buy procurement acquisition replacement "
    "vendor supplier oem catalogue catalog list new spare piece material unitaire stück",
    "purchase_days": _ANYWHERE + _ESTIMATE + "vendor supplier manufacturer oem purchase purchasing procurement order "
    "mfr mfg delivery replenishment supply new spare",
    "owned": "qty quantity aantal menge quantité total spares spare units pcs current actual number no of "
    "closing ending physical counted",
    "base_quantity": "",
    "required": "",
    **dict.fromkeys(("criticality", "min_fill_rate"), "in"),
}
QUALIFIERS = {role: words(text) for role, text in _QUALIFIERS.items()}
USUAL_QUALIFIERS = words(_ANYWHERE + _ESTIMATE + _MONEY)

# Words that make it another figure altogether.
_TOTALS = "total totals totale totaal gesamt sum subtotal ext extended cum cumulative cumulated "
_OTHER_FIGURES = {
    "quantity": "order ordered reorder reordering min minimum max maximum stock stocked hand pack package packaging "
    "box spare spares available avail buy scrap scrapped lot batch break recommended rec safety economic initial "
    "inventory issued received shipped delivered sold purchase purchased demand consumption consumed annual year "
    "yearly month monthly reserved backorder failed removed repaired transit po commande commandée besteld",
    "price": "repair line ship shipping freight transit transport loading labour labor sales selling sale scrap "
    "overhaul exchange test break increase change index",
    "mtbf_hours": "system parent fleet target required requirement goal",
    "failure_rate": "system parent fleet line contribution share target qty quantity n",
    "purchase_days": "repair ship shipping transport transit offset",
    "owned": "min minimum max maximum safety value target recommended opening reorder",
}
OTHER_FIGURES = {role: words(text) for role, text in _OTHER_FIGURES.items()}
TOTALS = words(_TOTALS)

# What lists say about a part, and so is neither a group of parts nor a product.
ATTRIBUTES = words(
    "weight mass gewicht poids length width height depth size diameter volume power voltage current temperature temp "
    "rev revision version issue severity sev occurrence occ detection det rpn criticality critical priority rank "
    "rating risk score status state supplier vendor seller manufacturer mfr mfg make brand maker oem lieferant "
    "hersteller leverancier fabrikant fournisseur fabricant material colour color finish source origin country date "
    "year month page sheet drawing dwg figure line seq sequence order reorder moq eoq min max minimum maximum total "
    "sum stock stocked spare spares repairable consumable cost price value amount time days hours rate factor code "
    "flag life warranty point pack lot batch currency mode effect cause owner buyer by note comment remark url link "
    "bin shelf location site base cage number no count failures removals demand usage level unit uom "
    "crew technicians persons people staff skill echelon essential essentiality hazmat hazardous safety impact "
    "likelihood probability complexity trl sil ip pins ports channels phases poles quality active preferred approved"
)
MODE_SHARES = words("ratio alpha α share probability distribution percent percentage % anteil aandeel fraction")
YES = words("x y yes true 1 ja j oui waar wahr vrai")
PLACES = words(
    "location site warehouse store stores plant base depot lager lagerort werk standort magazijn locatie magasin "
    "emplacement"
)
BINS = words("bin shelf rack aisle slot drawer cabinet box pallet lot batch fach regal lagerplatz charge vak casier")
SERIALS = words("serial sn seriennummer serienummer")

# These only say how pressing a doubt about the rows is; see figures/row_sets.py.
MOVEMENTS = words("movement mvt transaction txn trans direction bewegung bewegungsart mutatie mouvement")
CONDITIONS = words("status state condition cond serviceability zustand staat conditie etat statut")
STATES = MOVEMENTS | CONDITIONS | words("type kind code art soort")
SERVICEABLE = words(
    "ok good new serviceable sv svc rfi usable available unrestricted working operational active spare stock ready "
    "overhauled repaired gut neu frei goed nieuw bon neuf disponible"
)
SERVICEABLE |= {"in stock", "on hand", "ready for issue"}
UNSERVICEABLE = words("broken defective faulty failed damaged unserviceable quarantine blocked defekt defect kapot")
PERIODS = words("year month week day period quarter date jahr monat woche jaar maand annee mois semaine")
DATES_OF_A_LOT = words(
    "received receipt purchase purchased expiry expires expiration exp manufactured mfg created updated modified last "
    "due next warranty calibration added eingang verfall ontvangst reception peremption"
)
ISSUES = words("issue issued issues out outbound sale sold shipped consumed withdrawal abgang entnahme uitgifte sortie")
NOT_IN_STOCK = ISSUES | words(
    "scrap scrapped destroyed lost missing stolen disposed condemned ber rejected retired installed fitted deployed "
    "verschrottet schrott verloren eingebaut verschroot afgekeurd vermist ingebouwd rebut rebute perdu detruit installe"
)
NOT_IN_STOCK |= {"written off", "write off", "in use", "on order", "beyond repair", "on wing"}
NOT_IN_FORCE = words("obsolete superseded expired old inactive cancelled withdrawn veraltet vervallen perime")
NO_FAILURE = words("nff ntf rtok scheduled preventive preventative planned pm inspection censored suspended cancelled")
NO_FAILURE |= {"no fault found", "no failure found", "no trouble found", "not confirmed", "unconfirmed", "no failure"}
RETURNS = words("return returns returned retour rückgabe rücklieferung reversal storno")
NO_REMOVAL = RETURNS | words(
    "receipt receipts purchase transfer adjustment stocktake cancelled canceled void installed installation install "
    "forecast budget stock balance zugang wareneingang umbuchung einbau ontvangst prognose réception"
)
