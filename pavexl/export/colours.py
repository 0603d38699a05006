"""The colours of charts and of the repair matrix. Neighbours differ in a photocopy too."""

from pavexl.workbook.sheets.parts import BLUE, GREEN, GREY, ORANGE

ALERT = "#B3261E"
# 健全性 I, II and III.
GRADE_COLOURS = ("#A9CFB4", "#E8B64C", ALERT)
# In a chart, and as the fill of a cell.
_TREATMENT_COLOURS = (
    ("#8FB8DE", "#EAF2FA"),
    (GREEN, "#D3EADB"),
    (BLUE, "#C5D7EA"),
    (ORANGE, "#F8DDBF"),
    ("#7A5AA6", "#E0D6EE"),
    (GREY, "#E1E4E6"),
    ("#C9B037", "#F3EDC4"),
    ("#7B4B2A", "#E6D5C8"),
)


def treatment_colour(number: int) -> str:
    return _TREATMENT_COLOURS[number % len(_TREATMENT_COLOURS)][0]


def treatment_fill(number: int) -> str:
    return _TREATMENT_COLOURS[number % len(_TREATMENT_COLOURS)][1]
