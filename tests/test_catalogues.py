import gettext
import re

import polib
import pytest
from django.utils.translation import to_locale

from tests.catalogues import catalogues, wanted

MARKS = re.compile(r"%\(\w+\)[sdg]|(?<!%)%[sd]|</?\w+>")


@pytest.mark.parametrize("path", catalogues(), ids=lambda path: path.parts[-3])
def test_every_text_that_an_expert_sees_is_translated_and_compiled(path):
    """If this fails, run `make messages`, translate what is empty, and run it again."""
    entries = {(entry.msgctxt, entry.msgid): entry for entry in polib.pofile(path).translated_entries()}
    assert sorted(text for _context, text in wanted().keys() - entries.keys()) == []
    with path.with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    for (context, text), entry in entries.items():
        if entry.msgid_plural:
            found = compiled.ngettext(text, entry.msgid_plural, 7)
            assert found in entry.msgstr_plural.values()
        else:
            found = compiled.pgettext(context, text) if context else compiled.gettext(text)
            assert found == entry.msgstr
        assert sorted(MARKS.findall(found)) == sorted(MARKS.findall(entry.msgid_plural or text)), text


def test_each_language_on_offer_has_a_catalogue(settings):
    assert [to_locale(code) for code, _name in settings.LANGUAGES[1:]] == [
        path.parts[-3] for path in catalogues()
    ]
