' What a button's Python asks of Excel through VBA: what xlwings lacks, and number formats, which
' VBA reads alike in every language. Python decides everything. Each gives "OK" or Excel's complaint.
Option Explicit
Option Private Module

' xlwings would move the user's last sheet, and leave the new one if its name were refused.
Public Function LbpAddSheet(bookName, sheetName) As String
    Dim book As Workbook, added As Worksheet, said As String
    On Error GoTo failed
    Set book = Workbooks(bookName)
    Set added = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count), Count:=1)
    added.Name = sheetName
failed:
    said = Outcome(Err.Number, Err.Description)
    If said <> "OK" And Not (added Is Nothing) Then added.Delete
    LbpAddSheet = said
End Function

' A copied sheet has its own copies of the workbook's names, and while it is active Excel reads and
' redefines those. A chart sheet has no cells. So a button starts from a sheet that is neither.
Public Function LbpPlainSheet(bookName) As String
    Dim sheet As Object
    LbpPlainSheet = "OK"
    If IsPlain(Workbooks(bookName).ActiveSheet) Then Exit Function
    For Each sheet In Workbooks(bookName).Worksheets
        If IsPlain(sheet) Then
            sheet.Activate
            Exit Function
        End If
    Next sheet
End Function

Private Function IsPlain(ByVal sheet As Object) As Boolean
    Dim own As Object
    If TypeName(sheet) <> "Worksheet" Or sheet.Visible <> xlSheetVisible Then Exit Function
    For Each own In sheet.Names
        If own.Visible And InStr(own.Name, "!Print_") = 0 Then Exit Function
    Next own
    IsPlain = True
End Function

' Chart sheets too, which xlwings leaves out. No sheet's name has a slash.
Public Function LbpSheetNames(bookName) As String
    Dim sheet As Object, found As String
    For Each sheet In Workbooks(bookName).Sheets
        found = found & sheet.Name & "/"
    Next sheet
    LbpSheetNames = "OK" & found
End Function

Public Function LbpChooseFile(bookName, prompt) As String
    Dim chosen As Variant
#If Mac Then
    chosen = Application.GetOpenFilename(Title:=prompt)
#Else
    chosen = Application.GetOpenFilename("Workbooks (*.xlsx;*.xlsm),*.xlsx;*.xlsm", Title:=prompt)
#End If
    LbpChooseFile = "OK" & IIf(VarType(chosen) = vbString, chosen, "")
End Function

Public Function LbpPrompt(bookName, prompt, usual) As String
    LbpPrompt = "OK" & InputBox(prompt, "lbp-xl", usual)
End Function

' Formula2 lets a table spill to its own size.
Public Function LbpEnter(bookName, text) As String
    Dim cell As Object
    LbpEnter = "OKSelect an empty cell first."
    On Error GoTo refused
    Set cell = ActiveCell
    If cell.Formula <> "" Then Exit Function
    LbpEnter = "OKExcel did not take " & text
    cell.Formula2 = text
    LbpEnter = "OK"
refused:
End Function

Public Function LbpRelease(bookName, other) As String
    Dim book As Object
    LbpRelease = "OK"
    For Each book In Workbooks
        If book.Name = other Then
            If book.Saved Then book.Close False Else LbpRelease = "OKunsaved"
            Exit Function
        End If
    Next book
End Function

Public Function LbpNumberFormat(bookName, sheetName, place, pattern) As String
    On Error GoTo failed
    SheetOf(bookName, sheetName).Range(place).NumberFormat = pattern
failed:
    LbpNumberFormat = Outcome(Err.Number, Err.Description)
End Function

Public Function LbpIndent(bookName, sheetName, place) As String
    On Error GoTo failed
    SheetOf(bookName, sheetName).Range(place).IndentLevel = 1
failed:
    LbpIndent = Outcome(Err.Number, Err.Description)
End Function

