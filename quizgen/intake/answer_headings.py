"""What the columns of an answer sheet are called, in European languages, as ``bare`` leaves a heading."""

import re

_QUESTION = (
    "question|frage|aufgabe|pregunta|domanda|pergunta|questao|vraag|opgave|pytanie|zadanie|fraga|uppgift"
    "|oppgave|sporsmal|kysymys|tehtava|otazka|soru|exercice|ejercicio|esercizio"
)
_ANSWER = (
    "answer|response|antwort|reponse|respuesta|risposta|resposta|antwoord|odpowiedz|svar|vastaus|odpoved"
    "|cevap|yanit"
)
_SCORE = (
    "score|points?|marks?|grade|punkte|punktzahl|bewertung|puntos|puntuacion|punti|punteggio|pontos"
    "|pontuacao|punten|punkty|wynik|poang"
)

# Each tuple is in order of preference.
ITEM = tuple(map(re.compile, ("item|item label|label", rf"(?:{_QUESTION})(?: number| no| nr)?|q", "part")))
PART = re.compile("part|teil|teilaufgabe|partie|parte|apartado|onderdeel|deel")
ANSWER = tuple(
    map(
        re.compile,
        (
            rf"final answer|(?:{_ANSWER}) (?:finale?|definitiva)|endergebnis",
            rf"(?:my|your|student|student s|meine|ihre|ma|votre|mi|tu|la mia|minha|mijn|moja) (?:{_ANSWER})",
            rf"(?:{_ANSWER})(?:s|en)?|typed|ans",
            "result|ergebnis|resultat|resultado|risultato|uitkomst|losung",
            "value|wert|valeur|valor|valore|waarde|wartosc",
        ),
    )
)
UNIT = re.compile("units?|einheit(?:en)?|unites?|unidad(?:es?)?|unita|eenheid|jednostka|enhet|yksikko|birim")
TIME = tuple(
    map(
        re.compile,
        (
            "timestamp|zeitstempel|horodateur|marca temporal|informazioni cronologiche|tijdstempel"
            "|carimbo de data hora|sygnatura czasowa|tidstampel|aikaleima|zaman damgasi",
            "submitted(?: at)?|submission time|completed|beendet|termine",
            "time|date|zeit|datum|fecha|data",
        ),
    )
)
ABOUT_AN_ITEM = re.compile(
    rf"{_SCORE}|(?:my )?workings?|method|rechenweg|rechnung|losungsweg|calculs?|calculos?|berekening"
    r"|notes?|nota|feedback|comments?|kommentare?|commentaires?|comentarios?|commenti"
)
MARKERS_MARKS = re.compile("marks out of [0-9 ]+")
"""What follows a written part's label in the blank sheet. A form's own "Score" is no marker's mark."""
BOOKKEEPING = re.compile(
    rf"id|last modified time|(?:total |gesamt)?(?:{_SCORE})|quiz feedback|grade posted time|attempt"
    r"|section(?: id| sis id)?|n (?:in)?correct|(?:points|feedback) .*|end of line indicator"
    r"|(?:question id|possible points|auto score|manual score|right answer)(?: [0-9]+)?"
    r"|state|status|started(?: on)?|time taken|duration|grade [0-9 ]+|submission id|max points"
    r"|q|q type|bonus|difficulty|out of"
)
ABSENT = re.compile(
    "abs|absente?|ausente|assente|afwezig|abwesend|nicht erschienen|nieobecn[ay]|no show"
    "|did not (?:sit|attend)"
)
UNANSWERED = "<Unanswered>"
"""What Blackboard puts in an empty box."""
COUNTED = re.compile(rf"(?:(?:{_QUESTION}|{_ANSWER}|q) ?)?([0-9]{{1,4}})")
NUMBERED_QUESTION = re.compile(rf"(?:{_QUESTION}) ([0-9]+)")
NUMBERED_ANSWER = re.compile(rf"(?:{_ANSWER}) ([0-9]+)")
LABEL_PREFIX = f"{_QUESTION}|{_ANSWER}|réponse|questão|fråga|tehtävä|otázka|odpowiedź"
