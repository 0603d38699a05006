"""Maps drawn as pictures from the lines in the workbook, with no base map and no internet."""
