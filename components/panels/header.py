"""The top bar, and the dialogs that only it opens."""

from dash import html

from ..widgets import attributes, button, dialog, icon, menu, table
from . import products

_KEYS = [
    ("Add a stock node", "Double-click the canvas, or N"),
    ("Add a source", "Shift + double-click, or S"),
    ("Connect", "Drag a node's + handle to its buyer, or use its Links section"),
    ("Rename, edit an edge", "Double-click it, or Enter"),
    ("Select", "Click, Shift + click, Shift + drag a box, Ctrl + A, or / to find a node"),
    ("Move", "Drag, or the arrow keys"),
    ("Copy, paste, duplicate", "Ctrl + C, Ctrl + V, Ctrl + D"),
    ("Put a supplier out", "Select it and press O"),
    ("Open the canvas's menu", "Right-click, press and hold, or Shift + F10"),
    ("Delete", "Delete or Backspace"),
    ("Undo, redo", "Ctrl + Z, Ctrl + Shift + Z"),
    ("Pan, zoom, fit", "Drag the background, the wheel or + and −, F"),
    ("Use the whole window", "M"),
    ("Play, step", "Space, comma and full stop"),
    ("Hide the future", "H"),
    ("Zoom the charts", "Drag a box; double-click to zoom out"),
    ("Open, save", "Ctrl + O, Ctrl + S"),
]


def layout() -> html.Header:
    files = [
        button("Examples", "examples", symbol="layout-grid", look="quiet"),
        button("Lessons", "lessons", symbol="graduation-cap", look="quiet"),
        menu(
            "File",
            "folder-open",
            [
                button("Blank canvas", "blank"),
                button("Scenario file…", "openFile"),
                button("Spreadsheets…", "importTables"),
                button("Recent work…", "recent"),
                html.Hr(),
                button("Save", "save", tip="Save as a JSON file (Ctrl+S)"),
            ],
        ),
        menu(
            "Share",
            "share-2",
            [
                button("Link…", "shareLink"),
                button("Game for a class…", "takeSeat"),
                button("Report (HTML)", "exportReport"),
                button("Workbook (Excel)", "exportFile", value="workbook"),
                button("Series (CSV)", "exportFile", value="csv"),
                html.Hr(),
                button("Charts (PNG)", "exportCharts", value="png"),
                button("Charts (SVG)", "exportCharts", value="svg"),
                button("Network (PNG)", "exportNetwork", value="png"),
                button("Network (SVG)", "exportNetwork", value="svg"),
            ],
        ),
    ]
    tools = [
        button("Undo", "undo", symbol="undo-2", look="quiet bare", tip="Undo (Ctrl+Z)"),
        button("Redo", "redo", symbol="redo-2", look="quiet bare", tip="Redo (Ctrl+Shift+Z)"),
        menu(
            "View and help",
            "ellipsis",
            [
                button("Presenter mode", "presenter", symbol="presentation"),
                button("Switch theme", "theme", symbol="sun-moon"),
                button("Help", "help", symbol="circle-question-mark"),
            ],
            look="bare",
        ),
    ]
    ways_on = [
        button("Draw your own", "blank", symbol="square-plus"),
        button("Import spreadsheets", "importTables", symbol="upload"),
        button("Take a lesson", "lessons", symbol="graduation-cap"),
    ]
    return html.Header(
        [
            html.H1([icon("logo"), "NetOUT"]),
            html.Div(id="scenario-name"),
            products.bar(),
            html.Div(ways_on, id="ways-on", hidden=True),
            html.Nav(files, **attributes(aria_label="Files")),
            html.Div(tools, className="tools"),
        ]
    )


def dialogs() -> list[html.Dialog]:
    about = (
        "Each stock node orders up to a target. Under the local policy it looks only at its own "
        "stock and open orders. Under the networked policy (Ignaciuk, 2015) it also orders, at "
        "once, what its buyers will ask of it, which is as if its own lead time were shorter. The "
        "saving is the value of seeing orders that much earlier, so a depot that already reorders "
        'on its open orders has it. An edge marked "60% · 4 weeks" carries 60% of its buyer\'s '
        "orders, and delivers 4 weeks later."
    )
    kept = "A browser may clear what it keeps here, so save a file of what matters."
    shared = "The link holds the whole scenario. Whoever opens it gets a copy of their own."
    return [
        dialog(
            "help", "How it works", [html.P(about), table(["To", "Do this"], _KEYS, "Controls")]
        ),
        dialog("recent", "Recent work", [html.P(kept), html.Div(id="recent-list")]),
        dialog("link", "Share a link", [html.P(shared), html.Div(id="link-box")]),
        dialog("error", "That did not work", [html.Div(id="error-text")]),
    ]
