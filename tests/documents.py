"""Downloading a run's files, and reading them."""

import io

import docx

from tests.actions import url


def fetch(client, run, **query):
    return client.get(url("runs:downloads", run.study_id, run.number), query).content


def words_in(document):
    read = docx.Document(io.BytesIO(document))
    return " ".join(
        [
            *(p.text for p in read.paragraphs),
            *(cell.text for t in read.tables for row in t.rows for cell in row.cells),
        ]
    )
