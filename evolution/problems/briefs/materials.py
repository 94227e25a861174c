"""Materials that a brief may name. The figures are typical, not those of any grade or code."""

from typing import NamedTuple

from evolution.analysis.elasticity.brick import Material


class NamedMaterial(NamedTuple):
    label: str
    material: Material
    note: str  # What the figures assume.


_PRINTED = "Printed solid, and loaded along its layers. Across them it is about half as strong."
_TIMBER = "Along the grain, with a strength for design. Across the grain it is far weaker."
_METAL = "The strength is where it yields, with no factor of safety."

MATERIALS = {
    "pla": NamedMaterial("PLA", Material(3500, 0.36, 1240, 50), _PRINTED),
    "petg": NamedMaterial("PETG", Material(2000, 0.38, 1270, 45), _PRINTED),
    "abs": NamedMaterial("ABS", Material(2100, 0.35, 1050, 35), _PRINTED),
    "nylon": NamedMaterial("Nylon", Material(1700, 0.39, 1010, 45), "Sintered PA12, dry."),
    "acrylic": NamedMaterial(
        "Acrylic", Material(3200, 0.37, 1190, 65), "Cast sheet. It breaks without warning."
    ),
    "softwood": NamedMaterial("Softwood", Material(11000, 0.3, 450, 14), _TIMBER),
    "oak": NamedMaterial("Oak", Material(12000, 0.3, 700, 30), _TIMBER),
    "plywood": NamedMaterial(
        "Plywood", Material(8000, 0.3, 680, 25), "Birch, loaded in the plane of the sheet."
    ),
    "mdf": NamedMaterial(
        "MDF", Material(3000, 0.25, 750, 12), "Dry, and loaded in the plane of the sheet."
    ),
    "aluminium": NamedMaterial("Aluminium", Material(69000, 0.33, 2700, 240), f"6061-T6. {_METAL}"),
    "steel": NamedMaterial("Steel", Material(210000, 0.3, 7850, 235), f"S235. {_METAL}"),
    "titanium": NamedMaterial("Titanium", Material(114000, 0.34, 4430, 880), f"Grade 5. {_METAL}"),
    "concrete": NamedMaterial(
        "Concrete",
        Material(33000, 0.2, 2400, 2.9),
        "Unreinforced C30/37. The strength is that in tension, a tenth of that in compression.",
    ),
}
