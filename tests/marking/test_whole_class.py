import random

import pytest

from quizgen.intake.answer import Answer
from quizgen.marking import whole_class
from quizgen.marking.scripts import Script
from quizgen.marking.simulation import simulated_script
from quizgen.store.folder import Folder
from quizgen.store.opening import read_exam
from tests.samples.tools import make_exam


@pytest.mark.parametrize("python_starts", [True, False])
def test_a_class_shared_among_processes_gets_the_same_marks(tmp_path, monkeypatch, python_starts):
    exam, bank = read_exam(Folder(make_exam(tmp_path, 'template = "box"', 'template = "chart"', copies=12)))
    chance = random.Random(1)
    scripts = {
        who: Script(
            {
                label: Answer(typed)
                for label, typed in simulated_script(entry, bank.templates, chance, 0.4).items()
            }
        )
        for who, entry in list(exam.entries.items())[1:]
    }
    alone = whole_class.mark_exam(exam, bank, scripts)
    monkeypatch.setattr(whole_class, "_ITEMS_A_PROCESS", 3)
    monkeypatch.setattr(whole_class, "cores", lambda: 3)
    if not python_starts:
        monkeypatch.setattr("sys.executable", str(tmp_path / "missing"))
    here, mark = [], whole_class._mark
    monkeypatch.setattr(
        whole_class, "_mark", lambda *arguments: here.extend(arguments[3]) or mark(*arguments)
    )
    assert whole_class.mark_exam(exam, bank, scripts) == alone
    assert len(here) == (5 if python_starts else 11)
