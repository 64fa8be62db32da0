"""What the words of a heading say, in English, Dutch and German. No other module matches them.

Each fact is a pattern of whole words in lower case. To teach every reader a word, add it to its
fact's line, and to the table in tests/cells/test_vocabulary.py.
"""

# ruff: noqa: E501 (a fact's words stay on one line)
import re
from enum import Enum
from functools import cached_property

_BETWEEN_WORDS = r"(?!(?<=\w)\w)"


# fmt: off
class Fact(Enum):
    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile(f"{_BETWEEN_WORDS}(?:{self.value}){_BETWEEN_WORDS}")

    # What time is counted in
    YEARS = r"years?|yrs?|jahr(?:en?)?|jaar|jaren|jr"
    HALF_YEARS = r"half[- ]?years?|halbjahr\w*|halfjaar"
    QUARTERS = r"quarters?|qtrs?|quartal\w*|vierteljahr\w*|kwartaal|kwartalen"
    MONTHS = r"months?|mths?|mos|monat(?:en?)?|maand(?:en)?|mnd|mois"
    MAYBE_MONTHS = r"mo|(?<=\()m(?=\))"  # or Missouri, or millions
    WEEKS = r"weeks?|wks?|wochen?|weken"
    DAYS = r"days?|tagen?|dagen"
    UNDER_A_YEAR = f"{HALF_YEARS}|{QUARTERS}|{MONTHS}|{WEEKS}|{DAYS}"
    A_YEAR = r"(?:year|yr|(?:12|twelve) months (?:to|end))\w*|\w*(?:jahr|jaar|jaren)\w*"

    # How often
    YEARLY = r"annual\w*|year\w*|jaarlijks\w*|jährlich\w*"
    HALF_YEARLY = r"semi[- ]?annual\w*|half[- ]?yearly|halfjaarlijks\w*|halbjährlich\w*"
    QUARTERLY = r"quarterly|per (?:quarter|kwartaal)|driemaandelijks\w*|vierteljährlich\w*"
    DAILY = r"daily|dagelijks\w*|täglich\w*"
    MONTHLY = r"monthly|per ma?[ao]n[td]h?|pro monat|maand(?:elijks|pensioen|uitkering|bedrag|rendement)\w*|monat(?:lich|srente)\w*"
    WEEKLY = r"weekly|per week|wekelijks\w*|wöchentlich\w*"
    A_MONTH = f"{MONTHLY}|{MONTHS}"
    A_WEEK = f"{WEEKLY}|{WEEKS}"
    OFTEN = f"{HALF_YEARLY}|{QUARTERLY}|{MONTHLY}|{WEEKLY}"

    # Labels of time
    TERM = r"terms?|tenor|maturity|duration|time|(?:rest)?laufzeit|looptijd"
    TIME = r"years?|yr|fye?|date|time|timing|term|periode?|t|\w*jahre?|ann[eé]e|\w*jaar|año"
    WHEN = f"{TERM}|yrs|jaren|periods|due|when|[nk]"
    CALENDAR = r"fye?|cy|fiscal|financial|calendar"
    AGE = r"ages?|alter|lebensjahr|leeftijd|âge|edad"
    ONLY_YEARS = r"(?:(?:plan|fiscal|calendar|projection) )?years?(?: end\w*| to)?|fye?|date"
    ONLY_TERMS = (
        rf"(?:(?:terms?|time|years|months) to maturity|{TERM}|years?)"
        rf"(?: date|,? \(?(?:in )?(?:y|m|mo|{YEARS}|{UNDER_A_YEAR})\)?)?"
    )
    ONLY_DATES = r"dates?|observation ?date|(?:time ?)?period|month|yyyymm"
    DATE_OF_QUOTE = r"(?:(?:curve|valuation|quote|observation|trade|effective|as[- ]?(?:at|of)) ?)?date|as (?:at|of)|month[- ]end|datum|stichtag"
    COUNTING = f"{TERM}|period|horizon|projection|number|no|of|in|to|ahead|t|n"
    BEFORE_A_YEAR = (
        r"(?:(?:plan|fiscal|financial|calendar|scheme) )?"
        r"(?:year|yr|y/e|fye?|y|(?:geschäfts|wirtschafts|kalender|boek)?(?:jahr|jaar))\.?"
        r"(?: (?:ending|ended|end|to|beginning))?"
    )
    FISCAL = r"fye?|cy|pye?|ye|gj|wj"
    AND_LATER = r"\+|(?:(?:&|and|or) ?)?(?:later|after|thereafter|beyond|onwards?)"
    COUNTING_DOWN = r"(?:years?|time) (?:to (?:retire\w*|go|maturity|target)|left|remaining|before)"
    YEARS_LEFT = (  # of an amortisation base, or the year in which it began or will end
        r"(?:years?|yrs|term|periods?|payments) (?:left|remaining|outstanding|to run)|(?:remaining|outstanding) (?:\w+ )?(?:years?|yrs|term|periods?|life)"
        r"|amo(?:rt\w*)?\.? (?:period|years|term)|established|(?:final|last|end|expiry|payoff) (?:payment )?year|paid off|resterende (?:jaren|looptijd)|restjahre"
    )
    OPENING = r"beginning|starting|commencing|from|start"  # of the years under a heading
    ENDING = r"end(?:ing|ed)?|fye|y/e|year to"
    STARTING = r"^(?:from|after|start\w*|first)\b(?!.*\bto\b)"

    # Rows around the figures
    TOTAL = r"(?:(?:grand|sub|eind|ins)[- ]?)?(?:totals?|totaal|totale|sum|summe|somme|gesamt\w*)"
    SUBTOTAL = r"sub\w*"
    PRESENT_VALUE = r"n?pvs?|(?:net )?present values?|barwert|contante waarde"
    UNLISTED_YEARS = (
        r"\w*(?:after|later|beyond|onward|remain|subsequent|following)\w*|\+"
        r"|(?:rest|next|tail|further|residual|terminal|other years|from (?:year )?\d+)(?![.%])"
    )
    REMARK = r"^(?:\*|source|notes?|amounts|figures)"
    REMARKS = r"(?:(?:foot)?note|comment|remark|source|description|explanation|rationale|reason|reference)s?|why|what it is|toelichting|opmerking(?:en)?|bron|bemerkung(?:en)?|kommentar|quelle"
    DATED_TITLE = r".*\b(?:as (?:at|of)|prepared(?: on)?|updated|printed|exported|stand)\W*|date:?"
    MISSING = r"n[acd]|#?n/a|nan|null|[-.\u2013\u2014]"
    ASSUMPTION = r"(?:assumption|name|parameter|input|setting|item|aanname)s?|annahmen?"

    # Units
    PERCENT = r"%|per ?cent(?:age)?|pro[cz]ent(?:en)?"
    THOUSANDS = r"thousands?|[$£€] ?(?:1[,.]?)?'?000'?s?(?![,.]?\d)|'?000'?s|[$£€]k|k[$£€]|x ?€? ?1[,.]?000(?![,.]?\d)|duizend\w*|tsd|teur"
    MILLIONS = r"millions?|[$£€] ?m[mn]?|m[mn]? ?[$£€]|mln|mio|miljoen\w*"
    BILLIONS = r"billions?|[$£€] ?bn?|bn|mld|mrd|miljard\w*"
    MAYBE_UNIT = r"\D*(?:1[., ']?000|20\d\d)\D*"  # or an amount: 1.000 €, 2025 $
    OF_PAY = r"(?:%|per ?cent(?:age)?|share) of (?:\w+ )?(?:pay\w*|salar\w+|earnings)|contribution rates?|premiepercentage"
    PER_MILLE = r"‰|per (?:1[,.]?000|thousand|mille)|promille|1[,.]?000 ?q\w*"
    PER_100_000 = r"per 100[,. ]?000|per 100k|100[,.]?000 ?q\w*"
    DECIMAL = r"decimal"
    BASIS_POINTS = r"bps?|basis points?"

    # Amounts
    MONEY = r"\w*(?:contribution|benefit|payment|amount|cash|liabilit|expense|pension)\w*"
    PAID_IN = r"^(?!.*(?:refund|return|withdraw|defined contribution)).*contrib(?!utory)\w*"
    PAID_OUT = r"^(?!.*(?:accrual|cost)).*benefit\w*"
    NO_FLOW = r"assets?|market value|balance|rate"
    NOT_MONEY = (
        r"factors?|(?:discount|interest) rate\w*|^(?:number|no\.?) of|(?:(?:head)?count|#|no\.)$"
        r"|^(?:(?:average|mean|attained|plan|fiscal|calendar) )?"
        r"(?:age|year|date|time|term|duration|period|t|df|rate|yield|index|lives)(?: ?\(.*\))?$"
    )
    FLOW = (
        r"payments?|cash ?flows?|flows?|cfs?|contrib\w*|outgo\w*|outflows?|paid|payouts?|disbursements?|instal+ments?|amorti[sz]ation|costs?|expenses?|refunds?|lump sums?"
        r"|benefits?|pensions?|(?:pension(?:er)?|retiree|annuitant|benefit)s?'? payroll|drcs?|deficit (?:repair|recovery|reduction|funding)|salary sacrifice|\w*uitkering\w*|kasstro\w+|premies?|\w*zahlung\w*|\w*leistung\w*|\w*beitr[aä]g\w*"
    )
    PAYROLL = r"(?<!pension )(?<!pensioner )(?<!retiree )(?<!annuitant )(?<!benefit )payroll|(?<!final )(?:salar(?:y|ies)|earnings)(?![- ](?:related|linked))|wages?|compensation|(?:pensionable|covered|total|annual) pay|loonsom|salaris\w*|pensioengrondslag|(?:lohn|gehalts)summe|gehälter"
    BALANCE = (
        r"balances?|assets|(?:market|fund|asset|fair|actuarial) value|net position|reserves?|obligations?|provisions|surplus|deficit|unfunded|[ma]va|u?aal|ual|[tn]pl|pvf?b|fnp"
        r"|(?:actuarial|accrued|(?:total|net) pension|opening|closing|past service|[be]oy) liabilit(?:y|ies)|liabilit(?:y|ies)(?=,? \(?(?:at|as at|as of|[be]oy|start|end|beginning)\b)|(?:opening|closing) fund|voorziening|vermogen|vermögen|\w*rückstellung\w*"
    )
    RATIO = r"(?<!flat[- ])rates?|ratios?|percent(?:age)?|funding level|yields?|dekkingsgraad|\w*satz"
    HEADS = r"(?:number|no\.?) of|head ?count|count|membership"
    QUALIFIER = r"[(\[,:;\u2013]| - |(?:at|for|on|of|from|to|in|as|with|incl\w*|excl\w*|net of|based)(?= )"
    MEASURE = r"[apdv]bo|ias ?19|frs ?102|asc ?715|gasb|gaap|puc|ean|technical provisions|tps?|buy-?out|solvency|low dependency|self[- ]sufficiency|s179|funding target|best estimate|prudent|stress(?:ed)?|base case|central|low|high|gross|net|^(?:before|after)$|(?:before|after|pre|post)[- ](?:the )?changes?|[\w-]+ (?:basis|assumptions|scenario|method)|prior|previous|revised|proposed|(?:19|20)\d\d valuation|valuation (?:19|20)\d\d|real|nominal"
    OBLIGATION = r"[apdv]bo|tps?|funding target"  # or the payments behind it
    PART = (
        r"actives?|deferreds?|(?:non-?)?pensioners?|retire(?:d|es?)|inactives?|vested|tvs?|beneficiar\w+|depend[ae]nts?|spouses?|survivors?|disab\w+|(?:fe)?males?|(?:wo)?men"
        r"|employers?|employees?|members?|sponsor|company|city|state|e[er]|normal cost|deficit|lump sums?|pensions|expenses?|refunds?|transfers?|deaths?|retirements?|withdrawals?"
        r"|sections?|tiers?|plan|scheme|groups?|legacy|(?:new|current|future)(?! (?:basis|assumptions))|(?:pre|post|before|after)[- ]?(?:\d+|retirement)|gmp|excess|(?:un)?insured|actieven?|slapers?|gepensioneerden?|werk(?:gever|nemer)s?|aktive|anwärter|rentner|arbeit(?:geber|nehmer)"
    )
    ALL = r"all|combined|overall|aggregate|alle"
    RUNNING_TOTALS = r"^(?:cumulative|running total)|\(cumulative\)"
    DISCOUNTED = rf"^(?:discounted|(?:{PRESENT_VALUE})(?: of| at| ?[(@$£€]|$))"
    PART_OF_A_YEAR = (
        r"^(?!.*(?:annual|year|paid|payable)).*\b(?:per (?:month|quarter|week)"
        r"|(?:monthly|quarterly|weekly)(?:\)|$| (?:ben|pen|pay|amount|contrib|cash|annuit)\w*))"
    )

    # When in the year
    AT_START = r"(?:start|beginning) of (?:the |each )?year"
    AT_MIDDLE = r"middle of (?:the |each )?year|mid[- ]?year"
    AT_END = r"end of (?:the |each )?year"

    # In which money
    NOMINAL = (
        r"(?<!not )(?:as paid|nominaa?l(?:e[nr]?)?)|^projected payment$|money of the day|inflated|non[- ]?(?:increasing|escalating)|(?:fixed|level) (?:pension|payment|benefit|amount)s?"
        r"|(?:future|then[- ]year|outturn|inflated) (?:dollars|money|prices)|lopende prijzen"
        r"|(?:incl(?:\.|uding|usief)?|with|met) (?:\w+ )?(?:inflati\w+|increases|colas?|index(?:ati\w+|ering))"
    )
    REAL = (
        r"(?<!not )(?:real(?! (?:estate|assets?|property|world))|re[eë]el|re[eë]le|reale[nr]?|realzins\w*)"
        r"|(?:today'?s|constant|present[- ]day|(?:19|20)\d\d) (?:money|dollars|pounds|sterling|euros?|prices|terms|values?|purchasing power)"
        r"|today'?s [$£€]|constant (?:(?:19|20)\d\d )?[$£€]|(?:19|20)\d\d ?[$£€](?!\w)|inflation[- ]adjusted|deflated|uninflated"
        r"|(?:net of|after|above|over|in excess of|less|minus|na) (?:inflatie|inflation|cpi|rpi)|net discount|prijspeil|euro'?s van (?:19|20)\d\d|koopkracht|constante prijzen"
        r"|(?:huidige|heutige[rn]?) (?:euro'?s|koopkracht|kaufkraft|preise\w*)|voor inflatie gecorrigeerd"
    )
    BEFORE_INCREASES = (  # which may or may not be today's money
        r"(?:before|excl(?:\.|uding|usief)?|without|zonder|voor) (?:future |\w+ )?"
        r"(?:inflati\w+|increases|colas?|index(?:ati\w+|ering)|toeslag\w*)"
        r"|current (?:prices|dollars|money|terms)|huidige prijzen|un-?indexed|(?:on|niet[- ])ge[iï]ndexeerde?"
    )
    ADJUSTED = r"inflation[- ]adjusted|voor inflatie gecorrigeerd"  # a real return; of payments, either
    INDEXATION = r"index\w*|ge[iï]ndexeerd\w*|waardevast\w*|welvaartsvast\w*|purchasing power|kaufkraft"
    INDEXED_BONDS = r"tips|i[-/]?l|ilbs?|oat[€e]?i|(?:index|inflation|[rc]pi)[- ]?(?:linked|indexed|protected)|linkers?|ilgs?|inflatie[- ]?gerelateerd\w*"
    INFLATION = r"\w*inflati[eo]\w*|cpi\w*|rpi\w*|hicp\w*|pce|deflator|prijsindex|price index|break[- ]?evens?|bei|zciis?|zcis|t\d+yiem?|t5yifr|colas?"
    INFLATION_CURVE = r"break[- ]?even\w*|implied (?:\w+ )?(?:inflation|rpi|cpi)|(?:inflation|rpi|cpi) (?:spot |forward |zero |swap )?(?:curve|rates|swaps?)|inflatie(?:curve|swap\w*)"
    DISCOUNTING = r"discount\w*|yields?|interest|returns?|gilts?|treasur\w+|bonds?|\w*rente|\w*zins\w*"
    OVER_INFLATION = r"(?:[rc]pih?|inflation)[- ](?:basis|terms|adjusted|relative)|(?:relative to|versus|vs\.?) (?:[rc]pih?|inflation)"
    MARGIN = r"(?:[-+] ?|(?:plus|less|minus) )(?:[\d.,]+|margin|spread)|\+$|plus$"

    # Curves
    RATE = r"yields?|rates?"
    SPOT = r"spot\w*|zero\w*|nulcoupon\w*|nullkupon\w*"
    INSTANTANEOUS = r"instantaneous"
    SEGMENT = r"segments?|seg(?= ?\d)"
    FORWARD = r"fwd|(?:forward|terminzins|termijnrente)\w*"
    PAR = r"par"
    PRICE = r"prices?|dfs?|discount factors?|dis[ck]ont\w*fa[ck]tor(?:en)?|verdisconteringsfactor(?:en)?"
    SEGMENT_LABELS = r"first\b.*\bsecond\b.*\bthird|0 ?[-\u2013] ?5\b.*\b5 ?[-\u2013] ?20\b.*\b20 ?\+"
    OTHER_RATE = (  # as what the heading names, not as a part of it
        r"^(?!.*(?:\+|\b(?:plus|incl\w*|excl\w*|with|less|net of|met|zonder)\b)).*\b"
        r"(?:increases?|growth|escalation|revaluation|lpi|spreads?|premium|margins?|volatility|mortality|changes?|shifts?|shocks?"
        r"|\w*stijging|\w*groei|indexati\w+|toeslag\w*|opslag)(?: rates?| assumptions?| curve| over .*)?(?:\W*(?:\(.*\)|p\.?a\.?|%))*$"
    )
    COUPON = r"^(?:coupon|cpn)\w*"
    KIND_OF_CURVE = r"(?:spot|zero|forward|par)(?:[- ]coupon)? (?:rate|yield|curve)\w*"
    HOW_MADE = (  # which does not say what a curve is
        r"ultimate forward|forward[- ]looking|price (?:inflation|index)"
        r"|(?:bootstrapped|derived|implied|converted|stripped) from(?: (?!to\b)[\w-]+){1,4}"
        rf"|(?:[-+] ?|(?:plus|less|minus) )[\d.,]+ ?(?:{BASIS_POINTS})|\d[\d.,]* ?%"
    )
    COMPOUNDED = r"compound\w*|convertible|comp\.|continuous\w*|bond[- ]equivalent|effective|samengesteld"
    SEMI_ANNUAL = rf"{HALF_YEARLY}|bond[- ]equivalent|bey|s\.a\.?|s/a"
    CONTINUOUS = r"continuous\w*|c\.?c\.?|log (?:yield|rate)s?|continue?|cont\. comp\w*|stetig\w*|force of interest"
    ANNUAL = r"annual(?:ly)? (?:effective|compound\w*)|(?:effective|compounded) annual\w*|annual equivalent|aer"
    PER_ANNUM = r"p\.?a\.?|per (?:annum|year)"

    # Returns
    RETURN = r"returns?|means?|drifts?|\u03bc|mu|\w*rendement\w*|\w*rendite\w*"
    DRIFT = r"drifts?"
    ARITHMETIC = r"arith\w*|rekenkundig\w*"
    GEOMETRIC = r"(?:geom|compound|meetkundig|samengesteld)\w*|geo|cagr|time[- ]weighted|twr|irr|growth rate|median|mediaan"
    ANNUALISED = r"annuali[sz]ed|geannualiseerd\w*|annualisiert\w*"
    LOGARITHM = r"log|ln|logarithm\w*|logreturns?"
    EXCESS = r"excess|premi(?:um|a)|risicopremie|(?:over|above) (?:cash|gilts|treasuries|risk[- ]free)"
    VOLATILITY = r"volatil\w*|deviations?|standaard(?:deviatie|afwijking)|standardabweichung"
    RISK = r"risk|risico|risiko|vol|s\.?d\.?|std\.?|st(?:d|andard)?\.? ?dev\.?|sigma|\u03c3"
    ONLY_RISK = rf"(?:(?:expected|annual|annuali[sz]ed) )?(?:{RISK})\W*(?:p\.?a\W*)?"
    VARIANCE = r"variances?"
    OF_A_PORTFOLIO = r"sharpe|shares?|weights?|gewicht\w*|allocations?|^portfolio$|^number|^no"
    ASSET = r"yields?|bonds?|equit\w*|stocks?"
    SCENARIO = r"(?:scen|trial|path)\w*"
    ACCUMULATED = r"cumulati\w+|accumulat\w+|to date|levels?|(?:return|price|wealth) index|index values?"
    GROWTH_ASSETS = r"growth|return[- ]seeking|equit\w+|risky|zakelijke waarden"
    HEDGE = r"hedg\w+|ldi|\w*afdekking"
    FUNDED = r"funded|funding|triggers?|rffr|dekkingsgraad"
    PROBABILITY = r"prob\w*|weights?|kans|gewicht"
    SUMMARY = (
        rf"{TOTAL}|{VOLATILITY}|{RISK}|means?|expected|averages?|avg|median|mediaan|gemiddeld\w*|mittel\w*|variance|min\w*mum|max\w*mum|min|max"
        r"|\w*(?:percenti[e]?l|quantile|quartile)\w*|pctl?|p\d\d?|cumulati\w+|skew\w*|kurtosis|count|annuali[sz]ed|cagr"
    )
    SUCCESS = r"^(?!.*(?:bankrupt|ruin|fail)).*\b(?:success|confidence|solven|surviv|security|zekerheid|sicherheit|slaag|slagings|(?:are|is|being) (?:paid|met)|sufficien)\w*"

    # Lives
    MALE = r"males?|m[ae]n|mann(?:en)?|männer|männlich|hommes?|hombres"
    FEMALE = r"females?|wom[ae]n|vrouw(?:en)?|frau(?:en)?|weiblich|femmes?|mujeres"
    MALE_TABLE = r"s[1-9][a-z]m[al]|[a-z]{1,2}m[alc](?:80|92|00|08|16)\w*|[at]m(?:80|92|00)|gbm|th ?00-02"  # by its code
    FEMALE_TABLE = r"s[1-9][a-z]f[al]|[a-z]{1,2}f[alc](?:80|92|00|08|16)\w*|[at]f(?:80|92|00)|gbv|tf ?00-02"
    OF_AGE_Y = r"(?:1[,.]?000 ?)?[qplm] ?\(?y\)?"  # women's ages are y, where men's are x
    BOTH_SEXES = r"unisex|both(?: sexes)?|total|persons"
    ONLY_MALE = f"m|{MALE}"  # as a member's sex
    ONLY_FEMALE = f"[fvw]|{FEMALE}"
    SEX = r"sex|gender|m/[fvw]|geslacht|geschlecht"
    BIRTH_DATE = r"date of birth|d\.?o\.?b\.?|birth ?date|born|geboortedatum|geburtsdatum|geb\. ?datum"
    OWN_AGE = rf"(?:(?:exact|attained|current|member'?s?) )?(?:{AGE})(?: x| nearest| last)?(?: birthday)?|x|row\\column"
    PENSION = (
        r"(?:(?:annual|yearly|monthly|quarterly|weekly|accrued|current|gross) )*"
        r"(?:(?:retirement|service) )?(?:pensions?|benefits?|annuity|allowances?)(?: amounts?| payments?| payable| p\.?a\.?| per \w+| in payment)?"
        r"|(?:jaar|maand|ouderdoms)?(?:pensioen|uitkering)|aanspraak|(?:jahres|monats|alters)?rente"
    )
    HEAD_COUNT = r"(?:head ?)?count|lives|(?:number|no\.?) of (?:members|lives|retirees|pensioners|participants|annuitants|people|beneficiaries)|retirees|pensioners|annuitants|participants|aantal|anzahl"
    SEVERAL_PENSIONS = r"pensions|benefits|amounts"
    A_HEAD = r"average|avg\.?|mean|per (?:head|member|life)|gemiddelde?"
    RETIREMENT_AGE = (
        r"(?:normal )?(?:retirement|pension|commencement) age|n[rp]a"
        r"|pensioen(?:richt)?leeftijd|renten(?:eintritts)?alter|pensionsalter"
    )
    SPOUSE = r"(?:spouse|survivor|depend[ae]nt|beneficiary|widow(?:er)?)(?:'?s)?|partner(?:'?s)?|ehegatte|witwen|hinterbliebenen"
    SPOUSE_FRACTION = rf"(?:{SPOUSE}) ?(?:pension )?(?:fraction|share|percent(?:age)?|%|proportion|fractie|anteil)|j ?& ?s ?(?:%|percent(?:age)?|fraction)"
    SPOUSE_AGE = f"(?:{SPOUSE}) ?(?:{AGE})|(?:{AGE}) (?:of )?(?:{SPOUSE})"
    SPOUSE_BIRTH_DATE = f"(?:{SPOUSE}) (?:{BIRTH_DATE})|(?:{BIRTH_DATE}) (?:of )?(?:{SPOUSE})"
    SPOUSE_SEX = f"(?:{SPOUSE}) (?:{SEX})|(?:{SEX}) (?:of )?(?:{SPOUSE})"
    SPOUSE_PENSION = r"(?:partner|nabestaanden|weduwen)pensioen|(?:witwen|witwer|hinterbliebenen)rente"
    PENSION_PART = r"(?:pre|post)[- ]?(?:19|20)?\d\d(?: (?:gmp|excess))?"
    BIRTH_YEAR = r"year of birth|birth ?year|y\.?o\.?b\.?|geboortejaar|geburtsjahr|jahrgang"
    RETIREMENT_DATE = r"(?:normal )?(?:retirement|(?:pension |benefit )?commencement|(?:pension|benefit) start) date|date of retirement|nrd|pensioen(?:ingangs)?datum|rentenbeginn"
    DEATH_DATE = r"date of death|death date|d\.?o\.?d\.?|overlijdensdatum|datum overlijden|sterbedatum|todesdatum"
    FREQUENCY = r"(?:(?:pay|payment|pension|benefit) )?freq(?:uency|\.)?|(?:betaal)?frequentie|zahlweise"
    MARITAL_STATUS = r"marital(?: status)?|married\??|burgerlijke staat|familienstand"
    MARRIED = r"married|m|y|yes|civil partner(?:ship)?|partner(?:ed)?|cohabiting|gehuwd|samenwonend|verheiratet|ja"
    UNMARRIED = r"single|(?:un|not |never )married|divorced|widow(?:e[dr])?|[sdwn]|no|ongehuwd|alleenstaand|gescheiden|ledig|geschieden|verwitwet|nee|nein"
    BEREAVED = rf"(?:{SPOUSE})s?|weduwe|weduwnaar|nabestaanden?|witwer?|hinterbliebene"
    PAYMENT_FORM = r"form of (?:payment|benefit|annuity)|(?:payment|benefit|annuity) (?:form|option)"
    JOINT_LIFE = r"j ?& ?s|js|joint (?:and|&) survivor(?: annuity)?|joint life"
    SINGLE_LIFE = r"(?:single|straight) life(?: annuity)?|life(?: only| annuity)?|sla"
    PERSONAL = (  # which cannot change a payment
        r"(?:(?:first|last|full|given|family|middle|member'?s?|employee|participant|spouse'?s?) )?(?:sur|fore)?names?|initials|title|member"
        r"|(?:employee|participant|payroll|policy) (?:id|number|no\.?)|no\.?|#|e-?mail|(?:tele)?phone|address(?: \d)?|post ?code|zip(?: code)?|city|town"
        r"|(?:achter|voor)?naam|(?:nach|vor)name|adres(?:se)?|woonplaats"
    )
    EACH_YEAR = r"p\.?a\.?|per (?:annum|year|jaar)|pro jahr|(?:jaar|jahres)(?:pensioen|uitkering|rente)|annual(?:ly)?|yearly|years?|yr|jaarlijks\w*|jährlich\w*"
    EACH_MONTH = r"p\.?c\.?m\.?|p[./]?m\.?|(?:per |(?<=/))mo\.?|mthly|mtl\.?"
    EACH_WEEK = r"p[./]?w\.?"
    FORTNIGHTLY = r"fortnightly|per fortnight|(?:bi|two|2)[- ]?weekly"
    FOUR_WEEKLY = r"(?:four|4)[- ]?weekly|per (?:four|4) weeks|vierwekelijks\w*"
    IN_THOUSANDS = r"(?:x ?1[,.]?|(?<![\d,.])'?)000'?s?|thousands?|k(?:eur)?|teur|tsd\.?|duizend\w*|tausend"
    IN_MILLIONS = r"(?<=[$£€])mn?|millions?|mln|mio\.?"
    CURRENCY = r"[$£€]|usd|gbp|eur|euros?|chf|cad|aud|dollars|pounds|gross|bruto|brutto|in"
    IDENTIFIER = (
        r"(?:member )?(?:id|ref|reference)|member (?:number|no\.?)|ssn|ni number|nino|bsn"
        r"|(?:deelnemers|personal|mitglieds)nummer"
    )
    STATUS = r"(?:member )?status|type|category|soort"
    ACTIVE = r"actives?|actief|aktiv|employees?"
    DEFERRED = r"deferreds?|(?:terminated )?vested|slapers?|anwärter"
    PENSIONER = r"pensioners?|retire(?:d|es?)|in payment|beneficiary|widow(?:er)?|dependant|gepensioneerde?|rentner"
    DEAD = r"dead|deceased|died|overleden|verstorben"
    IMPROVEMENT = r"improvements?(?: rates?)?|(?:projection )?scale|\w*verbetering|trend|verbesserung"
    LIFE_TABLE_COLUMN = r"[ldept] ?\(?[xy]\)?|survivors|life expectancy"
    SURVIVAL_PROBABILITIES = r"p ?\(?[xy]\)?|survival (?:probabilit(?:y|ies)|rates?)|probability of surviv\w+|overlevingskans(?:en)?|überlebenswahrscheinlichkeit(?:en)?"
    SURVIVORS = r"l ?\(?[xy]\)?|survivors|number (?:alive|living|of lives|surviving)|overlevenden|überlebende"
    FORCE_OF_MORTALITY = r"force of mortality|hazard(?: rates?)?|(?:mu|\u03bc) ?\(?x?\)?|sterfte-?intensiteit"
    AGE_SYMBOL = r"x"
    DEATHS = r"deaths"
    EXPOSURES = r"exposures?"
    DEATH_RATES = r"m ?[xy]|(?:central )?death rates?|central rates?|sterftecijfers?|sterberate"
    MAYBE_DEATH_RATES = r"m ?\(x\)"  # beside q(x), Social Security's is a commutation function
    DEATH_PROBABILITIES = (
        r"(?:1(?:00)?[,.]?000 ?)?q(?: ?[xy]| ?\([xy]\))?|(?:mortality|death) probabilit(?:y|ies)|probability of death"
        r"|sterftekans(?:en)?|sterbewahrscheinlichkeit(?:en)?"
    )
    MORTALITY = r"mortality(?: rates?)?|sterfte|sterblichkeit"
    MORTALITY_TITLE = (
        r"death(?:s| rates) \(period|exposure to risk|(?:mortality|death) probabilities"
    )
    NAMING = r"name|title|description|content type|sex|gender"  # among a table's particulars
    SCALING = r"scaling factor"
    BY_BIRTH_YEAR = r"\(cohort"

    # Publishers' names for their series
    TREASURY_TERM = r"[\d.]+ (?:mo|month|wk|yr)"
    BANK_OF_ENGLAND = r"^uk (?:instantaneous )?(?:implied |nominal |ois )(?:\w+ ){0,2}(?:spot|forward)"
    HQM = r"hqm|high quality market"
    HORIZON_SURVEY = r"horizon actuarial \d+ survey"
    EIOPA_PARAMETER = r"llp|ufr|cra|va"
    EQUITY_RETURN = r"crsp ?spvw|total[- ]?return"
    EQUITY_INDEX = r"total[- ]?return[- ]?index"
    EXCESS_RETURN = r"mkt[- ]?rf"
    RISK_FREE_RETURN = r"rf"
    PRICE_INDEX = r"cpi[- ]?(?:u|aucns|aucsl|index)?|price[- ]?index"
# fmt: on


# By name: its words, and how many make a year. Half-years lead, as "half year" holds "year".
TIME_UNITS = {
    "half-years": (Fact.HALF_YEARS.value, 2),
    "years": (Fact.YEARS.value, 1),
    "months": (f"{Fact.MONTHS.value}|{Fact.MAYBE_MONTHS.value}", 12),
    "quarters": (Fact.QUARTERS.value, 4),
    "weeks": (Fact.WEEKS.value, 365 / 7),
    "days": (Fact.DAYS.value, 365),
}
ORDINALS = "first|1st|1", "second|2nd|2", "third|3rd|3"
