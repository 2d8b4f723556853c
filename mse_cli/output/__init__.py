"""Result folders, CSV, and the building blocks of figures and reports. Nothing here knows a kind of study."""