Public Function LbpPage(bookName, sheetName, letter, onePage, titleRows, printed) As String
    Dim setup As PageSetup, host As Object
    On Error Resume Next ' with no printer these fail, and the results are none the worse
    Set setup = SheetOf(bookName, sheetName).PageSetup
    Set host = Application ' late bound, as a Mac's may lack this
    host.PrintCommunication = False ' or each setting is a call to the printer's driver
    setup.Orientation = xlLandscape
    setup.PrintArea = printed
    setup.PaperSize = IIf(letter, xlPaperLetter, xlPaperA4)
    setup.Zoom = False
    setup.FitToPagesWide = 1
    setup.FitToPagesTall = IIf(onePage, 1, False)
    setup.PrintTitleRows = titleRows
    host.PrintCommunication = True
    If setup.RightFooter = "" Then ' footers that are set while it is off can come out garbled
        setup.LeftFooter = "&8&A"
        setup.RightFooter = "&8Page &P of &N"
    End If
    LbpPage = "OK"
End Function

' A colour below 0 is none. A series with no dash is filled, and one with no weight has no line.
Public Function LbpSeries(bookName, sheetName, chartName, earlier, kind, label, xPlace, yPlace, colour, dash, weight, dot) As String
    Dim drawn As Chart, added As Series
    On Error GoTo failed
    Set drawn = SheetOf(bookName, sheetName).ChartObjects(chartName).Chart
    Do While drawn.SeriesCollection.Count > earlier ' any that Excel drew from the selection
        drawn.SeriesCollection(drawn.SeriesCollection.Count).Delete
    Loop
    Set added = drawn.SeriesCollection.NewSeries
    added.Name = label
    added.Values = yPlace
    added.ChartType = kind
    added.XValues = xPlace
    If dash = 0 Then
        added.Format.Fill.Visible = (colour >= 0)
        If colour >= 0 Then added.Format.Fill.ForeColor.RGB = colour
        If kind <> xlAreaStacked Then added.InvertIfNegative = False
    ElseIf weight > 0 Then
        added.Format.Line.Visible = (colour >= 0)
        If colour >= 0 Then added.Format.Line.ForeColor.RGB = colour
        added.Format.Line.Weight = weight
        added.Format.Line.DashStyle = dash
    End If
    If dot > 0 Then
        added.MarkerStyle = xlMarkerStyleCircle
        added.MarkerSize = dot
        added.MarkerBackgroundColor = colour
        added.MarkerForegroundColor = colour
    End If
failed:
    LbpSeries = Outcome(Err.Number, Err.Description)
End Function

' Each bar's value; or with a side, the series' name there.
Public Function LbpLabels(bookName, sheetName, chartName, which, side) As String
    Dim drawn As Series, labels As DataLabels
    On Error GoTo failed
    Set drawn = SheetOf(bookName, sheetName).ChartObjects(chartName).Chart.SeriesCollection(which)
    drawn.HasDataLabels = True
    Set labels = drawn.DataLabels
    labels.Font.Size = 9
    If VarType(side) <> vbString Then
        labels.ShowSeriesName = True
        labels.ShowValue = False
        labels.Position = side
    End If
failed:
    LbpLabels = Outcome(Err.Number, Err.Description)
End Function

Public Function LbpAxis(bookName, sheetName, chartName, which, label, pattern, lowest, highest, unit, spacing, gridColour) As String
    Dim ruler As Axis
    On Error GoTo failed
    Set ruler = SheetOf(bookName, sheetName).ChartObjects(chartName).Chart.Axes(which)
    ruler.HasTitle = (label <> "")
    If label <> "" Then
        ruler.AxisTitle.Text = label
        ruler.AxisTitle.Characters.Font.Size = 9
        ruler.AxisTitle.Characters.Font.Bold = False
    End If
    ruler.TickLabels.Font.Size = 9
    FormatLabels ruler.TickLabels, pattern
    ruler.TickLabelPosition = xlTickLabelPositionLow
    If VarType(lowest) <> vbString Then ruler.MinimumScale = lowest
    If VarType(highest) <> vbString Then ruler.MaximumScale = highest
    If VarType(unit) <> vbString Then ruler.MajorUnit = unit
    If VarType(spacing) <> vbString Then ruler.TickLabelSpacing = spacing
    ruler.HasMajorGridlines = (which = xlValue)
    If which = xlValue Then ruler.MajorGridlines.Border.Color = gridColour
