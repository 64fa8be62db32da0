' The ribbon's callbacks.
Option Explicit
Option Private Module

Private Const TITLE As String = "lbp-xl"
Private clicked As String

Public Sub LbpPress(ByVal control As Object)
    On Error GoTo failed
    If ToldToEnableEditing() Then Exit Sub
    If ActiveWorkbook Is Nothing Then Workbooks.Add ' Python finds Excel by a workbook's window
    clicked = control.Tag & "|" & ActiveWorkbook.Name
    Application.StatusBar = "lbp-xl: starting"
    StartButton
    Exit Sub
failed:
    MsgBox "lbp-xl could not run: " & Err.Description & vbLf & "Install it again.", vbExclamation, TITLE
    Application.StatusBar = False
End Sub

Public Function LbpClicked() As String
    LbpClicked = clicked
End Function

' A workbook in Protected View is not among Excel's workbooks.
Private Function ToldToEnableEditing() As Boolean
    If Not (ActiveWorkbook Is Nothing And InProtectedView()) Then Exit Function
    MsgBox "This workbook is in Protected View. Click Enable Editing above it, and try again.", vbInformation, TITLE
    ToldToEnableEditing = True
End Function

Public Sub LbpExplain(ByVal control As Object)
    Dim cell As Object
    If ToldToEnableEditing() Then Exit Sub
    On Error Resume Next ' a chart sheet has no cells
    Set cell = ActiveCell
    On Error GoTo 0
    If cell Is Nothing Then
        MsgBox "Select the cell that shows the error.", vbInformation, TITLE
    Else
        MsgBox Explanation(cell), vbInformation, TITLE
    End If
End Sub

Public Sub LbpRepairFormulas(ByVal control As Object)
    Dim said As String
    If ToldToEnableEditing() Then Exit Sub
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open the workbook first.", vbInformation, TITLE
        Exit Sub
    End If
    On Error GoTo failed
    Relink ActiveWorkbook
    said = "LBP_ formulas entered again: " & CStr(EnterAgain(ActiveWorkbook)) & "."
    MsgBox said & vbLf & Refusals(), IIf(Refusals() = "", vbInformation, vbExclamation), TITLE
    Exit Sub
failed:
    MsgBox Err.Description & vbLf & "If a sheet is protected, unprotect it first.", vbExclamation, TITLE
End Sub
