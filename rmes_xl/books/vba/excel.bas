' The link to Python. "rmes-xl install" stores the folder and the command, so a workbook holds no path.
#If Win64 Then
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "rmes-xl64.dll" (ByRef result As Variant, ByVal launch As String, ByVal mode As Long) As Long
Private Const DLL_NAME As String = "rmes-xl64.dll"
#Else
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "rmes-xl32.dll" (ByRef result As Variant, ByVal launch As String, ByVal mode As Long) As Long
Private Const DLL_NAME As String = "rmes-xl32.dll"
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private launchCommand As String

Private Function RmesPython(ByVal formulaName As String, ByVal values As Variant) As Variant
    Dim server As Variant, dllPath As String
    If launchCommand = "" Then
        dllPath = RmesSetting("Folder") & "\" & DLL_NAME
        If RmesSetting("Command") = "" Then
            RmesPython = Array("#VALUE!", RmesText("$not_installed"))
            Exit Function
        End If
        If LoadLibraryW(StrPtr(dllPath)) = 0 Then Err.Raise 1000, , dllPath
        launchCommand = RmesSetting("Command")
    End If
    ' The DLL starts Python on the first call and reuses it afterwards.
    If XLPyDLLActivateAuto(server, launchCommand, 1) <> 0 Then Err.Raise 1000, , CStr(server)
    RmesPython = server.CallUDF("rmes_xl.udfs", formulaName, (values))
End Function

Private Function RmesSetting(ByVal settingName As String) As String
    RmesSetting = GetSetting("rmes-xl", "Python", settingName, "")
End Function

' A range's values in one piece; whole columns stop at the last used row.
Private Function RmesValue(Optional source As Variant) As Variant
    Dim area As Object, used As Object, content As Variant
    If IsMissing(source) Then
        RmesValue = Empty
    ElseIf Not IsObject(source) Then
        RmesValue = source
    ElseIf source.Areas.Count > 1 Then
        RmesValue = CVErr(2023) ' .Value would silently keep the first area alone
    Else
        Set area = source
        If area.Rows.Count = area.Worksheet.Rows.Count Then
            Set used = area.Worksheet.UsedRange
            Set area = area.Resize(used.Row + used.Rows.Count - 1)
        End If
        content = area.Value
        If VarType(content) = vbCurrency Then content = area.Value2 ' .Value rounds to four decimals
        RmesValue = content
    End If
End Function

Private Function RmesError(ByVal code As Long) As Variant
    RmesError = CVErr(code)
End Function

' Runs the cell's formula again, so the reason can never be a stale one.
Private Function RmesReason(cell As Variant) As String
    Dim ignored As Variant
    If Not IsObject(cell) Then Exit Function
    If Not IsError(cell.Cells(1, 1).Value) Then Exit Function
    On Error Resume Next
    lastReason = ""
    ignored = cell.Worksheet.Evaluate(cell.Cells(1, 1).Formula)
    RmesReason = lastReason
End Function

' Turns {243} into its letter, which keeps this file plain ASCII in every code page.
Private Function RmesText(ByVal coded As String) As String
    Dim parts As Variant, i As Long, closing As Long, decoded As String
    parts = Split(coded, "{")
    decoded = parts(0)
    For i = 1 To UBound(parts)
        closing = InStr(parts(i), "}")
        decoded = decoded & ChrW(CLng(Left(parts(i), closing - 1))) & Mid(parts(i), closing + 1)
    Next i
    RmesText = decoded
End Function

' The function's description, then one for each argument.
Private Sub RmesDescribe(ByVal formulaName As String, ByVal texts As String)
    Dim summary As String, details As Variant
    summary = Split(RmesText(texts), "|")(0)
    On Error Resume Next
    If InStr(texts, "|") = 0 Then
        Application.MacroOptions Macro:=formulaName, Description:=summary, Category:="rmes-xl"
    Else
        details = Split(Mid(RmesText(texts), Len(summary) + 2), "|")
        Application.MacroOptions Macro:=formulaName, Description:=summary, Category:="rmes-xl", ArgumentDescriptions:=details
    End If
End Sub

' Fills in the function wizard. Our workbooks run this on opening.
Public Sub RMES_REGISTER()
    Dim wasSaved As Boolean
    On Error Resume Next
    wasSaved = ThisWorkbook.Saved
    If RmesSetting("Language") = "en" Then
        RmesHelpEn
    Else
        RmesHelpEs
    End If
    ThisWorkbook.Saved = wasSaved
End Sub
