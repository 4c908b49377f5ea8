"""Colours and sizes. Everything is measured in lines of text, so it all grows together."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

if TYPE_CHECKING:  # the overlay shares the colours, and starts sooner without the stored files
    from myopad_configurator.preferences import Chosen

BASE_PIXELS = 15


@dataclass
class Colours:
    page: str
    card: str
    line: str
    text: str
    faint: str
    accent: str
    on_accent: str
    good: str
    fair: str
    poor: str
    wash: str  # behind something chosen
    skin: str
    outline: str


LIGHT = Colours(
    "#f2f4f7",
    "#ffffff",
    "#c5ccd6",
    "#18202b",
    "#566273",
    "#1a62c9",
    "#ffffff",
    "#187a45",
    "#946200",
    "#c02d2d",
    "#e6effc",
    "#ecd3bd",
    "#7d6350",
)
DARK = Colours(
    "#14181e",
    "#1f252e",
    "#454f5e",
    "#eef1f5",
    "#a6b1c0",
    "#6aaeff",
    "#0b1420",
    "#58cf8d",
    "#f0be55",
    "#ff8585",
    "#22344d",
    "#a98a72",
    "#f0dfd0",
)
colours = Colours(**vars(LIGHT))

STYLE = """
#card {{ background: {card}; border: 1px solid {line}; border-radius: {half}px; }}
#nav {{ min-width: {nav}px; max-width: {nav}px;
    background: {card}; border: 1px solid {card}; border-right-color: {line}; }}
#foot {{ background: {card}; border: 1px solid {card}; border-top-color: {line}; }}
#card[scanned="true"], #nav[scanned="true"], #foot[scanned="true"] {{ border: 4px solid {fair}; }}
#listening {{ color: {faint}; padding: {half}px; border-radius: {third}px; }}
#listening:focus {{ color: {text}; background: {wash}; font-weight: 600; }}
#line, #lit {{ background: {page}; border: 2px solid {page}; border-radius: {third}px; }}
#lit {{ background: {wash}; border-color: {good}; }}
#strong {{ font-weight: 600; }}
#small {{ color: {faint}; font-size: {small}px; }}
#title {{ font-size: {title}px; font-weight: 600; }}
#huge {{ font-size: {huge}px; font-weight: 700; }}
#heading {{ font-weight: 600; font-size: {heading}px; }}
#faint {{ color: {faint}; }}
#good {{ color: {good}; font-weight: 600; }}
#fair {{ color: {fair}; font-weight: 600; }}
#poor {{ color: {poor}; font-weight: 600; }}
QPushButton {{ background: {page}; border: 2px solid {line}; border-radius: {third}px;
    padding: {third}px {most}px; outline: none; }}
QPushButton:hover {{ border-color: {accent}; }}
#nav QPushButton {{ background: transparent; border-color: transparent; text-align: left;
    padding: {fifth}px {third}px; }}
#nav QPushButton:hover {{ background: {wash}; }}
QPushButton:checked, QPushButton#main, #nav QPushButton:checked {{
    background: {accent}; color: {on_accent}; border-color: {accent}; }}
QPushButton#tile {{ background: {card}; border-radius: {half}px; padding: 0; }}
QPushButton#tile:checked {{ background: {wash}; border: 3px solid {accent}; }}
QPushButton#tile:disabled {{ background: {page}; border-color: {page}; }}
#strong:disabled {{ color: {faint}; font-weight: 400; }}
QPushButton#tile:focus {{ border-color: {fair}; }}
QPushButton#tile[picked="true"] {{ background: {wash}; border: {third}px solid {fair}; }}
QPushButton:disabled, QPushButton#main:disabled {{
    color: {faint}; background: {page}; border-color: {page}; }}
QLineEdit, QPlainTextEdit, QComboBox {{ background: {card}; border: 2px solid {line};
    border-radius: {third}px; padding: {quarter}px; }}
QComboBox {{ padding: {third}px {half}px; }}
QComboBox::drop-down {{ border: none; width: {title}px; }}
QAbstractSpinBox {{ background: {card}; border: 2px solid {line}; border-radius: {third}px; }}
QCheckBox {{ border: 2px solid transparent; border-radius: {third}px; spacing: {half}px; }}
QCheckBox::indicator {{ width: {em}px; height: {em}px; border: 2px solid {faint};
    border-radius: {quarter}px; }}
QCheckBox::indicator:checked {{ background: {accent}; border-color: {accent}; }}
QPushButton:focus, QPushButton#main:focus, #nav QPushButton:focus, QCheckBox:focus,
QAbstractSpinBox:focus,
QLineEdit:focus, QComboBox:focus, QPlainTextEdit:focus {{ border: 2px solid {fair}; }}
*[picked="true"], QPushButton#main[picked="true"], #nav QPushButton[picked="true"] {{
    background: {fair}; color: {on_accent}; }}
QProgressBar {{ background: {line}; border: none;
    border-radius: {quarter}px; max-height: {half}px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: {quarter}px; }}
QScrollArea {{ border: none; }}
QScrollBar:vertical {{ background: transparent; width: {most}px; }}
QScrollBar::handle:vertical {{ background: {line}; border-radius: {quarter}px;
    min-height: {field}px; }}
QScrollBar::add-line, QScrollBar::sub-line {{ height: 0; width: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
"""


def em() -> int:
    return max(QApplication.font().pixelSize(), BASE_PIXELS)


def tint(colour: str, alpha: int) -> QColor:
    made = QColor(colour)
    made.setAlpha(alpha)
    return made


def apply_theme(app: QApplication, chosen: "Chosen") -> None:
    system_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = chosen.theme == "dark" or (chosen.theme == "system" and system_dark)
    vars(colours).update(vars(DARK if dark else LIGHT))
    palette, role = QPalette(QColor(colours.page), QColor(colours.page)), QPalette.ColorRole
    for colour, roles in (
        (colours.text, (role.WindowText, role.Text, role.ButtonText)),
        (colours.card, (role.Base,)),
        (colours.line if dark else colours.page, (role.Button,)),
        (colours.faint, (role.PlaceholderText,)),
        (colours.accent, (role.Highlight,)),
        (colours.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    font, size = app.font(), BASE_PIXELS * chosen.text_size // 100
    font.setPixelSize(size)
    shares = {"em": 1, "half": 0.5, "third": 0.35, "quarter": 0.25, "most": 0.8, "field": 1.9}
    shares |= {"title": 1.5, "huge": 2, "heading": 1.1, "fifth": 0.2, "small": 0.87, "nav": 9.5}
    sizes = {name: round(size * share) for name, share in shares.items()}
    app.setStyleSheet("")
    app.setStyle("Fusion")
    app.setPalette(palette)
    app.setFont(font)
    app.setStyleSheet(STYLE.format(**vars(colours), **sizes))
