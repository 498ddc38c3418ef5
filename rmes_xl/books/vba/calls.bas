' Calls Python, and turns its error strings into real errors. A table shows the reason beside its error.
Private Function RmesCall(ByVal formulaName As String, ByVal values As Variant, ByVal asTable As Boolean) As Variant
    Dim answer As Variant, r As Long, c As Long
    Static gapReason As String ' that of an #N/A, which gives way to a failure's
    answer = RmesTry(formulaName, values)
    If reasonWanted And lastReason = "" Then ' asking sends the data a second time
        gapReason = RmesGapReason(formulaName, values, answer)
        lastReason = gapReason
    End If
    If Not IsArray(answer) Then
        RmesCall = RmesCell(answer, False)
    ElseIf RmesIsTable(answer) Then
        For r = LBound(answer, 1) To UBound(answer, 1)
            For c = LBound(answer, 2) To UBound(answer, 2)
                If VarType(answer(r, c)) = vbString Then
                    If answer(r, c) <> "" Then answer(r, c) = RmesCell(answer(r, c), True) ' most of a long table is blank
                End If
            Next c
        Next r
        RmesCall = answer
    Else
        If CStr(answer(0)) = "#VALUE!" Or CStr(answer(0)) = "#NUM!" Then
            If lastReason = "" Or lastReason = gapReason Then lastReason = answer(1)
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

' The cause of any #N/A in an answer. Python gives it when the call is repeated with one more argument.
Private Function RmesGapReason(ByVal formulaName As String, values As Variant, answer As Variant) As String
    Dim reply As Variant
    If Not RmesHasGap(answer) Then Exit Function
    reply = RmesTry(formulaName, RmesAppended(values, "#WHY?"))
    If Not IsArray(reply) Then Exit Function
    If RmesIsTable(reply) Then Exit Function
    If CStr(reply(0)) = "#N/A" Then RmesGapReason = reply(1)
End Function

Private Function RmesAppended(values As Variant, ByVal last As String) As Variant
    Dim longer() As Variant, i As Long
    ReDim longer(0 To UBound(values) + 1)
    For i = 0 To UBound(values)
        If IsObject(values(i)) Then
            Set longer(i) = values(i)
        Else
            longer(i) = values(i)
        End If
    Next i
    longer(UBound(longer)) = last
    RmesAppended = longer
End Function

Private Function RmesHasGap(answer As Variant) As Boolean
    Dim item As Variant, found As Boolean
    If IsArray(answer) Then
        For Each item In answer
            If VarType(item) = vbString Then found = (item = "#N/A")
            If found Then Exit For
        Next item
    ElseIf VarType(answer) = vbString Then
        found = (answer = "#N/A")
    End If
    RmesHasGap = found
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

' The reason that our calls leave when this formula runs on that sheet.
Private Function RmesRerun(ByVal page As Object, ByVal typed As String) As String
    Dim ignored As Variant, wantedBefore As Boolean
    wantedBefore = reasonWanted ' the formula may itself hold a RMES_WHY
    reasonWanted = True
    lastReason = ""
    On Error Resume Next
    ignored = page.Evaluate(typed)
    reasonWanted = wantedBefore
    RmesRerun = lastReason
End Function

' A spilled cell has no formula of its own, so that of its first cell is run. Older hosts know no spills.
Private Function RmesSpilledReason(Optional cell As Variant) As String
    On Error GoTo notSpilled
    If Not IsObject(cell) Then Exit Function
    If Not cell.Cells(1, 1).HasSpill Then Exit Function
    If Not IsError(cell.Cells(1, 1).Value) Then Exit Function
    RmesSpilledReason = RmesRerun(cell.Worksheet, cell.Cells(1, 1).SpillParent.Formula)
    Exit Function
notSpilled:
    RmesSpilledReason = ""
End Function

Public Function RMES_WHY(cell As Variant) As Variant
    Dim reason As String
    reason = RmesReason(cell)
    If reason = "" Then reason = RmesSpilledReason(cell)
    If reason <> "" Then
        RMES_WHY = reason
    Else
        RMES_WHY = RmesCall("RMES_WHY", Array(RmesValue(cell)), False)
    End If
End Function
