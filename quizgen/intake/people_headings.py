"""What people and their systems call the columns that say who a row is about, in European languages.

The patterns match a heading as ``bare`` leaves it: in small letters, with no accents or punctuation.
"""

import re

_ASKED = (
    r"(?:(?:what is|please enter|enter|please give|type) )?"
    r"(?:(?:your|ihre?|deine?|votre|ton|tu|su|il tuo|la tua|o seu|seu|je|jouw|uw|twoj|ditt|din|dit) )?"
)
_NUMBER = r"(?:id|number|no|num|nr|code|id number|nummer|numero|numer|numarasi|n|codigo|codice|cislo)"
_OF = r"(?: (?:de|d|di|do|da|del|dello|de l|de la))?"
_STUDENT = (
    r"(?:student(?:e|en|a|s|in)?|studierende[nr]?|etudiante?|eleve|estudiante|estudante|alumn[oa]|alun[oa]"
    r"|opiskelija|ogrenci|leerling|elev|learner|pupil)"
)
_USER = r"(?:utilisateur|usuario|utente|utilizador|uzytkownika|connexion)"


def _any(*patterns: str) -> re.Pattern[str]:
    # Microsoft Forms puts a figure after a question that has the name of one of its own columns.
    return re.compile(f"{_ASKED}(?:{'|'.join(patterns)}) ?[0-9]?")


