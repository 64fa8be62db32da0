"""The items of the LBP menu: each starts menu.py, and does in Calc what that asks.

This file is copied into a LibreOffice profile, with a function added for each item, and runs in
LibreOffice's own Python, on the standard library alone.
"""

from __future__ import annotations

import json
import queue
import threading
from contextlib import suppress
from importlib import import_module
from typing import Any

_BRIDGE = "vnd.sun.star.script:lbp_xl_bridge.py${}?language=Python&location=user"
_OPEN_A_FILE, _OK_BUTTON, _STEPS = 0, 1, 100
_YES_NO, _YES = 3 | 0x60000, 2  # with No as the default
_LISTENER = "com.sun.star.awt.XActionListener"
_STOPPABLE = ("run", "report", "changes")
_OK, _CANCEL, _WIDTH = 1, 2, 300
_running: set[str] = set()


def press(tag: str) -> None:
    import uno

    calc = Calc(uno)
    if calc.book is None:
        return
    calc.finish_typing()
    if tag == "explain":
        calc.say(calc.explanation(), False)
        return
    if _running:
        calc.say("lbp-xl is still at work. Wait for it, or stop it.", False)
        return
    _running.add(tag)
    calc.bar.start("lbp-xl: starting", _STEPS)
    try:
        message, failed = _converse(calc, tag)
    finally:
        _running.clear()
        calc.bar.end()
        calc.hide_stop()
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
            for line in _lines(calc, own):
                method, *arguments = json.loads(line)
                if method == "done":
                    return arguments
                if method == "progress" and tag.partition(":")[0] in _STOPPABLE:
                    calc.offer_stop()
                own.stdin.write(json.dumps(getattr(calc, method)(*arguments)).encode() + b"\n")
                own.stdin.flush()
        if calc.stopped:
            return "Stopped.", False
        problem = "it stopped without an answer: see last-error.txt in its own folder"
    except Exception as error:
        problem = str(error)
    return f"lbp-xl could not run ({problem}). Install it again.", True


def _lines(calc: Calc, own: Any) -> Any:
    """Read in a thread, so that Calc can take a click on Stop meanwhile."""
    lines: queue.Queue[bytes] = queue.Queue()

    def read() -> None:
        with suppress(ValueError):  # the pipe is closed
            for line in own.stdout:
                lines.put(line)
        lines.put(b"")

    threading.Thread(target=read, daemon=True).start()
    while not calc.stopped:
        with suppress(queue.Empty):
            if not (line := lines.get(timeout=0.05)):
                return
            yield line
        calc.take_clicks()
    own.kill()


