"""The words by which columns and statuses are recognised.

Words only propose a role, and the cells must bear it out. Where a file is misread, add a rule of
evidence, not a word.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import product
from typing import TypeAlias

Words: TypeAlias = frozenset[str] | set[str]


def _set(text: str) -> frozenset[str]:
    """Split at blanks. A phrase is written with underscores."""
    return frozenset(word.replace("_", " ") for word in text.split())


def _meaning(**spellings: str) -> dict[str, tuple[str, ...]]:
    return {
        word: tuple(meaning.split("_"))
        for meaning, text in spellings.items()
        for word in text.casefold().split()
    }


def _joined(heads: str, tails: str) -> dict[str, tuple[str, ...]]:
    return {"".join(pair): pair for pair in product(heads.split(), tails.split())}


# Words in headers.

#: Trade terms, other languages and words run together. One that is also English is left out.
_SYNONYMS = _meaning(
    failed="ausfall ausgefallen verstorben défaillance décès falla fallo falha guasto отказ "
    "失效 故障",
    failures="ausfälle défaillances pannes fallas fallos falhas guasti отказы rejects returns",
    censored="zensiert censuré censurado censurato",
    left_censored="linkszensiert",
    right_censored="rechtszensiert",
    censor="zensierung censure censura",
    suspensions="suspensionen suspensiones suspensões",
    survivors="überlebende survivants supervivientes sobreviventes",
    outcome="zustand ergebnis statut état résultat estado resultado stato esito toestand статус "
    "состояние 状态 状態",
    entry="eintritt entrée entrada ingresso",
    entry_age="eintrittsalter",
    exit="austritt sortie salida saída uscita",
    lower="untergrenze inférieure inferior von desde",
    upper="obergrenze supérieure superior bis hasta",
    start="anfang beginn début inicio início inizio",
    end="ende fin fim",
    installed="einbau einbaudatum inbetriebnahme instalación",
    removed="ausbau ausbaudatum dépose retiro",
    count="anzahl anz effectif",
    frequency="häufigkeit fréquence frecuencia frequência frequenza",
    quantity="menge stückzahl quantité cantidad quantidade quantità aantal 数量",
    units="prüflinge einheiten unités unidades",
    age="âge edad idade età",
    event_type="etype",
    case_weights="fweight fweights",
)
_SYNONYMS |= _joined("left right lower upper", "time age bound trunc truncation cens censored")
_SYNONYMS |= _joined("age time", "in out entry exit") | _joined("entry exit", "age time")
_SYNONYMS |= _joined("n num", "event events censor censored fail failed failures deaths units")
_SYNONYMS |= _joined("fail failure event", "code type mode")
_SYNONYMS |= _joined("trun trunc", "time type age") | _joined("l r", "trun trunc")
_SYNONYMS |= _meaning(row="rownames rowname rowid")

UNITS = _set(
    "h hr hrs hours d days weeks months years yrs min mins minutes s sec seconds ms cycles "
    "kcycles revolutions revs km miles"
)
UNIT_NAMES = {
    word: name
    for word, (name,) in _meaning(
        hours="h hr hrs hour hours stunden betriebsstunden heures horas uren",
        days="d day days tage jours días",
        weeks="week weeks",
        months="month months",
        years="year years yrs",
        minutes="min mins minutes",
        seconds="s sec seconds",
        cycles="cycle cycles zyklen lastspiele ciclos",
        revolutions="revs revolutions",
    ).items()
} | {name: name for name in ("ms", "kcycles", "km", "miles")}
# A lone letter is more often a label than a unit.
TIME = (UNITS - _set("d s h")) | _set(
    "time times t life lives lifetime lifetimes age duration ttf tbf survival mileage cycle "
    "hour day runtime uptime inspection inspections inspected"
)
#: Names of times that count only where no column has one of the names above.
ALSO_TIME = _set(
    "exit aval futime followup tenure survtime stime lifespan distance odometer elapsed "
    "zeit dauer stunden tage zyklen lastspiele laufzeit lebensdauer betriebsstunden durée heures "
    "jours tiempo duración horas días ciclos uren время 时间 時間"
)
ANY_TIME = TIME | ALSO_TIME | UNITS | _set("week month year ages x")
#: Names that say a time is a length of life, and so no inspection and no time of day.
LIFE = _set("life lives lifetime lifetimes lifespan ttf tbf duration runtime uptime elapsed")
INSPECTION = _set(
    "inspection inspections inspected readout readouts read check checked visit interval period"
)
IDENTIFIER = _set(
    "id serial sn no nr num number index idx unit specimen sample item obs observation row "
    "unnamed part case subject patient"
)
FAILED = _set(
    "failed fail fails failure failures event events observed died dead death deaths broken broke "
    "cracked replaced uncensored deceased fractured ruptured churned"
)
REJECTED = _set("reject rejected bad defective defectives")
SUSPENDED = _set("censored suspended suspension suspensions susp cnsr")
CENSORED = SUSPENDED | _set(
    "survived survivor survivors surviving alive running working unfailed runout"
)
#: Names of a status column in which 1 means a failure.
STATUS = _set("status state delta")
#: Names under which programs disagree on whether 1 is a failure.
UNCLEAR_STATUS = _set("cens censor censoring")
CENSORING = SUSPENDED | UNCLEAR_STATUS
ANY_STATUS = FAILED | CENSORED | STATUS | UNCLEAR_STATUS
#: Names of columns that may say how each unit ended.
OUTCOME = _set("status outcome result fate disposition stat fustat evt ev evntdesc")
#: Names of yes-or-no columns that describe a unit, and never say how it ended.
TRAITS = _set(
    "sex gender male female treatment treated trt rx arm group smoker batch lot shift supplier"
)
OF_BOUNDS = ANY_TIME | INSPECTION | FAILED | STATUS | _set("bound limit endpoint point value")
#: With a word for failure, these say that it came before the time of its row.
BEFOREHAND = _set("found before arrival earlier prior previously")
MODE = _set("mode modes cause reason")
FOUND_FAILED = _set("already lod loq bdl nondetect nondetects detection doa")
DETECTED = _set("detected detect detects detection quantified measured exact")
COUNT = _set("count counts n number freq frequency qty quantity")
#: Names of counts that are never the failures found at an inspection.
MULTIPLE = _set("freq frequency qty quantity weights multiplicity occurrences")
WEIGHT = _set("weight weights wt wts wgt w")
OF_WEIGHTS = COUNT | _set("case sample sampling survey row")
REPEATS = _set("num repeats ties nb cnt nobs replicates replications reps many amount mult")
ITEMS = _set(
    "units items parts pieces pcs specimens samples devices components patients subjects cases "
    "observations individuals"
)
#: What is put on test. As headers these may count units, or parts of one unit.
PRODUCTS = _set(
    "population total persons people animals mice rats vehicles cars trucks bearings pumps motors "
    "engines machines valves fans drives disks lamps bulbs transformers"
)
ONE_UNIT = _set("id serial sn subject patient usubjid asset")
#: These may name one unit, or a make of them.
KINDS_OF_UNIT = _set("unit system") | {name.removesuffix("s") for name in PRODUCTS}
#: Beside "status", these words keep it the status of a life.
OF_LIFE = ITEMS | _set(
    "os pfs dfs vital survival final test end current patient subject device component asset "
    "equipment part last"
)
#: Things that are counted within one unit's life.
INCIDENTS = _set(
    "repair repairs visit visits start starts cycle cycles node nodes defect defects crack cracks "
    "prior previous children overhauls services owners alarms errors faults mutation cylinders"
)
SURVIVORS = CENSORED | _set("remaining")
WITHDRAWN = CENSORING | _set("withdrawn withdrawals withdrew lost removed removals dropouts")
RISK = _set("risk atrisk nrisk entering")
#: Names of the number of units among which failures were counted.
ON_TEST = _set("test tested inspected exposed ss")
AT_RISK = RISK | ITEMS | ON_TEST | _set("total size sample")
TRUNCATION = _set("truncation truncated trunc trun")
ENTRY = TRUNCATION | _set(
    "entry enter entered entering tl enrol enroll enrolment enrollment enrolled"
)
#: Ends of an interval; and starts and ends, which may instead bound the time under observation.
LOWER = _set("lower left low lo l lb xl ll lwr min from after earliest")
UPPER = _set("upper right high hi u r ub xr ul upr max to before latest")
START = LOWER | _set("start begin tstart starttime")
END = UPPER | _set("end stop finish tstop endtime stoptime")
LAST_SEEN = INSPECTION | _set(
    "good ok seen working known negative pass passed alive intact reading"
)
OF_TIMES = INSPECTION | _set("bound limit study test observation seen")
#: Words that put a time before the end of a life.
EARLIER = (START - _set("min to after")) | _set(
    "started starting began beginning initial first prior previous last already before baseline "
    "purchase purchased install installed installation acquired acquisition joined recruited onset "
    "burn"
)
#: The same, without the words that only name the lower end of an interval.
AT_FIRST = (EARLIER | ENTRY) - LOWER - {"last"}
INTO_SERVICE = _set(
    "start started begin from in install installed installation commissioned commissioning fitted "
    "deployed on startdt inservice birth born dob diagnosis dx surgery randomized randomised "
    "randomization randomisation activated"
)
MADE = _set("built build made manufactured manufacture production shipped sold sale purchase")
OUT_OF_SERVICE = FAILED | _set(
    "end ended stop stopped to out off removed removal retired returned return replacement exit "
    "decommissioned scrapped finish finished until adt enddt"
)
STILL_SEEN = CENSORING | _set("last as cutoff extract followup follow contact")
CONDITIONS = _set(
    "load temp temperature voltage volts kv kva mva cost price stress pressure speed rpm weight "
    "mass size rating power humidity current torque diameter length capacity flow dose age"
)
LABELS = _set(
    "score grade stars level rank class stage position site line oven slot rig lane block plot "
    "channel wafer socket chamber cage tray cavity station bench fixture litter"
)
#: An unused column with one of these in its header has been considered for every role.
UNDERSTOOD = ANY_TIME - {"x"} | INSPECTION | ANY_STATUS | OUTCOME | MODE | COUNT | ENTRY | INCIDENTS
UNDERSTOOD |= KINDS_OF_UNIT | ITEMS
UNDERSTOOD |= TRAITS | CONDITIONS | LABELS | _set("note notes comment comments remark remarks side")
FILLER = _set(
    "is has was not of to at in the still right flag indicator code unit units new found "
    "cumulative cum de der des du"
)

# Words in cells.

MISSING = _set("na n/a #n/a null none missing ? - -- – — .") | {""}
YES = _set("1 yes y true t ja oui sí si sim wahr vrai verdadero да ✓ ✔")
NO = _set("0 no n false f nein nee non não falsch faux falso нет ✗ ✘")
FLAGS = YES | NO
SAYS_FAILED = FAILED | _set(
    "f exact complete fracture rupture break breakdown burst relapse relapsed recurred progressed "
    "recurred/progressed progression ausfall ausgefallen bruch défaillance panne falla fallo falha "
    "défaillant décédé verstorben fallado guasto отказ 失效 故障"
)
SAYS_CENSORED = CENSORED | UNCLEAR_STATUS
SAYS_CENSORED |= _set(
    "s c susp suspend living right_censored rightcensored not_failed still_running run_out runouts "
    "ran_out in_service still_in_service still_working still_alive no_failure did_not_fail "
    "no_event unbroken not_broken withdrawn lost_to_follow_up diseasefree disease_free survive dnf "
    "zensiert durchläufer censuré censurado suspendu suspensión suspendido suspensão censurato "
    "删失 打ち切り"
)
#: These mean "not failed" only beside a word for a failure.
SAYS_SOUND = _set(
    "ok okay good intact active operating operational ongoing functioning serviceable intakt "
    "in_betrieb en_service funcionando funzionante работает 正常"
)
#: These may be a unit that did not fail, or the verdict of some other test.
MAY_BE_SOUND = SAYS_SOUND | _set(
    "pass passed p success none removed stopped no false 0 preventive scheduled planned fine "
    "healthy"
)
#: As the whole of a cell, in some rows only, these suggest a unit that was taken off unfailed.
ENDED_EARLY = _set(
    "ned timeout time_out timed_out aborted terminated discontinued preventive preventative "
    "ongoing in_operation in_use serviceable intact intakt i.o. no_crack no_cracks "
    "no_damage no_leak end_of_test end_of_study"
)
#: These suggest the same only where the other cells are empty.
MARKS_SOUND = _set("+ * > → -> ro stopped operating")
MAY_BE_SOUND |= ENDED_EARLY | MARKS_SOUND | _set("pm >= awd")
#: Where one of these stands beside other values, the others are probably not failures.
JUST_FAILED = _set("failed failure fail dead died death deceased broken event")
SAYS_LEFT = _set(
    "left_censored leftcensored already_failed found_failed failed_before failed_on_arrival"
)
#: A remark that a value is only an upper limit.
LEFT_REMARK = re.compile(
    r"\b(?:already (?:failed|broken|dead)|left censored|(?:failed|dead) on arrival)\b"
    r"|^(?:nd|bdl|non ?detect|(?:< ?|below )lo[dq])$"
)
SAYS_INTERVAL = _set("interval_censored intervalcensored")
#: A remark that a unit did not fail.
REMARK = re.compile(
    r"(?<!un)(?<!not )(?<!non)censored|\b(?:suspended|surviv(?:ed|or)|run[ -]?outs?|unfailed|alive"
    r"|still (?:running|working|living|operating|going|ok|in (?:service|use))"
    r"|lost to follow|withdrew|removed (?:intact|unbroken)"
    r"|^test (?:stopped|ended|terminated|aborted|discontinued|interrupted)$"
    r"|(?:is|it's|left|unit|currently) running$"
    r"|(?:did ?n[o']t|not|never|no|without) (?:yet )?(?:fail\w*|fracture\w*|break|broken)"
    r"|(?:running|living|working|in service) (?:at|as of|when|ok|fine|with(?:out)?)\b"
    r"|^\W*(?:\d+\W+)?(?:running|living|working|in service)\W*$)\b",
    re.MULTILINE,
)
#: Every remark has one of these, and they are far quicker to look for.
REMARK_STEMS = _set(
    "censor suspen surviv run fail alive still fracture break broken living working in_service "
    "follow withdrew intact test_"
)

_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_KNOWN = TIME | IDENTIFIER | ANY_STATUS | SURVIVORS | COUNT
_KNOWN |= _set("start from lower left begin end to upper right stop entry exit weights")


@lru_cache(maxsize=65_536)  # Enough for every header of the widest table.
def words(name: str, brackets: bool = False) -> frozenset[str]:
    """Return the words of a column name in lower-case English, leaving out what is in brackets."""
    name = name[:200] if brackets else _BRACKETS.sub(" ", name[:200])
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    spaced = re.sub(r"so far|running total|accumulated", "cumulative", spaced.casefold())
    found = re.findall(r"[^\W\d_]+", spaced)
    return frozenset(part for word in found for part in _SYNONYMS.get(word, (word,)))


def is_named_by(found: Words, names: Words, beside: Words = frozenset()) -> bool:
    """Tell whether the words `found` are made of these `names`, give or take those `beside`."""
    return bool(found & names) and not found - names - beside - FILLER


def is_known_name(cell: str) -> bool:
    """Tell whether `cell` is a usual name for a column of lifetime data."""
    return cell.casefold() not in MISSING and is_named_by(words(cell), _KNOWN)


def spelling(cell: str) -> str:
    """Spell a status in one way: "Run-Out" is "run out", "1.0" is "1" and "0:LIVING" "living"."""
    if cell.isascii() and cell.isdigit():
        return cell
    text = unicodedata.normalize("NFKC", cell).casefold()
    text = re.sub(r"^(-?\d+)[.,]0*$", r"\1", re.sub(r"(?<=[a-z]{2})[.!]$", "", text))
    text = re.sub(r"^\d+ ?[:=-] ?(?=[^\W\d])", "", text)
    return " ".join(re.sub(r"(?<=[^\W\d])[-_](?=[^\W\d])", " ", text).split())
