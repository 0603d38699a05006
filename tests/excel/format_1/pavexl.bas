Attribute VB_Name = "pavexl"
' What the buttons call. The work is done in Python, by pavexl.macros.
'
' Keep this file in ASCII: words for users come from the sheet xlwings.conf.
' Keep it free of #If, which LibreOffice ignores, so that the tests can run it unchanged.
Option Explicit

Private Const CONFIG_SHEET As String = "xlwings.conf"
Private Const CONFIG_ROWS As Long = 60

Private finished As Boolean
Private alertText As String
Private chosenFile As String

Public Sub PavexlPlan()
    Launch "plan"
End Sub

Public Sub PavexlRevise()
    Launch "revise"
End Sub

Public Sub PavexlCheck()
    Launch "check"
End Sub

Public Sub PavexlExport()
    Launch "export"
End Sub

Public Sub PavexlUndo()
    Launch "undo"
End Sub

Public Sub PavexlFit()
    Launch "fit"
End Sub

Public Sub PavexlCompare()
    Launch "compare"
End Sub

Public Sub PavexlSelfTest()
    Launch "self_test"
End Sub

Public Sub PavexlImport()
    Dim answer As Variant
    answer = Application.GetOpenFilename()
    If VarType(answer) = vbString Then PavexlImportFrom CStr(answer)
End Sub

Public Sub PavexlImportFrom(ByVal ledgerPath As String)
    chosenFile = ledgerPath
    Launch "import_ledger"
End Sub

' Python asks for the path, so that the command line never holds it.
Public Function PavexlChosenFile() As String
    PavexlChosenFile = chosenFile
End Function

' Python's last call. Without it, RunPython's return looks the same whether or not Python ran.
Public Sub PavexlFinished(ByVal alert As String)
    finished = True
    alertText = alert
    If OnMac() Then ShowAlert
End Sub

' The value beside a key of xlwings.conf. xlwings itself reads only as far as the first blank row.
Public Function PavexlText(ByVal key As String) As String
    Dim config As Object
    Dim rowNumber As Long
    Set config = ThisWorkbook.Worksheets(CONFIG_SHEET)
    For rowNumber = 1 To CONFIG_ROWS
        If config.Cells(rowNumber, 1).Value = key Then
            PavexlText = config.Cells(rowNumber, 2).Value
            Exit Function
        End If
    Next rowNumber
End Function

Private Sub Launch(ByVal macroName As String)
    finished = False
    alertText = Obstacle()
    If alertText = "" Then
        If OnMac() Then
            ' Here RunPython returns while Python is still starting.
            RunPython PythonCall(macroName)
        Else
            RunAndWait macroName
        End If
    End If
    ShowAlert
    If finished Then DescribeFunctions
End Sub

Private Function PythonCall(ByVal macroName As String) As String
    PythonCall = "import pavexl.macros; pavexl.macros." & macroName & "()"
End Function

Private Sub RunAndWait(ByVal macroName As String)
    Dim calculationBefore As Long
    Dim eventsBefore As Boolean
    Dim reason As String
    calculationBefore = Application.Calculation
    eventsBefore = Application.EnableEvents
    Application.StatusBar = PavexlText("starting")

    ' Security software that forbids child processes raises an error here.
    On Error Resume Next
    RunPython PythonCall(macroName)
    If Err.Number <> 0 Then reason = vbLf & vbLf & Err.Description
    On Error GoTo 0

    Application.StatusBar = False
    If Not finished Then
        ' Python may have been stopped before it could put these back.
        Application.Calculation = calculationBefore
        Application.EnableEvents = eventsBefore
        Application.ScreenUpdating = True
        alertText = PavexlText("unfinished") & reason
    End If
End Sub

' Why Python cannot be started, or "" if it can.
Private Function Obstacle() As String
    Dim interpreter As String
    If OnMac() Then
        interpreter = GetConfig("INTERPRETER_MAC")
    Else
        interpreter = GetConfig("INTERPRETER_WIN")
    End If

    If Not FileExists(interpreter) Then
        Obstacle = PavexlText("no_python") & vbLf & vbLf & interpreter
    ElseIf HasAnyOf(ThisWorkbook.Name, PavexlText("unsafe_in_name")) Then
        Obstacle = PavexlText("bad_name")
    ElseIf OnMac() And HasAnyOf(ThisWorkbook.FullName, PavexlText("unsafe_in_mac_path")) Then
        Obstacle = PavexlText("bad_mac_path")
    End If
End Function

Private Function HasAnyOf(ByVal subject As String, ByVal marks As String) As Boolean
    Dim position As Long
    For position = 1 To Len(marks)
        If InStr(1, subject, Mid$(marks, position, 1), vbBinaryCompare) > 0 Then HasAnyOf = True
    Next position
End Function

Private Function OnMac() As Boolean
    OnMac = InStr(Application.OperatingSystem, "Mac") > 0
End Function

Private Sub ShowAlert()
    Dim shown As String
    shown = alertText
    alertText = ""
    If shown <> "" Then MsgBox shown, vbExclamation, "pavexl"
End Sub

' Gives the Insert Function dialog its help. A click does it, as no macro runs on opening.
Private Sub DescribeFunctions()
    Dim functionName As Variant
    ' Help is not worth stopping for.
    On Error Resume Next
    ' It is stored in the VBA project, and would break an office's signature on that.
    If ThisWorkbook.VBASigned Then Exit Sub
    For Each functionName In Split(PavexlText("functions"), " ")
        Application.MacroOptions Macro:=functionName, Category:="pavexl", _
            Description:=PavexlText(functionName), _
            ArgumentDescriptions:=Split(PavexlText(functionName & " arguments"), vbLf)
    Next functionName
End Sub
