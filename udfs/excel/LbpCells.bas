' Between a formula's cells and the engine: values go out, and a result or an error value comes back.
Option Explicit
Option Private Module

Private Const LONG_RANGE As Long = 1000
Private Const DAYS_TO_1904 As Long = 1462
Private Const UNCALCULATED As String = "#UNCALCULATED!"
Private firstCause As String

' lbp_xl/udfs/exchange.py says what the places are.
Public Function LbpCall(ByVal formulaName As String, ByVal given As Variant, ByVal places As Variant) As Variant
    LbpCall = Shown(formulaName, TryAsk(formulaName, given, places))
End Function

Private Function Shown(ByVal formulaName As String, ByVal reply As Variant) As Variant
    Dim code As Long, cause As String
    If Not IsArray(reply) Then code = ErrorCode(reply)
    If code = 0 Then
        Shown = reply
        Exit Function
    End If
    cause = Mid(reply, InStr(reply, " ") + 1)
    If formulaName = "LBP_CHECK" Then
        Shown = cause
    Else
        If firstCause = "" Then firstCause = formulaName & ": " & cause
        Shown = CVErr(code)
    End If
End Function

' Excel calls again once it has calculated the arguments, and once the wizard has closed.
Private Function TryAsk(ByVal request As String, ByVal given As Variant, ByVal places As Variant) As Variant
    Dim i As Long
    On Error GoTo failed
    TryAsk = "#N/A An argument is not calculated yet. Press F9."
    For i = LBound(given) To UBound(given)
        If VarType(given(i)) = vbString Then
            If given(i) = UNCALCULATED Then Exit Function
        End If
    Next i
    TryAsk = "#N/A It is calculated when the Function Arguments dialog closes."
    If Not InWizard() Then TryAsk = Ask(request, given, places)
    Exit Function
failed:
    TryAsk = "#N/A lbp-xl did not answer (" & Err.Description & "). Install it again."
End Function

Public Function HoldsFormula(Optional argument As Variant) As Boolean
    Dim source As Object
    If Not IsObject(argument) Then Exit Function
    Set source = argument
    If source.Rows.Count = 1 And source.Columns.Count = 1 Then HoldsFormula = source.HasFormula
End Function

' LBP_CHECK or LBP_NOTES of a cell. Python reads its formula, and says which ranges it needs.
Public Function LbpAbout(ByVal formulaName As String, ByVal cell As Object) As Variant
    Dim reply As Variant, wanted As Variant, given() As Variant, places() As Variant
    Dim source As Object, i As Long
    reply = TryAsk("references", Array(cell.Formula), Array(DayZero(), ""))
    If ErrorCode(reply) = 0 Then
        wanted = Split(reply, vbLf)
        ReDim given(UBound(wanted) + 3)
        ReDim places(UBound(wanted) + 4)
        given(0) = formulaName
        given(1) = cell.Formula
        given(2) = CellsOf(cell)
        places(0) = DayZero()
        For i = 0 To UBound(wanted)
            Set source = Referred(cell.Worksheet, Split(wanted(i), vbTab)(0), Split(wanted(i), vbTab)(1))
            If Not source Is Nothing Then
                given(i + 3) = CellsOf(source)
                places(i + 4) = PlaceOf(source)
            End If
        Next i
        reply = TryAsk("about", given, places)
    End If
    LbpAbout = Shown(formulaName, reply)
End Function

' Nothing, if it is no range of this workbook.
Private Function Referred(ByVal home As Object, ByVal sheetName As String, ByVal place As String) As Object
    Dim found As Object, sheet As Object
    On Error Resume Next
    If sheetName <> "" Then
        Set found = home.Parent.Worksheets(sheetName).Range(place)
    Else
        Set found = home.Range(place)
        If found Is Nothing Then Set found = home.Parent.Names(place).RefersToRange
        For Each sheet In home.Parent.Worksheets ' a table is found through its own sheet
            If found Is Nothing Then Set found = sheet.Range(place)
        Next sheet
    End If
    Set Referred = found
End Function

