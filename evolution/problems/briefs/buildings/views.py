"""How a building is drawn."""

import numpy as np

from evolution.geometry import views
from evolution.geometry.form import Form
from evolution.geometry.views import Swatch, View
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.structures.views import drawn_form


def plain_view(brief: BuildingBrief, form: Form) -> View:
    paint = np.zeros(len(form.cells), np.int64)
    return View("building", "Building", drawn_form(brief, form), paint, [Swatch("", views.CLAY)])
