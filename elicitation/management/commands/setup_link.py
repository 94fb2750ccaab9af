from typing import Any

from django.core.management.base import BaseCommand, CommandError

from elicitation.accounts.events import take_link
from elicitation.accounts.links import first_administrator_link
from elicitation.models import User


class Command(BaseCommand):
    help = "Print the link that creates the first administrator or, given an address, sets a new password."

    def add_arguments(self, parser: Any) -> None:
        parser.add_argument("email", nargs="?")

    def handle(self, *args: Any, **options: Any) -> str:
        if not options["email"] and (link := first_administrator_link()):
            return link
        if not (user := User.objects.filter(email__iexact=options["email"] or "", is_active=True).first()):
            raise CommandError("Give the address of an active account, to get a link that sets its password.")
        return take_link(user, None)