class Calc:
    def __init__(self, uno: Any) -> None:
        self.uno, self.context = uno, uno.getComponentContext()
        self.desktop = self._service("frame.Desktop")
        self.book = self.desktop.getCurrentComponent()
        self.stopped = False
        self.stop_box: Any = None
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
        if self.stop_box:
            self.stop_box.getControl("0").setText(text)

    def _dialog(self, height: int, controls: list[Any]) -> Any:
        """A control is its kind, left, top, width, height and properties. Its name is its index."""
        model = self._service("awt.UnoControlDialogModel")
        model.Title, model.Width, model.Height = "lbp-xl", _WIDTH, height
        model.PositionX, model.PositionY = 80, 50
        for index, (kind, *box, more) in enumerate(controls):
            control = model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
            control.PositionX, control.PositionY, control.Width, control.Height = box
            for name, value in more.items():
                setattr(control, name, value)
            model.insertByName(str(index), control)
        dialog = self._service("awt.UnoControlDialog")
        dialog.setModel(model)
        dialog.setVisible(False)
        dialog.createPeer(self._service("awt.Toolkit"), self.frame.ContainerWindow)
        return dialog

    def _answered(self, lead: str, bottom: int, controls: list[Any], read: Any) -> Any:
        ok = {"Label": "OK", "PushButtonType": _OK, "DefaultButton": True}
        last = [
            ("FixedText", 8, 6, _WIDTH - 16, 10, {"Label": lead}),
            ("Button", _WIDTH - 114, bottom, 50, 14, ok),
            ("Button", _WIDTH - 58, bottom, 50, 14, {"Label": "Cancel", "PushButtonType": _CANCEL}),
        ]
        dialog = self._dialog(bottom + 20, controls + last)
        try:
            return read(dialog) if dialog.execute() else None
        finally:
            dialog.dispose()

    def ask(self, lead: str, questions: list[list[str]]) -> Any:
        controls: list[Any] = []
        for row, (prompt, usual) in enumerate(questions):
            label = {"Label": prompt, "MultiLine": True}
            controls.append(("Edit", _WIDTH - 98, 22 + 28 * row, 90, 12, {"Text": usual}))
            controls.append(("FixedText", 8, 22 + 28 * row, _WIDTH - 112, 26, label))

        def read(dialog: Any) -> list[str]:
            return [dialog.getControl(str(2 * row)).Text for row in range(len(questions))]

        return self._answered(lead, 24 + 28 * len(questions), controls, read)

    def pick(self, prompt: str, options: list[str]) -> Any:
        controls = [
            ("RadioButton", 8, 20 + 20 * row, _WIDTH - 16, 19, {"Label": each, "MultiLine": True})
            for row, each in enumerate(options)
        ]
        controls[0][-1]["State"] = 1

        def read(dialog: Any) -> int:
            return next(row for row in range(len(options)) if dialog.getControl(str(row)).State)

        return self._answered(prompt, 24 + 20 * len(options), controls, read)

    def offer_stop(self) -> None:
        if self.stop_box or not self.frame.ContainerWindow.isVisible():
            return
        bases = import_module("unohelper").Base, self.uno.getClass(_LISTENER)
        methods = {
            "actionPerformed": lambda *_: setattr(self, "stopped", True),
            "disposing": lambda *_: None,
        }
        listener = type("Listener", bases, methods)()
        stop = "Button", _WIDTH - 58, 8, 50, 14, {"Label": "Stop"}
        self.stop_box = self._dialog(30, [("FixedText", 8, 11, _WIDTH - 72, 10, {}), stop])
        self.stop_box.getControl("1").addActionListener(listener)
        self.stop_box.setVisible(True)

    def take_clicks(self) -> None:
        if self.stop_box:
            self._service("awt.Toolkit").processEventsToIdle()

    def hide_stop(self) -> None:
        if self.stop_box:
            self.stop_box.dispose()
            self.stop_box = None

    def enter(self, call: str, table: bool) -> str:
        """A table's size is found by calculating it: in Calc an array cannot grow by itself."""
        selected = self.book.CurrentSelection
        if not hasattr(selected, "getSpreadsheet"):
            return "Select an empty cell first."
        cell = selected.getCellByPosition(0, 0)
        if cell.Formula:
            return "Select an empty cell first."
        if table:
            cell.setFormula(f"=1000*ROWS({call})+COLUMNS({call})")
            rows, columns = (0, 0) if cell.getError() else divmod(int(cell.Value), 1000)
            cell.setFormula("")
            if rows:
                left, top = cell.CellAddress.Column, cell.CellAddress.Row
                box = left, top, left + columns - 1, top + rows - 1
                whole = cell.Spreadsheet.getCellRangeByPosition(*box)
                if any(map(any, whole.getFormulaArray())):
                    return f"The table needs {rows} rows and {columns} columns of empty cells."
                whole.setArrayFormula(f"={call}")
                return ""
        cell.setFormula(f"={call}")
        if not cell.Formula:
            return "This sheet is protected. Unprotect it first."
        if not cell.getError():
            return ""
        cause = self.explanation()
        cell.setFormula("")
        return f"Nothing was entered. {cause}"

    def write(self, name: str, texts: list[str]) -> None:
        with suppress(Exception):  # a protected sheet should not cost the user the report
            cells = self.book.NamedRanges.getByName(name).ReferredCells
            for row, text in enumerate(texts):
                cells.getCellByPosition(0, row).setString(text)

    def release(self, path: str) -> bool:
        self.hide_stop()  # from here on files are written
        url, books = self.uno.systemPathToFileUrl(path), self.desktop.Components.createEnumeration()
        while books.hasMoreElements():
            if getattr(book := books.nextElement(), "URL", "") == url:
                if book.isModified():
                    return False
                book.close(True)
        return True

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