failed:
    LbpAxis = Outcome(Err.Number, Err.Description)
End Function

' An axis reads a format in the user's language, so a cell of the add-in translates it. If it is
' refused all the same, the labels keep the format of their cells.
Public Sub FormatLabels(ByVal labels As Object, ByVal pattern As String)
    On Error GoTo refused
    With ThisWorkbook.Worksheets(1).Range("A1")
        .NumberFormat = pattern
        ThisWorkbook.Saved = True
        labels.NumberFormatLocal = .NumberFormatLocal
    End With
    Exit Sub
refused:
    Err.Clear
End Sub

' The keys have a 1 for each series that the legend lists, and a 0 for each other.
Public Function LbpChart(bookName, sheetName, chartName, kind, label, colour, keys) As String
    Dim drawn As Chart, i As Long
    On Error GoTo failed
    Set drawn = SheetOf(bookName, sheetName).ChartObjects(chartName).Chart
    drawn.HasTitle = True
    drawn.ChartTitle.Text = label
    drawn.ChartTitle.Characters.Font.Size = 11
    drawn.ChartTitle.Characters.Font.Bold = True
    drawn.ChartTitle.Characters.Font.Color = colour
    drawn.HasLegend = InStr(keys, "1") > 0
    If drawn.HasLegend Then
        drawn.Legend.Position = xlLegendPositionBottom
        For i = Len(keys) To 1 Step -1
            If Mid(keys, i, 1) = "0" Then drawn.Legend.LegendEntries(i).Delete
        Next i
    End If
    If kind = xlAreaStacked Then drawn.Axes(xlCategory).AxisBetweenCategories = False
    If kind = xlColumnClustered Or kind = xlColumnStacked Or kind = xlBarClustered Then
        drawn.ChartGroups(1).GapWidth = 50
        If kind <> xlColumnClustered Then drawn.ChartGroups(1).Overlap = 100
    End If
    If kind = xlBarClustered Then ' the first bar is on top
        drawn.Axes(xlCategory).ReversePlotOrder = True
        drawn.Axes(xlCategory).Crosses = xlAxisCrossesMaximum
        drawn.Axes(xlCategory).TickLabelSpacing = 1
        drawn.Axes(xlValue).TickLabelPosition = xlTickLabelPositionNextToAxis
    End If
failed:
    LbpChart = Outcome(Err.Number, Err.Description)
End Function

Public Function LbpFolder(bookName) As String
    LbpFolder = "OK" & Workbooks(bookName).Path
End Function

' Gives "OK", then the path of a copy of the workbook as it stands. A Mac's Excel may write only here.
Public Function LbpSaveCopy(bookName) As String
    Dim target As String
    On Error GoTo failed
#If Mac Then
    target = Environ("HOME") & "/lbp-xl-copy.tmp"
#Else
    target = Environ("TEMP") & "\lbp-xl-copy.tmp"
#End If
    Workbooks(bookName).SaveCopyAs target
    LbpSaveCopy = "OK" & target
    Exit Function
failed:
    LbpSaveCopy = Outcome(Err.Number, Err.Description)
End Function

Private Function SheetOf(bookName, sheetName) As Worksheet
    Set SheetOf = Workbooks(bookName).Worksheets(sheetName)
End Function

Private Function Outcome(ByVal errorNumber As Long, ByVal complaint As String) As String
    Outcome = IIf(errorNumber = 0, "OK", "Error " & CStr(errorNumber) & ": " & complaint)
End Function
