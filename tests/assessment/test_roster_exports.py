"""Class lists in the shapes that systems export."""

import openpyxl
import pytest
from click.testing import CliRunner

import quizgen
from quizgen.assessment.candidate import Candidate
from quizgen.cli import cli
from quizgen.errors import QuizgenError
from quizgen.intake.roster import open_roster
from quizgen.store.folder import Folder

CLASS = [
    Candidate("00101", "Ada Brook", "ada@example.edu"),
    Candidate("00102", "Ben Cole", "ben@example.edu"),
]
D2L = (
    "OrgDefinedId,Username,Last Name,First Name,Email,End-of-Line Indicator",
    "#{id},#{first},{last},{first},{email},#",
)
CANVAS = ("Student Name,Student ID,Student SIS ID,Email,Section Name", "{name},50{n},{id},{email},A")
FORMS = (
    "Id,Hora de inicio,Hora de finalización,Correo electrónico,Nombre",
    "{n},2026-10-01,2026-10-01,{email},{name}",
)
MOODLE = "{first},{last},{id},,{email}"


def saved(tmp_path, header, row, *footer, encoding="utf-8"):
    lines = [
        row.format(n=n, id=one.id, name=one.name, email=one.email, first=one.name[:3], last=one.name[4:])
        for n, one in enumerate(CLASS, 1)
    ]
    (tmp_path / "class.csv").write_text("\n".join([header, *lines, *footer]), encoding=encoding)
    return tmp_path / "class.csv"


@pytest.mark.parametrize(
    "shape",
    [
        D2L,
        CANVAS,
        ("Vorname,Nachname,ID-Nummer,Institution,E-Mail-Adresse", MOODLE),
        ("Prénom,Nom de famille,Numéro d’identification,Institution,Adresse de courriel", MOODLE),
        ("Nombre,Apellido(s),Número de ID,Institución,Dirección de correo", MOODLE),
        ("Nome,Cognome,Codice identificativo,Istituzione,Indirizzo email", MOODLE),
        ("Nome,Sobrenome,Número de identificação,Instituição,Endereço de email", MOODLE),
        ("Voornaam,Achternaam,ID-nummer,Instituut,E-mailadres", MOODLE),
        ("Imię,Nazwisko,Numer ID,Instytucja,E-mail", MOODLE),
        ("Όνομα,Επώνυμο,Αριθμός μητρώου,Ίδρυμα,Διεύθυνση", MOODLE),
        ("Eesnimi,Perenimi,Kood,Asutus,Meiliaadress", MOODLE),
        ("Matrikelnummer;Name;Vorname;Mail", "{id};{last};{first};{email}"),
        ("N°;Nom;Prénom;N° étudiant;Courriel", "{n};{last};{first};{id};{email}"),
        ("Name,Phone,Kennziffer,Email", "{name},0123456{n},{id},{email}"),
        ("", "{id},{name},{email}"),
        (
            "Last Name,First Name,Username,Student ID,Email",
            "{last},{first},u{n},{id},{email}",
            "L,J,jl_previewuser,,",
        ),
        (
            "First Name,Last Name,SID,Email,Role",
            "{first},{last},{id},{email},Student",
            "Jo,Lee,,jl@example.edu,Instructor",
        ),
        (
            "Name,Matr.-Nr.,E-Mail,Rolle",
            "{name},{id},{email},Teilnehmer/in",
            "Jo Lee,7,jl@example.edu,Trainer/in",
        ),
        ("id,name,email", "{id},{name},{email}", "", "Total: 2 students,"),
        ("id,name,email", "{id},{name},{email}", "Anzahl,2,"),
        ("name,id,email", "{name},{id},{email}", "Total,2,"),
        ("No.,id,name,email", "{n},{id},{name},{email}", "Group B,,,"),
        ("name,id,email", "{name},{id},{email}", "Printed on 21 December 2026"),
        (
            "<html><table><tr><th>ID<th>Name<th>Email",
            "<tr><td>{id}</td><td><b>{name}</b>&nbsp;<td>{email}",
            "</table>",
        ),
    ],
)
def test_exports(tmp_path, shape):
    roster = open_roster(saved(tmp_path, *shape))
    assert roster.candidates == CLASS
    assert len(roster.left_out) == (len(shape) > 2 and "html" not in shape[0])


@pytest.mark.parametrize("header", [FORMS[0], "ID,Algusaeg,Lõpuaeg,Meil,Nimi"])
def test_a_form_gives_the_email_address_as_the_id(tmp_path, header):
    found = open_roster(saved(tmp_path, header, FORMS[1])).candidates
    assert [(one.id, one.name, one.id_number) for one in found] == [
        (one.email, one.name, "") for one in CLASS
    ]


def test_one_student_with_no_id_number(tmp_path):
    header = "First name,Last name,ID number,Institution,Email address"
    roster = open_roster(saved(tmp_path, header, MOODLE, "Mean,Sok,,,ms@example.edu"))
    assert roster.candidates == [*CLASS, Candidate("ms@example.edu", "Mean Sok", "ms@example.edu")]
    assert "row 4: the column 'ID number' is empty" in roster.notices[0]