Public Function PlaceOf(Optional argument As Variant) As String
    Dim source As Object
    If Not IsObject(argument) Then Exit Function
    Set source = argument
    PlaceOf = CStr(source.Row) & "," & CStr(source.Column) & "," & source.Worksheet.Name
End Function

' Of the calling workbook: for dates that come as numbers, and for those that go back.
Public Function DayZero() As String
    DayZero = IIf(CountsFrom1904(CallingBook()), "1904-01-01", "1899-12-30")
End Function

Private Function ErrorCode(ByVal reply As Variant) As Long
    If VarType(reply) <> vbString Then Exit Function
    If Left(reply, 8) = "#VALUE! " Then ErrorCode = 2015
    If Left(reply, 6) = "#NUM! " Then ErrorCode = 2036
    If Left(reply, 5) = "#N/A " Then ErrorCode = 2042
End Function

Public Function CellsOf(Optional argument As Variant) As Variant
    If IsMissing(argument) Then
        CellsOf = Empty
    ElseIf IsObject(argument) Then
        CellsOf = ValuesOf(argument)
    Else
        CellsOf = argument
    End If
End Function

' A whole column is a million rows. Two blank ones stay: one row can mean something else than three.
Public Function PartInUse(ByVal source As Range) As Range
    Dim used As Range, needed As Long
    Set PartInUse = source
    If source.Rows.Count <= LONG_RANGE Then Exit Function
    Set used = source.Worksheet.UsedRange
    needed = used.Row + used.Rows.Count - source.Row + 2
    If needed < 2 Then needed = 2
    If needed < source.Rows.Count Then Set PartInUse = source.Resize(needed)
End Function

' Dates go as dates, as their serial numbers could pass for amounts. Value only says which they are.
Private Function ValuesOf(ByVal whole As Range) As Variant
    Dim source As Range, found As Variant, typed As Variant, r As Long, c As Long
    Dim ahead As Long, formulas As Boolean
    If whole.Areas.Count > 1 Then
        ValuesOf = "#REF!" ' Excel would give the first area alone
        Exit Function
    End If
    Set source = PartInUse(whole)
    found = Unrounded(source)
    If CountsFrom1904(source.Worksheet.Parent) Then ahead = DAYS_TO_1904
    formulas = True
    On Error Resume Next
    formulas = source.HasFormula ' Null, which is refused, if only some cells have one
    typed = source.Value ' it overflows on a number too large for its format
    On Error GoTo 0
    ' Until Excel has calculated a formula, its cell reads as empty, which no result does.
    ValuesOf = UNCALCULATED
    If IsArray(found) Then
        For r = LBound(found, 1) To UBound(found, 1)
            For c = LBound(found, 2) To UBound(found, 2)
                If formulas And IsEmpty(found(r, c)) Then
                    If source.Cells(r - LBound(found, 1) + 1, c - LBound(found, 2) + 1).HasFormula Then Exit Function
                ElseIf IsArray(typed) Then
                    If VarType(typed(r, c)) = vbDate Then found(r, c) = CDate(found(r, c) + ahead)
                End If
            Next c
        Next r
    ElseIf formulas And IsEmpty(found) Then
        Exit Function
    ElseIf VarType(typed) = vbDate Then
        found = CDate(found + ahead)
    End If
    ValuesOf = found
End Function

' Calculates the cell again and listens, so it works however the LBP_ formulas are nested in it.
Public Function Explanation(ByVal cell As Object) As String
    firstCause = ""
    If cell.HasArray Then cell.CurrentArray.Calculate Else cell.Calculate
    If firstCause <> "" Then
        Explanation = firstCause
    ElseIf Not IsError(cell.Value) Then
        Explanation = "This cell holds no error. Select one that does."
    Else
        Explanation = "No LBP_ formula in this cell failed." & vbLf & vbLf & _
            "#SPILL!: clear the cells that the table needs." & vbLf & _
            "#NAME?: check the spelling, or click Repair formulas." & vbLf & _
            "Otherwise the error comes from a cell that this one uses, or an argument is left out."
    End If
End Function
