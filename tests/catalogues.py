"""Every text that an expert can see, and the catalogues that translate them. It needs no gettext.

`make messages` adds what is new to each .po file, drops what is gone, and compiles the .mo files.
"""

import ast
import os
import re
from pathlib import Path

import polib

ROOT = Path(__file__).parent.parent
TEMPLATES = """
    document.html answering/* mail/invitation.txt questionnaires/* methods/linear/marks.html
    methods/fuzzy/{grades,grid,pairs,pairs_feedback}.html methods/index/{comparisons,workplace}.html
    methods/mission/probabilities*.html methods/calibration/estimates.html
    methods/tasks/{page,reason,estimates,spar_h,heart}.html
"""
# After a colon, the only functions of that module whose words reach an expert.
MODULES = """
    answering/{practice,responses,sheet,shortcuts,standing,views,visits}.py questionnaires/*.py
    rounds/{invitations,follow_ups}.py models/rounds.py:__str__ tables/cells.py:read_number,read_quantity
    methods/linear/marks.py methods/fuzzy/{grades,pairs}.py methods/index/{comparisons,workplace}.py
    methods/mission/probabilities.py methods/mission/votes_reader.py:read_triangle
    methods/calibration/estimates.py methods/calibration/reader.py:read_quantiles
    methods/tasks/{estimates,heart,spar_h,wording,worksheet}.py
    methods/tasks/cells.py:read_probability,read_range
"""
# In those modules, what only analysts read. ITEMS is stored with a round, and so is among the built-in texts.
FOR_ANALYSTS = re.compile(
    r"define|as_put|_on_anyone|cautions|misgiving|hint|facts|from_cells|purpose|onward|distance|ITEMS|\w+Form"
)
CALLS = {"_", "gettext", "gettext_lazy", "ngettext"}


def expanded(patterns, folder):
    for pattern in patterns.split():
        pattern, _, only = pattern.partition(":")
        start, choices, end = re.fullmatch(r"([^{]*)(?:\{(.*)\})?(.*)", pattern).groups("")
        for choice in choices.split(","):
            paths = sorted(folder.glob(start + choice + end))
            assert paths, pattern
            yield from ((path, only.split(",") if only else None) for path in paths)


def calls_in(node, only=None):
    """Each message's text, with its plural or a blank."""
    targets = getattr(node, "targets", [getattr(node, "target", None)])
    names = [
        getattr(node, "name", ""),
        *(n.id for t in filter(None, targets) for n in ast.walk(t) if isinstance(n, ast.Name)),
    ]
    if any(FOR_ANALYSTS.fullmatch(name or "") for name in names):
        return
    only = None if not only or names[0] in only else only
    if not only and isinstance(node, ast.Call) and getattr(node.func, "id", "") in CALLS:
        texts = [argument.value for argument in node.args[:2] if isinstance(argument, ast.Constant)]
        yield texts[0], texts[1] if node.func.id == "ngettext" else ""
    for child in ast.iter_child_nodes(node):
        yield from calls_in(child, only)


def built_in():
    """What Concord stores in a study, which is translated a line at a time."""
    from elicitation.methods.index import criteria, workplace
    from elicitation.methods.mission.catalogue import PSFS
    from elicitation.studies.methods import all_methods
    from elicitation.studies.rubric import USUAL
    from hra_core import CRITERIA, SEVEN_GRADES, GradeScale

    texts = ["Top level", "Control desk", *GradeScale.names, *SEVEN_GRADES, *CRITERIA, *criteria.DESCRIPTIONS]
    texts += [text for pair in workplace.ITEMS.values() for text in pair]
    texts += [text for question, options in USUAL.values() for text in (question, *options)]
    texts += [text for name, description, levels in PSFS.values() for text in (name, description, *levels)]
    for template in (own for method in all_methods().values() for own in method.templates.values()):
        factors = [factor for top in template.factors for factor in (top, *top.children)]
        texts += [
            template.purpose,
            *(text for factor in factors for text in (factor.name, factor.description)),
        ]
    return [line for text in texts for line in str(text).splitlines()]


def wanted():
    """Each text's plural, by its context and itself."""
    from django.utils.translation import templatize

    found = []
    for path, _ in expanded(TEMPLATES, ROOT / "templates"):
        text = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
        for call in re.findall(
            rf"\b(?:n?gettext|_)\({text}(?:, {text}, count)?\)", templatize(path.read_text("utf-8"))
        ):
            found += calls_in(ast.parse(call))
    for path, only in expanded(MODULES, ROOT / "elicitation"):
        found += calls_in(ast.parse(path.read_text("utf-8")), only)
    return {(None, text): plural for text, plural in found} | {("built-in", text): "" for text in built_in()}


def catalogues():
    return sorted(ROOT.glob("elicitation/locale/*/LC_MESSAGES/django.po"))


def update():
    texts = wanted()
    for path in catalogues():
        catalogue = polib.pofile(path, wrapwidth=0)
        known = {(entry.msgctxt, entry.msgid): entry for entry in catalogue}
        forms = int(re.search(r"nplurals=(\d)", catalogue.metadata["Plural-Forms"])[1])
        catalogue[:] = [
            known.get((context, text))
            or polib.POEntry(
                msgctxt=context,
                msgid=text,
                msgid_plural=plural,
                msgstr_plural=dict.fromkeys(range(forms * bool(plural)), ""),
            )
            for (context, text), plural in texts.items()
        ]
        catalogue.save(path)
        catalogue.save_as_mofile(path.with_suffix(".mo"))
        print(f"{path.parts[-3]}: {len(catalogue.untranslated_entries())} of {len(catalogue)} to translate")


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    update()
