"""The colours of type, fills and charts. Neighbours differ in a photocopy too."""

NAVY, INK, MUTED, RULE, ALERT = "#1F3F5F", "#1F2933", "#5F6B76", "#D5DAE0", "#B3261E"
CREAM, MIST, PALE_BLUE = "#FFFBE6", "#F1F3F5", "#DCE8F4"
BLUE, ORANGE, GREEN, GREY = "#2F5D8A", "#D9822B", "#3E8E5A", "#8A939B"
MARKED = {"font_color": "#9C4A00", "bg_color": "#FDE9D3"}
GOOD = {"font_color": "#1E6B3A", "bg_color": "#E2F3E7"}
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
