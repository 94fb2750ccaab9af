"""A mission in words, for its study's history."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from elicitation.methods.mission.plan import events_of, link_into, plan_of, stages_under
from elicitation.models import Study
from elicitation.studies.dependence import in_words
from elicitation.studies.facts import Fact, number
from elicitation.studies.tree import Node


def facts(study: Study, tree: Sequence[Node]) -> Iterator[Fact]:
    plan = plan_of(study)
    yield Fact("stages", _("the stages"), "; ".join(stage.name for stage in plan.stages))
    for stage in plan.stages:
        yield Fact(f"hep {stage.key}", _("the nominal HEP of “%s”") % stage.name, number(stage.hep))
        what = _("the error factor of “%s”") % stage.name
        yield Fact(f"error factor {stage.key}", what, number(stage.error_factor or None))
    for psf in plan.psfs:
        levels = "; ".join(f"{level.name}: {number(level.multiplier)}" for level in psf.levels)
        stages = "; ".join(stage.name for stage in stages_under(plan, psf))
        yield Fact(f"psf {psf.key}", _("a PSF"), ": ".join(filter(None, [psf.name, psf.description])))
        yield Fact(f"levels {psf.key}", _("the levels and multipliers of “%s”") % psf.name, levels)
        yield Fact(f"acts {psf.key}", _("the stages that “%s” acts on") % psf.name, stages)
    for event in events_of(plan):
        typed = zip(event.psf.levels, event.typed(), strict=True)
        prior = _("Voted") if event.prior.voted else "; ".join(f"{at.name}: {number(p)}" for at, p in typed)
        yield Fact(f"prior {event.key}", _("the prior of “%s”") % event.name, prior)
    yield Fact("phases", _("the phases"), "; ".join(phase.name for phase in plan.phases))
    for place, phase in enumerate(plan.phases):
        if link := link_into(plan, place):
            yield Fact(
                f"link {phase.key}", _("how “%s” depends on the phase before") % phase.name, in_words(link)
            )
    for place, (name, triangle) in enumerate(plan.scale):
        value = f"{name}: {', '.join(map(number, triangle))}"
        yield Fact(f"vote {place}", _("a grade of the voting scale"), value)
