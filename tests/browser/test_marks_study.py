from playwright.sync_api import expect

from tests.actions import PASSWORD
from tests.browser.steps import choice, press
from tests.papers import DISPATCHERS
from tests.server import serving


def test_from_an_empty_install_to_a_published_model_seen_by_a_manager(visitor, tmp_path):
    with serving(tmp_path / "data") as server:
        desk = visitor(server.link("first administrator"))
        desk.get_by_label("Name").fill("Ada")
        desk.get_by_label("Email address").fill("ada@example.org")
        desk.get_by_label("Password", exact=True).fill(PASSWORD)
        desk.get_by_label("The same password again").fill(PASSWORD)
        press(desk, "Create account")

        press(desk, "People")
        desk.get_by_label("Name").fill("Mona")
        desk.get_by_label("Email address").fill("mona@example.org")
        desk.get_by_label("Manager:").check()
        press(desk, "Add person")
        office = visitor(desk.get_by_label("Link for Mona").input_value())
        for field in office.locator("[type=password]").all():
            field.fill(PASSWORD)
        press(office, "Save password")

        press(desk, "Studies")
        press(desk, "New study")
        desk.get_by_label("Title").fill("Dispatchers")
        desk.get_by_label("dispatcher template").check()
        press(desk, "Create study")
        press(desk, "Add a member")
        desk.get_by_label("Person").select_option(label="Mona (mona@example.org)")
        desk.get_by_label("Manager:").check()
        press(desk, "Add member")
        press(desk, "Panel")
        desk.get_by_label("Experts, one on each line").fill("\n".join(f"Expert {n}" for n in range(1, 8)))
        press(desk, "Add experts")
        press(desk, "Next: Collect")
        press(desk, "Open the round")
        expect(desk.get_by_text("Mail is not set up")).to_be_visible()

        for index in range(7):
            phone = visitor(desk.get_by_label(f"Link for Expert {index + 1}").input_value(), phone=True)
            press(phone, "Start")
            for factor, marks in DISPATCHERS.items():
                choice(phone, factor, marks[index]).check()
            press(phone, "Review your answers")
            press(phone, "Submit answers")
            expect(phone.get_by_text("Your answers are submitted")).to_be_visible()

        desk.reload()
        press(desk, "Close the round")
        press(desk, "Next: Analyse")
        press(desk, "Run analysis")
        expect(desk.locator(".finding")).to_contain_text("W = 0.569")

        office.reload()
        expect(office.get_by_text("Nothing is published for you yet")).to_be_visible()
        press(desk, "Publish")
        expect(desk.get_by_role("heading", name="Publish analysis 1")).to_be_visible()
        press(desk, "Publish")
        expect(desk.get_by_role("status")).to_have_text("Published.")

        office.reload()
        press(office, "Dispatchers")
        expect(office.locator(".finding")).to_contain_text("W = 0.569")
        expect(office.locator(".formula").first).to_have_text("P = 0.280 F1 + 0.278 F2 + 0.251 F3 + 0.191 F4")
        expect(office.get_by_alt_text("Bar chart")).not_to_have_js_property("naturalWidth", 0)
        expect(office.locator("main")).not_to_contain_text("Expert 6")
    assert "Traceback" not in server.log.read_text()
