' Binding a workbook from another machine, or from a program other than Excel, to this add-in.
Option Explicit
Option Private Module

Private Const EXCEL_LINKS As Long = 1
Private Const FORMULA_CELLS As Long = -4123
Private Const MOST_TRIES As Long = 20
Private Const LONGEST_ARRAY As Long = 255 ' characters that FormulaArray takes
Private Const MOST_LISTED As Long = 5
Private refused As Long
Private refusedCells As String
Private waiting As Collection
Private tries As Long

' After Enable Editing, Excel opens a workbook while it is still in Protected View, where nothing can
' be changed. So a repair waits its turn, and is tried at each later event until it is done.
Public Sub RepairOnOpening(ByVal book As Object)
    If waiting Is Nothing Then Set waiting = New Collection
    waiting.Add book
    tries = 0
    RepairWaiting
End Sub

Public Sub RepairWaiting()
    Dim books As Collection, book As Object
    If waiting Is Nothing Or tries >= MOST_TRIES Then Exit Sub
    tries = tries + 1
    Set books = waiting
    Set waiting = New Collection
    For Each book In books
        If Not Repaired(book) Then waiting.Add book
    Next book
End Sub

' Entering a formula runs its simulation, so a workbook that is bound already is left alone. So is
' one not known to use lbp-xl: a large model would be slow to search.
Private Function Repaired(ByVal book As Object) As Boolean
    Dim wasSaved As Boolean, needed As Boolean
    On Error GoTo later
    If InProtectedView(book.Name) Then Exit Function
    If Not book.IsAddin Then
        wasSaved = book.Saved
        needed = Relink(book)
        If Not needed And IsTemplate(book) Then needed = (LinksToAddIns(book).Count = 0)
        If needed Then
            EnterAgain book
            book.Saved = wasSaved
            If refused > 0 Then MsgBox "Of the LBP_ formulas in " & book.Name & ", " & Refusals(), vbExclamation, "lbp-xl"
        End If
    End If
    Repaired = True
later:
End Function

' Excel saves the add-in's path with each formula.
Private Function LinksToAddIns(ByVal book As Object) As Collection
    Dim links As Variant, link As Variant, found As New Collection
    Set LinksToAddIns = found
    links = book.LinkSources(EXCEL_LINKS)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If LCase(Right("\" & Replace(link, "/", "\"), 9)) = "\lbp.xlam" Then found.Add link
    Next link
End Function

' Says whether a link had to be changed.
Public Function Relink(ByVal book As Object) As Boolean
    Dim link As Variant
    For Each link In LinksToAddIns(book)
        If LCase(link) <> LCase(ThisWorkbook.FullName) Then
            book.ChangeLink link, ThisWorkbook.FullName, EXCEL_LINKS
            Relink = True
        End If
    Next link
End Function

Private Function IsTemplate(ByVal book As Object) As Boolean
    On Error Resume Next
    IsTemplate = Len(book.Names("Workbook_kind").Name) > 0
End Function

' Gives the number of formulas entered. Refusals then tells of any that were not.
Public Function EnterAgain(ByVal book As Object) As Long
    Dim sheet As Object, found As Object, cell As Object, count As Long
    refused = 0
    refusedCells = ""
    For Each sheet In book.Worksheets
        Set found = Nothing
        On Error Resume Next ' a sheet with no formula is an error
        Set found = sheet.UsedRange.SpecialCells(FORMULA_CELLS)
        If sheet.ProtectContents Then Set found = sheet.UsedRange ' and so is a protected one
        On Error GoTo 0
        If Not found Is Nothing Then
            For Each cell In found.Cells
                If NeedsEntering(cell) Then
                    If Entered(cell) Then count = count + 1
                End If
            Next cell
        End If
    Next sheet
    EnterAgain = count
End Function

' Empty if the last EnterAgain entered every formula.
Public Function Refusals() As String
    If refused = 0 Then Exit Function
    Refusals = CStr(refused) & " could not be entered again, and may show old figures:" & refusedCells & _
        vbLf & "Unprotect any protected sheet and click Repair formulas. For a template, click Upgrade."
End Function

Private Function NeedsEntering(ByVal cell As Object) As Boolean
    If Not cell.HasFormula Then Exit Function
    If InStr(1, cell.Formula, "LBP_", vbTextCompare) = 0 Then Exit Function
    NeedsEntering = True
    If cell.HasArray And Not Spills(cell) Then NeedsEntering = (cell.Address = cell.CurrentArray.Cells(1, 1).Address)
End Function

Private Function Entered(ByVal cell As Object) As Boolean
    Dim written As String, fixedArray As Boolean
    On Error Resume Next ' before Excel 2021 there is no Formula2, and nothing spills
    written = cell.Formula2
    On Error GoTo failed
    If cell.NumberFormat = "@" Then Err.Raise 1000, "lbp-xl", "Its cell is formatted as text."
    fixedArray = cell.HasArray And Not Spills(cell)
    If fixedArray And written <> "" And Len(cell.Formula) > LONGEST_ARRAY Then
        fixedArray = (cell.CurrentArray.Cells.Count > 1) ' in one cell, Formula2 means the same
    End If
    If fixedArray Then
        cell.CurrentArray.FormulaArray = Bare(cell.FormulaArray)
    ElseIf written <> "" Then
        cell.Formula2 = Bare(written)
    Else
        cell.Formula = Bare(cell.Formula)
    End If
    Entered = True
    Exit Function
failed:
    refused = refused + 1
    If refused <= MOST_LISTED Then
        refusedCells = refusedCells & vbLf & cell.Worksheet.Name & "!" & cell.Address(False, False) & ": " & Err.Description
    End If
End Function

Private Function Spills(ByVal cell As Object) As Boolean
    On Error Resume Next
    Spills = cell.HasSpill
End Function

Private Function Bare(ByVal written As String) As String
    Bare = Replace(written, "_xludf.LBP_", "LBP_", 1, -1, vbTextCompare)
    Bare = Replace(Bare, "@LBP_WARNINGS(", "LBP_WARNINGS(") ' a file cannot say this of a merged cell
End Function