def test_two_possible_ids_need_a_choice(tmp_path):
    path = saved(tmp_path, "Kood,Kaart,Nimi", "{id},777{n},{name}")
    with pytest.raises(QuizgenError, match=r"'Kood' and 'Kaart' could each be the ID.*--id-column"):
        open_roster(path)
    with pytest.raises(QuizgenError, match="Did you mean 'Kaart'"):
        open_roster(path, id_column="Kaard")
    assert open_roster(path, id_column="kaart").candidates[0] == Candidate("7771", "Ada Brook")


@pytest.mark.parametrize(
    ("name", "encoding", "given"),
    [
        ("Ayşe Yılmaz", "cp1254", None),
        ("Çağrı Doğan", "cp1254", None),
        ("Guðrún Novotný", "cp1252", None),
        ("Jānis Bērziņš", "cp1257", "cp1257"),
    ],
)
def test_code_pages(tmp_path, name, encoding, given):
    roster = open_roster(saved(tmp_path, "id,name", "{id}," + name, encoding=encoding), encoding=given)
    assert (roster.candidates[0].name, len(roster.notices)) == (name, not given)


@pytest.mark.parametrize(
    ("given", "words"), [("utf-8", "is not in utf-8"), ("base64", "no encoding 'base64'")]
)
def test_a_wrong_encoding(tmp_path, given, words):
    with pytest.raises(QuizgenError, match=words):
        open_roster(saved(tmp_path, "id,name", "{id},Zoë", encoding="cp1252"), encoding=given)


def test_an_id_as_its_format_shows_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id"])
    book.active.append([101])
    book.active["A2"].number_format = '"S"00000'
    book.save(path := tmp_path / "class.xlsx")
    assert open_roster(path).candidates == [Candidate("S00101")]
    assert open_roster(path, enrolled=[Candidate("101")]).candidates == [Candidate("101")]


@pytest.mark.parametrize(
    ("shape", "ids"),
    [
        (D2L, ["#00101", "#00102"]),
        (CANVAS, ["501", "502"]),
        (FORMS, ["1", "2"]),
        (("SID,Email,Role", "{id},{email},Instructor"), [one.email for one in CLASS]),
        (("Identifier,Full name,Email address", "Participant {n},{name},{email}"), ["a1", "b2"]),
    ],
)
def test_an_exam_keeps_its_ids(tmp_path, shape, ids):
    enrolled = [Candidate(id_, email=one.email) for id_, one in zip(ids, CLASS, strict=True)]
    assert [one.id for one in open_roster(saved(tmp_path, *shape), enrolled=enrolled).candidates] == ids


def test_a_late_candidates_group_is_not_an_enrolled_id(tmp_path):
    enrolled = [Candidate(str(n), f"Jo Lee{n}") for n in (1, 2, 3)]
    found = open_roster(saved(tmp_path, "id,name,group", "{id},{name},{n}"), enrolled=enrolled)
    assert [one.id for one in found.candidates] == ["00101", "00102"]


def test_a_dry_run_writes_nothing_and_a_second_run_keeps_the_column(tmp_path):
    out, path = tmp_path / "exam", saved(tmp_path, *CANVAS)
    command = ["generate", "compaction", "--roster", str(path), "--out", str(out), "--no-pdf", "--dry-run"]
    assert CliRunner().invoke(cli, command).stdout.splitlines()[:2] == [
        f"Read {path}: 2 candidates; IDs from column 'Student SIS ID', names from 'Student Name', "
        "email addresses from 'Email'.",
        f"Would make {out} for 00101 (Ada Brook) and 00102 (Ben Cole).",
    ]
    assert not out.exists()
    quizgen.generate("compaction", roster=path, out=out, pdf=False, id_column="Student ID")
    before = {each: each.read_bytes() for each in out.rglob("*") if each.is_file()}
    saved(tmp_path, *CANVAS, "Cy Dunn,503,00103,cy@example.edu,A")
    assert "would add 503 (Cy Dunn)." in CliRunner().invoke(cli, command).stdout
    assert before == {each: each.read_bytes() for each in out.rglob("*") if each.is_file()}


def test_a_class_list_without_id_numbers_leaves_them_blank_in_the_gradebook(tmp_path):
    path = saved(tmp_path, "First name,Last name,Email address,Groups", "{first},{last},{email},")
    out = quizgen.generate("compaction", roster=path, out=tmp_path / "exam", pdf=False)
    assert list(Folder(out).load().entries) == [one.email for one in CLASS]
    quizgen.grade(out, out / "key.csv")
    CliRunner().invoke(cli, ["gradebook", str(out), "--format", "moodle", "--out", str(tmp_path / "g.csv")])
    assert (tmp_path / "g.csv").read_text().splitlines()[1].startswith(",ada@example.edu,Ada Brook,")