BARE_ID = re.compile("id")
# In order of preference. Where there is an SIS ID, the "Student ID" or "ID" beside it is Canvas's own.
IDS = (
    _any(
        rf"(?:candidate|cand|kandidat(?:en)?|kandidaat)(?: ?{_NUMBER})?",
        rf"(?:{_NUMBER}{_OF} )?candidat[oa]?",
    ),
    _any(
        r"(?!.*(?:login|section|course|connexion|anmeld|sesion|accesso))(?=.*\bid\b).*\bsis\b.*",
        "sis(?:user)?id",
    ),
    _any(
        rf"(?:{_STUDENT}|exam|examination|registration|reg|matric|matriculation|roll|university|enrol+ment"
        rf"|matrikel|matr|mtk|immatrikulations|prufungs|studie|stam) ?{_NUMBER}",
        rf"(?:{_NUMBER}|identifiant|identificador){_OF} (?:{_STUDENT}|albumu|indeksu|expediente|apogee)",
        rf"(?:{_NUMBER}{_OF} )?(?:matricul[ae]|matricola|matricol)",
        r"sid|matrikel|nia|niu|uco|neptun(?: ?kod)?|osobni cislo|indeks|αριθμοσ μητρωου",
    ),
    _any(
        r"id ?(?:number|no|nummer|nr|numero|numarasi)|org ?defined ?id|identifikationsnummer|tunnistenumero",
        rf"{_NUMBER}{_OF} (?:id|identifica\w+|identyfikacyjny)|identificatienummer|identifikacni cislo",
        r"(?:id|code|identifiant) defini\w* (?:par|por|pela) .*|organisationsdefinierte id",
        r"индивидуальныи номер",
    ),
    _any(r"(?!.*(?:section|course))(?=.*\bid\b).*\bsis\b.*"),
    BARE_ID,
    _any(
        r"user ?(?:name|id)|login(?: id)?|net ?id|crsid|identifier|identifiant|identificador|identificativo",
        rf"(?:(?:nom|nombre|nome|nazwa){_OF} )?{_USER}|(?:benutzer|anmelde|nutzer)name|(?:benutzer)?kennung",
        r"gebruikersnaam|anvandarnamn|brugernavn|brukernavn|kayttajatunnus|kullanici adi|uzivatelske jmeno",
        r"identyfikator|dni|логин",
    ),
)
EMAIL = _any(
    r"(?:student |university )?e ?(?:mail|post|posta) ?(?:add?ress?e?|adres|adresi|cim)?|mail|mailova adresa",
    r"(?:adresse|adres|adresa|direccion|indirizzo|endereco)(?: de| di)? "
    r"(?:e ?mail|mail|courriel|messagerie|electronique|correo(?: electronico)?|posta elettronica)",
    r"courriel|correo(?: electronico)?|posta elettronica|sahkoposti(?:osoite)?|адрес электроннои почты",
)
FULL_NAME = _any(
    r"(?:full|student|candidate|display) ?name|vollstandiger name|nom complet|volledige naam",
    r"(?:nombre|nome) completo|nombre y apellidos|apellidos y nombre|nome e cognome|cognome e nome",
    r"nom (?:et )?prenom|prenom (?:et )?nom|vor und nachname|(?:nach)?name vorname|vorname nachname",
    r"imie i nazwisko|nazwisko i imie|adi? soyadi?|fullstandigt namn|fulde navn|fullt navn|koko nimi",
    rf"(?:nom|nombre|nome){_OF} {_STUDENT}|first name (?:last |sur)name|фио",
)
NAME = _any(r"name|nom|nombre|nome|naam|namn|navn|nimi|nazwa|jmeno|meno|nev|nume|isim|ονομα|имя")
"""A whole name; or, beside one half of a name, the other half."""
STUDENT = re.compile(_STUDENT)
FIRST_NAME = _any(
    r"(?:first|given|fore) ?names?|vornamen?|prenoms?|voornaam|roepnaam|imie|imiona|fornamn|fornavn|etunimi",
    r"nome proprio|primeiro nome|krestni jmeno|keresztnev|prenume|adi?",
)
LAST_NAME = _any(
    r"(?:last|family|sur) ?name|nachname|familienname|nom de famille|(?:primer |segundo )?apellidos?|cognome",
    r"sobrenome|apelido|ultimo nome|tussenvoegsels?|achternaam|nazwisko|efternamn|efternavn|etternavn",
    r"cognoms|sukunimi|prijmeni|priezvisko|vezeteknev|nume de familie|soyadi?|επωνυμο|επιθετο|фамилия",
)
FORM_START = re.compile(
    r"start ?(?:time|zeit|tijd|tid|tidspunkt)|heure de debut|hora de inicio|ora di inizio|begintijd"
    r"|godzina rozpoczecia|aloitusaika|alkamisaika|baslangic saati"
)
FORM_END = re.compile(
    r"completion time|fertigstellungszeit|abschlusszeit|heure de fin|hora de (?:finalizacion|conclusao)"
    r"|ora di completamento|tijd van voltooien|godzina ukonczenia|slutforandetid|tamamlama saati"
)
ROLE = re.compile(
    r"(?:course |user )?(?:roles?|rollen?|rol|ruol[oi]|papel|papeis|rola|rooli|funcao)(?: name)?"
)
STUDENT_ROLE = re.compile(rf"{_STUDENT}(?: in| e| a| ?enrollment)?|teilnehmer(?: ?in)?|apprenant|studerande")
STAFF_ROLE = re.compile(
    r"\b(?:ta|teacher|instructor|lecturer|tutor|grader|marker|reader|observer|designer|manager|staff|admin"
    r"|teaching assistant|course builder|facilitator|trainer|dozent|lehrer|lehrende|kursleiter|enseignant"
    r"|tuteur|gestionnaire|formateur|profes+or|professeur|docent|gestor|leraar|nauczyciel|prowadzacy|larare"
    r"|laerer|underviser|opettaja|ucitel|ogretmen|egitmen)(?:e|a|in|r|istrator|enrollment)?\b"
)
TOTAL = re.compile(
    r"(?:(?:grand|sub|class|overall) ?)?(?:totals?|totale|totaal|totalt|sum|summe|suma|summa"
    r"|gesamt\w*|insgesamt"
    r"|anzahl|count|average|mean|median|durchschnitt|mittelwert|moyenne|effectif|promedio|media|gemiddelde"
    r"|aantal|razem|celkem|yhteensa|toplam|итого|number of)(?: .*)?"
)
NOT_AN_ID = re.compile(
    r".*(?:phone|telef|\btel\b|mobil|movil|handy|post ?code|zip|plz|year|jahr|annee|date|datum|birth"
    r"|room|raum|seat|group|grup|course|kurs|section|total|score|mark|grade|download).*"
)
