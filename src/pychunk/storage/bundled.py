"""The files that ship with the package."""

import os

DATA_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "data")
BUNDLED = dict.fromkeys(("en", "en-open"), os.path.join(DATA_FOLDER, "en.model"))
