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
Private startFailure As String, failedAt As Date

Private Function RmesPython(ByVal formulaName As String, ByVal values As Variant) As Variant
    Dim server As Variant
    If RmesAbsent() <> "" Then
        RmesPython = Array("#VALUE!", RmesAbsent())
    Else
        RmesConnect server
        RmesPython = server.CallUDF("rmes_xl.udfs", formulaName, RmesInLanguage(RmesCut(values)))
    End If
End Function

' A workbook in another language than that of the install asks for its own, with one more argument.
Private Function RmesInLanguage(values As Variant) As Variant
    Static looked As Boolean, own As String
    If Not looked Then own = RmesOwnLanguage()
    looked = True
    If own = "" Then
        RmesInLanguage = values
    Else
        RmesInLanguage = RmesAppended(values, "#LANG=" & own)
    End If
End Function

Private Function RmesOwnLanguage() As String
    Dim recorded As String
    On Error Resume Next ' the add-in has none, nor has a workbook of the user's own
    recorded = ThisWorkbook.CustomDocumentProperties("rmes-xl language").Value
    If recorded <> "es" And recorded <> "en" Then Exit Function
    If recorded <> RmesSetting("Language") Then RmesOwnLanguage = recorded
End Function

' Why there is no Python to try; empty if there is one.
Private Function RmesAbsent() As String
#If Mac Then
    RmesAbsent = RmesText("$on_mac")
#Else
    If launchCommand <> "" Then Exit Function
    If RmesSetting("Command") = "" Then RmesAbsent = RmesText("$not_installed")
#End If
End Function

' The DLL starts Python on the first call and reuses it afterwards.
Private Sub RmesConnect(ByRef server As Variant)
    Dim dllPath As String
    ' It can wait minutes for a start that fails, so the other cells do not try again for a minute.
    If startFailure <> "" And Abs(Now - failedAt) < 1 / 1440 Then Err.Raise 1000, , startFailure
    If launchCommand = "" Then
        dllPath = RmesSetting("Folder") & "\" & DLL_NAME
        If LoadLibraryW(StrPtr(dllPath)) = 0 Then Err.Raise 1000, , dllPath
        launchCommand = RmesSetting("Command")
    End If
    If XLPyDLLActivateAuto(server, launchCommand, 1) <> 0 Then
        startFailure = "(" & CStr(server) & ")"
        failedAt = Now
        Err.Raise 1000, , startFailure
    End If
End Sub

Private Function RmesSetting(ByVal settingName As String) As String
    RmesSetting = GetSetting("rmes-xl", "Python", settingName, "")
End Function

' A range's values in one piece. Whole columns stay ranges, for RmesCut.
Private Function RmesValue(Optional source As Variant) As Variant
    If IsMissing(source) Then
        RmesValue = Empty
    ElseIf Not IsObject(source) Then
        RmesValue = source
    ElseIf source.Areas.Count > 1 Then
        RmesValue = CVErr(2023) ' .Value would silently keep the first area alone
    ElseIf source.Rows.Count = source.Worksheet.Rows.Count Then
        Set RmesValue = source
    Else
        RmesValue = RmesContent(source)
    End If
End Function

' A call's whole columns all stop at the last row that any of their sheets uses.
Private Function RmesCut(values As Variant) As Variant
    Dim cut() As Variant, used As Object, lastRow As Long, i As Long
    ReDim cut(0 To UBound(values))
    For i = 0 To UBound(values)
        If IsObject(values(i)) Then
            Set used = values(i).Worksheet.UsedRange
            If used.Row + used.Rows.Count - 1 > lastRow Then lastRow = used.Row + used.Rows.Count - 1
        End If
    Next i
    For i = 0 To UBound(values)
        If IsObject(values(i)) Then
            cut(i) = RmesContent(values(i).Resize(lastRow))
        Else
            cut(i) = values(i)
        End If
    Next i
    RmesCut = cut
End Function

Private Function RmesContent(ByVal area As Object) As Variant
    Dim content As Variant
    content = area.Value
    If VarType(content) = vbCurrency Then content = area.Value2 ' .Value rounds to four decimals
    RmesContent = content
End Function

Private Function RmesError(ByVal code As Long) As Variant
    RmesError = CVErr(code)
End Function

' Runs the cell's formula again, so the reason can never be a stale one.
Private Function RmesReason(cell As Variant) As String
    If Not IsObject(cell) Then Exit Function
    If Not IsError(cell.Cells(1, 1).Value) Then Exit Function
    If Len(cell.Cells(1, 1).Formula) > 255 Then ' the most that Evaluate takes
        If cell.Columns.Count = 1 Then RmesReason = RmesWords("$too_long")
        Exit Function
    End If
    RmesReason = RmesRerun(cell.Worksheet, cell.Cells(1, 1).Formula)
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

' One of two texts, Spanish then English, in the language chosen at install.
Private Function RmesWords(ByVal both As String) As String
    RmesWords = Split(RmesText(both), "|")(IIf(RmesSetting("Language") = "en", 1, 0))
End Function

' The function's description, then one for each argument.
Private Sub RmesDescribe(ByVal formulaName As String, ByVal texts As String)
#If Mac Then
    ' There MacroOptions has no ArgumentDescriptions, and naming it stops the whole module from compiling.
#Else
    Dim summary As String, details As Variant, qualified As String
    qualified = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & formulaName
    summary = Split(RmesText(texts), "|")(0)
    On Error Resume Next
    If InStr(texts, "|") = 0 Then
        Application.MacroOptions Macro:=qualified, Description:=summary, Category:="rmes-xl"
    Else
        details = Split(Mid(RmesText(texts), Len(summary) + 2), "|")
        Application.MacroOptions Macro:=qualified, Description:=summary, Category:="rmes-xl", ArgumentDescriptions:=details
    End If
#End If
End Sub

' Fills in the function wizard. Our workbooks run this on opening.
Public Sub RMES_REGISTER()
    Dim wasSaved As Boolean, wasAddIn As Boolean
    On Error Resume Next
    wasSaved = ThisWorkbook.Saved
    wasAddIn = ThisWorkbook.IsAddin
    If wasAddIn Then ThisWorkbook.IsAddin = False ' MacroOptions refuses a hidden workbook
    If RmesSetting("Language") = "en" Then
        RmesHelpEn
    Else
        RmesHelpEs
    End If
    If wasAddIn Then ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = wasSaved
End Sub
