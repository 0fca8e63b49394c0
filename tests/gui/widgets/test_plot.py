from xml.etree import ElementTree

from PySide6.QtGui import QImage

from lorasp_gui import theme
from lorasp_gui.widgets.plot import Plot


class Line(Plot):
    def draw(self):
        self.plot([1e6, 2e6], [0.9, 0.95], pen=theme.series(0), symbol="o")


def line(qtbot):
    plot = Line("Line", y="percent")
    qtbot.addWidget(plot)
    plot.resize(500, 300)
    plot.set_titles("Cost (<b>EUR)", "Availability")
    plot.redraw()
    return plot


def test_a_plot_saves_as_png_and_as_svg_with_its_text_as_typed(qtbot, tmp_path):
    plot = line(qtbot)
    plot.save(tmp_path / "line.png")
    plot.save(tmp_path / "line.svg")
    assert QImage(str(tmp_path / "line.png")).width() == 1000
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "line.svg").getroot().itertext()}
    assert {"Cost (<b>EUR)", "92%"} <= texts


def test_a_plot_follows_the_theme(qtbot):
    plot = line(qtbot)
    try:
        theme.apply("dark")
        qtbot.waitUntil(lambda: plot.backgroundBrush().color().lightness() < 50)
    finally:
        theme.apply("light")
