"""What the workbook and the export write alike: cells, formats, colours, lettering and charts."""
