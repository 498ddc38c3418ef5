' Calls Python, and turns its error strings into real errors. A table shows the reason beside its error.
Private Function RmesCall(ByVal formulaName As String, ByVal values As Variant, ByVal asTable As Boolean) As Variant
    Dim answer As Variant, r As Long, c As Long
    answer = RmesTry(formulaName, values)
    If Not IsArray(answer) Then
        RmesCall = RmesCell(answer, False)
    ElseIf RmesIsTable(answer) Then
        For r = LBound(answer, 1) To UBound(answer, 1)
            For c = LBound(answer, 2) To UBound(answer, 2)
                If VarType(answer(r, c)) = vbString Then answer(r, c) = RmesCell(answer(r, c), True)
            Next c
        Next r
        RmesCall = answer
    Else
        If CStr(answer(0)) = "#VALUE!" Or CStr(answer(0)) = "#NUM!" Then
            If lastReason = "" Then lastReason = answer(1)
            If Not asTable Then
                RmesCall = RmesCell(answer(0), False)
                Exit Function
            End If
        End If
        For c = 0 To UBound(answer)
            answer(c) = RmesCell(answer(c), True)
        Next c
        RmesCall = answer
    End If
End Function

Private Function RmesTry(ByVal formulaName As String, ByVal values As Variant) As Variant
    On Error GoTo failed
    RmesTry = RmesPython(formulaName, values)
    Exit Function
failed:
    RmesTry = Array("#VALUE!", "$no_answer " & Err.Description)
End Function

' A single row arrives with one dimension.
Private Function RmesIsTable(answer As Variant) As Boolean
    On Error GoTo oneRow
    RmesIsTable = UBound(answer, 2) >= 0
    Exit Function
oneRow:
    RmesIsTable = False
End Function

Private Function RmesCell(ByVal item As Variant, ByVal inArray As Boolean) As Variant
    If VarType(item) <> vbString Then
        RmesCell = item
    ElseIf item = "#N/A" Then
        RmesCell = RmesError(2042)
    ElseIf item = "#NUM!" Then
        RmesCell = RmesError(2036)
    ElseIf item = "#VALUE!" Then
        RmesCell = RmesError(2015)
    ElseIf inArray And Len(item) > 255 Then
        RmesCell = Left(item, 252) & "..." ' Excel can reject a whole array for one longer text
    Else
        RmesCell = item
    End If
End Function

Private Function RmesWantsTable(ByVal key As Variant, ByVal byDefault As Boolean) As Boolean
    Dim typed As String
    On Error GoTo notText
    typed = LCase(Trim(key))
    RmesWantsTable = typed = "table" Or typed = "tabla" Or typed = "plot" Or (typed = "" And byDefault)
    Exit Function
notText:
    RmesWantsTable = False
End Function

Public Function RMES_WHY(cell As Variant) As Variant
    Dim reason As String
    reason = RmesReason(cell)
    If reason <> "" Then
        RMES_WHY = reason
    Else
        RMES_WHY = RmesCall("RMES_WHY", Array(RmesValue(cell)), False)
    End If
End Function
