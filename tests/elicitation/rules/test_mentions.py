import pytest

from elicitation.rules.mentions import Finder


@pytest.mark.parametrize(
    ("name", "text", "erased", "offered"),
    [
        ("Müller, Ben", "Ben Müller is slow. Ask Müller.", "[erased] is slow. Ask Müller.", ["Müller"]),
        ("Anne O'Brien", "Anne O’Brien, or O'Brien", "[erased], or O'Brien", ["O'Brien"]),
        ("Anne-Marie Roy", "Ask Anne-Marie.", "Ask Anne-Marie.", ["Anne-Marie"]),
        ("Dr. Ben Müller", "Ben\tMu\u0308ller said", "[erased] said", []),
        ("王伟", "请问王伟的意见", "请问[erased]的意见", []),
        ("001", "Worst 0.001, or 001.", "Worst 0.001, or 001.", ["001"]),
        ("W-17", "w-17, not W-170", "[erased], not W-170", []),
    ],
)
def test_a_name_is_found_in_its_usual_forms(name, text, erased, offered):
    finder = Finder([name], with_parts=True)
    assert finder.blanked(text) == erased
    assert [found.excerpt[1] for found in finder.find(text) if not found.is_likely] == offered
