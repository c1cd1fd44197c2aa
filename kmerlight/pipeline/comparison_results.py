"""The results of `assess` and `compare` as users get them: able to draw and to write themselves."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from kmerlight.compare.comparison import PairwiseLikeness
from kmerlight.compare.grade import Grade
from kmerlight.outputs import Content, write_files
from kmerlight.pipeline.plot_files import plot_files, plot_files_beside
from kmerlight.text import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from kmerlight.report.plots.rendering import Plot


@dataclass(frozen=True, repr=False, eq=False)
class AssemblyGrade(Grade):
    """An assembly against its reads. With two haplotypes, the figures are those of both together."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the copy-number spectrum on `ax`, or on a new pyplot figure, and return the axes."""
        from kmerlight.report.plots.notebook import draw_on

        return draw_on(ax, self._plots()["copies"], legend_beside=True)

    def write(self, path: PathLike, *, plots: str | None = None) -> None:
        """Write grade.json and report.html in the folder `path`, or the page alone if `path` ends in .html.

        With `plots` as "png" or "pdf", each plot also gets a file.
        """
        _write(self, Path(path), "grade.json", plots)

    def _plots(self) -> dict[str, "Plot"]:
        from kmerlight.report.plots.copies import copies_plot

        return {"copies": copies_plot(self)}

    def _page(self) -> str:
        from kmerlight.report.command_pages import assembly_page

        return assembly_page(" and ".join(os.path.basename(each.name) for each in self.haplotypes), self)

    def __repr__(self) -> str:
        qv = f"qv{'>=' if self.qv_is_lower_bound else '='}{self.qv:.1f}"
        return f"<AssemblyGrade: {qv}, completeness={self.completeness:.4f}, findings={list(self.findings)}>"


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(PairwiseLikeness):
    """How alike each pair of some samples is."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw on `ax`, or on a new pyplot figure, and return the axes.

        Two samples get the counts of one against those of the other, and more get a heat map of identities.
        """
        from kmerlight.report.plots.notebook import draw_on

        plots = self._plots()
        return draw_on(ax, plots.get("shared-kmers") or plots["identity"], legend_beside=True)

    def write(self, path: PathLike, *, plots: str | None = None) -> None:
        """Write comparison.json and report.html in the folder `path`, or the page alone if it ends in .html.

        With `plots` as "png" or "pdf", each plot also gets a file.
        """
        _write(self, Path(path), "comparison.json", plots)

    def _plots(self) -> dict[str, "Plot"]:
        from kmerlight.report.likeness import comparison_plots

        return comparison_plots(self)

    def _page(self) -> str:
        from kmerlight.report.command_pages import comparison_page

        return comparison_page(self)

    def __repr__(self) -> str:
        known = [pair.identity for pair in self.pairs if pair.identity is not None]
        span = " to ".join(dict.fromkeys(f"{end(known):.4f}" for end in (min, max))) if known else None
        return f"<Comparison of {len(self.samples)} samples at k={self.k}: identity={span}>"


def write_page_and_plots(
    result: AssemblyGrade | Comparison, page: Path | None, plots: str | None, inputs: Sequence[str] = ()
) -> None:
    """Write what `--report` and `--plots` ask for. No file may replace one of the `inputs`."""
    files: dict[Path, Content] = {page: result._page()} if page else {}
    if plots is not None:
        files |= plot_files_beside(page, result._plots(), plots)
    write_files(files, inputs)


def _write(result: AssemblyGrade | Comparison, path: Path, json_name: str, plots: str | None) -> None:
    if path.suffix.lower() in (".html", ".htm"):
        write_page_and_plots(result, path, plots)
        return
    files: dict[Path, Content] = {
        path / json_name: json.dumps(result.as_dict(), indent=2) + "\n",
        path / "report.html": result._page(),
    }
    if plots is not None:
        files |= plot_files(result._plots(), plots, path / "plots")
    write_files(files)
