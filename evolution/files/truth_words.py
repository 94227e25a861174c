"""The words for true and false that spreadsheets save in each language, with yes and no."""

TRUE_WORDS = frozenset(
    {
        *("true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "sant", "sann"),
        *("sand", "tosi", "prawda", "pravda", "igaz", "doğru", "dogru", "adevărat", "adevarat"),
        *("cert", "egia", "tõene", "tiesa", "patiess", "točno", "benar", "đúng", "истина"),
        *("істина", "αληθές", "αληθης", "αληθής", "αληθες", "真", "참", "จริง"),
        *("yes", "ja", "oui", "si", "sí", "sì", "sim", "tak", "ano", "igen", "evet", "kyllä"),
        *("да", "так", "ναι", "是", "はい", "예"),
    }
)
FALSE_WORDS = frozenset(
    {
        *("false", "falsch", "faux", "falso", "onwaar", "falskt", "usann", "falsk", "epätosi"),
        *("fałsz", "nepravda", "hamis", "yanlış", "yanliş", "yanlis", "fals", "gezurra", "väär"),
        *("netiesa", "aplams", "netočno", "salah", "sai", "ложь", "хибність", "ψευδές", "ψευδες"),
        *("ψευδής", "ψευδης", "偽", "假", "거짓", "เท็จ"),
        *("no", "nein", "non", "nee", "nej", "nei", "não", "nie", "ne", "nem", "hayır", "hayir"),
        *("ei", "нет", "ні", "όχι", "οχι", "否", "いいえ", "아니요"),
    }
)
