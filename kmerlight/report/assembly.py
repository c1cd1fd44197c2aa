"""The page of an assembly graded against its reads."""

from kmerlight.compare.results import AssemblyGrade
from kmerlight.report.pages import render
from kmerlight.report.plots.copies import copies_plot
from kmerlight.report.plots.rendering import svg


def assembly_page(name: str, grade: AssemblyGrade) -> str:
    """The page that `assess --report` writes."""
    return render("assembly.html", name=name, grade=grade, copies=svg(copies_plot(grade), "copies"))
