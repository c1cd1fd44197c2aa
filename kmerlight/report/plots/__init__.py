"""The figures of the pages, drawn straight to SVG: a plotting library would take longer to import."""
