"""The English words that tokenising and sentence splitting need to know."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


#: These come before a name or an example, and so never end a sentence.
TITLES = _words(
    "Mr Mrs Ms Messrs Dr Prof Sen Sens Rep Reps Gov Gen Col Lt Maj Capt Sgt Adm Rev Hon Mt vs v cf e.g i.e"
)
ABBREVIATIONS = TITLES | _words(
    """
    Inc Corp Co Cos Ltd Bros Jr Sr St Ave Blvd Rd Dept Univ Fig fig Vol vol No Nos etc approx al pp ft
    Jan Feb Mar Apr Aug Sep Sept Oct Nov Dec
    Ala Ariz Ark Calif Colo Conn Del Fla Ga Ill Ind Kan Ky La Mass Md Mich Minn Miss Mo Mont Neb
    Nev Okla Ore Pa Tenn Va Vt Wash Wis Wyo
    """
)
#: Word -> where the Penn Treebank cuts it.
FUSED_WORDS = {"cannot": 3, "gonna": 3, "gotta": 3, "wanna": 3, "gimme": 3, "lemme": 3}
#: With a capital, these begin a sentence far more often than they continue a name.
SENTENCE_OPENERS = _words(
    """
    The A An This That These Those He She It We You They His Her Its Our My Your Their There
    But And So Yet However If When While After Before As In On At For What Why How Who Some Many Most
    """
)
#: A line that ends in one of these was wrapped, not finished.
CONNECTIVES = _words(", ; - -- ( a an the of to in on at by for with from as and or but that is are was were")
