' The only code that starts a program. Its commands are fixed when the add-in is built:
' nothing of any workbook, not even its name or its folder, enters them.
' -I keeps the current folder, PYTHONPATH and the user's own packages off Python's path.
Option Explicit
Option Private Module

#If Mac Then
#Else
    #If Win64 Then
        Private Const DLL_NAME As String = "{dll64}"
        Private {declare64}
    #Else
        Private Const DLL_NAME As String = "{dll32}"
        Private {declare32}
    #End If
    Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr
    Private Declare PtrSafe Function GetCurrentProcessId Lib "kernel32" () As Long
#End If

Private Const SECONDS_BETWEEN_STARTS As Double = 10
Private dllLoaded As Boolean
Private startFailure As String
Private startFailedAt As Date

' The engine's answer, or a text that starts with an error value and goes on to its cause.
Public Function Ask(ByVal formulaName As String, ByVal given As Variant, ByVal places As Variant) As Variant
#If Mac Then
    Ask = "#N/A Excel for Mac cannot calculate LBP_ formulas. Use the LBP tab's buttons, or LibreOffice."
#Else
    Ask = Server().CallUDF("lbp_xl.udfs.excel.server", "calculate", Array(formulaName, given, places))
#End If
End Function

' Not Value, which cuts an amount in a currency format to four decimals.
Public Function Unrounded(ByVal source As Range) As Variant
    Unrounded = source.Value2
End Function

' Python asks which button it was, through LbpClicked. On a Mac this does not wait for it.
Public Sub StartButton()
#If Mac Then
    AppleScriptTask "lbp-xl.applescript", "press", ""
#Else
    Dim commandLine As String
    commandLine = PythonCommand("lbp_xl.udfs.excel.ribbon") & " " & CStr(GetCurrentProcessId())
    If CreateObject("WScript.Shell").Run(commandLine, 1, True) <> 0 Then
        Err.Raise 1000, "lbp-xl", "Python stopped with an error. Its details are in %LOCALAPPDATA%\lbp-xl\last-error.txt."
    End If
#End If
End Sub

#If Mac Then
#Else
Private Function PythonCommand(ByVal moduleName As String) As String
    PythonCommand = """" & {python} & """ -I -m " & moduleName
End Function

' xlwings' DLL starts the server, keeps it, starts it again if it dies, and ends it with Excel.
Private Function Server() As Object
    Dim reply As Variant
    If Not dllLoaded Then dllLoaded = LoadLibraryW(StrPtr({environment} & "\" & DLL_NAME)) <> 0
    If Not dllLoaded Then Err.Raise 1000, "lbp-xl", DLL_NAME & " could not be loaded."
    ' A start that is blocked can take a minute to fail, and every cell would try it.
    If (Now - startFailedAt) * 86400 > SECONDS_BETWEEN_STARTS Then
        If XLPyDLLActivateAuto(reply, PythonCommand("lbp_xl.udfs.excel.server") & " $(CLSID)", 1) = 0 Then
            Set Server = reply
            Exit Function
        End If
        startFailure = CStr(reply)
        startFailedAt = Now
    End If
    Err.Raise 1000, "lbp-xl", startFailure
End Function
#End If
