import base64

import numpy as np

from evolution import grow


def test_each_cell_leads_to_the_line_of_the_rule_that_drew_it(owner, work):
    rules = "start forward(3) P0(1)\nrewrites 3\nP0(n) : n > 0 -> up(5) forward(n + 1) P0(n + 1)"
    path = owner.start(start_rules=rules, generations=0)
    work()
    design = owner.ok("GET", f"{path}/generations/0/designs/0")
    readable = owner.ok("GET", f"{path}/generations/0/designs/0/readable")
    assert sorted(grow(readable["text"]).cells) == sorted(grow(design["genome"]).cells)

    form = readable["form"]
    cells = np.frombuffer(base64.b64decode(form["cells"]), f"<i{form['width']}").reshape(-1, 6)
    lines = readable["text"].splitlines()
    drawn_by = [lines[readable["rule_lines"][rule] - 1] for rule in cells[:, 5]]
    assert drawn_by == 4 * ["start forward(3) A(1)"] + 8 * ["A(n) -> up forward(n + 1) A(n + 1)"]

    body = {"generation": 0, "design": 0, "title": "Hook"}
    published = owner.ok("POST", f"{path}/publications", body)
    assert owner.ok("GET", f"/gallery/{published['id']}/readable") == readable
