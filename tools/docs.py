"""`make docs`: renew the scenario reference, and the study pages' tables from results/."""

from . import study_tables
from .reference import reference_page

if __name__ == "__main__":
    page = study_tables.ROOT / "docs" / "scenario-reference.md"
    page.write_text(reference_page(), encoding="utf-8", newline="\n")
    study_tables.main()
