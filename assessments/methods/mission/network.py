"""A finished run's network: one node's table, and the whole as a file."""

import numpy as np
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from assessments.methods.mission.analysis import mission_reading
from assessments.methods.mission.xdsl import TOOLS, to_xdsl
from elicitation.web.downloads import download
from elicitation.web.pages import SignedInRequest, paged
from hra_core import InputError
from hra_core.nodes import nodes_of


def node(request: SignedInRequest, study_id: int, number: int, node: str) -> HttpResponse:
    reading, mission = mission_reading(request, study_id, number)
    if not (found := next((candidate for candidate in nodes_of(mission) if candidate.key == node), None)):
        raise Http404
    parents, rows = [], np.arange(found.rows).reshape([len(parent.states) for parent in found.parents])
    for axis, parent in enumerate(found.parents):
        chosen = request.GET.get(parent.key, "")
        if chosen in parent.states:
            rows = rows.take([parent.states.index(chosen)], axis)
        name = parent.name if parent.phase == found.phase else parent.label
        parents.append({"key": parent.key, "name": name, "states": parent.states, "chosen": chosen})
    page, table = paged(request, rows.ravel().tolist()), found.table()
    shape = [len(parent["states"]) for parent in parents]
    shown = [
        (
            [parent["states"][at] for parent, at in zip(parents, np.unravel_index(row, shape), strict=True)],
            table[row].tolist(),
        )
        for row in page
    ]
    context = {**reading.context(), "node": found, "parents": parents, "rows": shown, "page": page}
    return render(request, "methods/mission/node.html", context)


def xdsl(request: SignedInRequest, study_id: int, number: int, tool: str) -> HttpResponse:
    reading, mission = mission_reading(request, study_id, number)
    if tool not in TOOLS:
        raise Http404
    title = reading.run.study.title
    try:
        document = to_xdsl(mission, title, tool)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(reading.run)
    return download(f"{title} {number} {tool}", "xdsl", document)
