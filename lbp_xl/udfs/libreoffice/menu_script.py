"""The items of the LBP menu: each starts menu.py, and does in Calc what that asks.

This file is copied into a LibreOffice profile, with a function added for each item, and runs in
LibreOffice's own Python, on the standard library alone.
"""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any

_BRIDGE = "vnd.sun.star.script:lbp_xl_bridge.py${}?language=Python&location=user"
_OPEN_A_FILE, _OK_BUTTON, _STEPS = 0, 1, 100
_YES_NO, _YES = 3 | 0x60000, 2  # with No as the default


def press(tag: str) -> None:
    import uno

    calc = Calc(uno)
    if calc.book is None:
        return
    calc.finish_typing()
    if tag == "explain":
        calc.say(calc.explanation(), False)
        return
    calc.bar.start("lbp-xl: starting", _STEPS)
    try:
        message, failed = _converse(calc, tag)
    finally:
        calc.bar.end()
    if message:
        calc.say(message, failed)


def _converse(calc: Calc, tag: str) -> Any:
    """Each line from menu.py names a method of `Calc`, until one says that it is done."""
    import subprocess

    try:
        command, environment, flags = json.loads(calc.bridge("menu_start"))
        pipes: Any = {"stdin": -1, "stdout": -1, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(
            [*command, tag], env=environment, creationflags=flags, **pipes
        ) as own:
            assert own.stdin
            assert own.stdout
            for line in own.stdout:
                method, *arguments = json.loads(line)
                if method == "done":
                    return arguments
                own.stdin.write(json.dumps(getattr(calc, method)(*arguments)).encode() + b"\n")
                own.stdin.flush()
        problem = "it stopped without an answer: see last-error.txt in its own folder"
    except Exception as error:
        problem = str(error)
    return f"lbp-xl could not run ({problem}). Run lbp-xl doctor.", True


class Calc:
    def __init__(self, uno: Any) -> None:
        self.uno, self.context = uno, uno.getComponentContext()
        self.desktop = self._service("frame.Desktop")
        self.book = self.desktop.getCurrentComponent()
        if self.book is not None:
            self.frame = self.book.CurrentController.Frame
            self.bar = self.frame.createStatusIndicator()

    def _service(self, name: str, *arguments: object) -> Any:
        make = self.context.ServiceManager.createInstanceWithArgumentsAndContext
        return make(f"com.sun.star.{name}", arguments, self.context)

    def _option(self, name: str, value: object) -> Any:
        return self.uno.createUnoStruct("com.sun.star.beans.PropertyValue", Name=name, Value=value)

    def bridge(self, function: str) -> Any:
        factory = self.context.getValueByName(
            "/singletons/com.sun.star.script.provider.theMasterScriptProviderFactory"
        )
        script = factory.createScriptProvider("").getScript(_BRIDGE.format(function))
        return script.invoke((), (), ())[0]

    def finish_typing(self) -> None:
        """An input that is still being typed shows in its cell, and is not yet its value."""
        dispatcher = self._service("frame.DispatchHelper")
        dispatcher.executeDispatch(self.frame, ".uno:AcceptFormula", "", 0, ())

    def say(self, message: str, failed: bool) -> None:
        frame = self.desktop.getCurrentFrame() or self.frame
        kind = self.uno.Enum("com.sun.star.awt.MessageBoxType", "ERRORBOX" if failed else "INFOBOX")
        toolkit = self._service("awt.Toolkit")
        toolkit.createMessageBox(
            frame.ContainerWindow, kind, _OK_BUTTON, "lbp-xl", message
        ).execute()

    def confirm(self, question: str) -> bool:
        kind = self.uno.Enum("com.sun.star.awt.MessageBoxType", "QUERYBOX")
        box = self._service("awt.Toolkit").createMessageBox
        return bool(
            box(self.frame.ContainerWindow, kind, _YES_NO, "lbp-xl", question).execute() == _YES
        )

    def progress(self, text: str, share: float) -> None:
        self.bar.setText(text)
        self.bar.setValue(int(share * _STEPS))

    def title(self) -> Any:
        return self.book.Title

    def path(self) -> Any:
        url = self.book.URL
        return self.uno.fileUrlToSystemPath(url) if url.startswith("file:") else ""

    def save_copy(self, path: str) -> None:
        self.book.calculate()  # with AutoCalculate off, an input may be waiting for F9
        as_xlsx = self._option("FilterName", "Calc MS Excel 2007 XML")
        self.book.storeToURL(self.uno.systemPathToFileUrl(path), (as_xlsx,))

    def choose(self, prompt: str) -> Any:
        picker = self._service("ui.dialogs.FilePicker", _OPEN_A_FILE)
        picker.setTitle(prompt)
        picker.appendFilter("Workbooks", "*.xlsx;*.xlsm")
        return self.uno.fileUrlToSystemPath(picker.SelectedFiles[0]) if picker.execute() else ""

    def open(self, path: str) -> None:
        self.desktop.loadComponentFromURL(self.uno.systemPathToFileUrl(path), "_blank", 0, ())

    def explanation(self) -> str:
        """Enters the formula again and listens, so it works however LBP_ calls are nested in it."""
        selected = self.book.CurrentSelection
        if not hasattr(selected, "getSpreadsheet"):
            return "Select the cell that shows the error."
        cell = selected.getCellByPosition(0, 0)
        if not cell.getError():
            return "This cell holds no error. Select one that does."
        whole = cell.Spreadsheet.createCursorByRange(cell)
        self.bridge("failures")
        modified, undo = self.book.isModified(), self.book.UndoManager
        undo.lock()
        with suppress(Exception):  # on a protected sheet
            if cell.getArrayFormula():
                whole.collapseToCurrentArray()
                whole.setArrayTokens(whole.getCellByPosition(0, 0).getTokens())
            else:
                cell.setTokens(cell.getTokens())
            cell.getError()
            self.book.setModified(modified)
        undo.unlock()
        return next(
            iter(self.bridge("failures")),
            "No LBP_ formula in this cell failed. The error comes from a cell that it uses, from a "
            "misspelt name, or from an array range larger than its table. If the sheet is "
            "protected, unprotect it and ask again.",
        )
