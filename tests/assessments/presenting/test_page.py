from assessments.presenting.description import Section
from assessments.presenting.tables import Table
from tests.assessments.presenting.test_visibility import as_page


def test_a_table_has_a_search_box_only_if_it_can_be_searched(rf):
    table = Table("People", ["Ann", "Bo"]).column("Name", str)
    assert 'name="q"' not in as_page([Section("", [table])], rf)
    assert 'name="q"' in as_page([Section("", [table.rows(searched=lambda name: name)])], rf)
