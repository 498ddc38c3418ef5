' The ribbon. Python decides each step; this only does it. No function calls these, so no cell can.
Private Sub $button(control As Object)
    Dim server As Variant, page As Object, request As Variant, reply As Variant, given As Variant, blame As String
    If TypeName(Application.Caller) = "Range" Then Exit Sub
    If RmesAbsent() <> "" Then
        MsgBox RmesAbsent(), vbExclamation, "rmes-xl"
        Exit Sub
    End If
    On Error GoTo failed
    request = Array(control.Tag)
    If TypeName(ActiveSheet) = "Worksheet" Then
        Set page = ActiveSheet
        request = Array(control.Tag, page.Parent.Path, page.Parent.Name, page.Name, page.UsedRange.Address, ActiveCell.Address)
    End If
    blame = "$no_answer "
    startFailure = ""
    Application.Cursor = xlWait
    RmesConnect server
    reply = server.CallUDF("rmes_xl.hosts.excel.commands", "press", (request))
    blame = ""
    Do While reply(0) <> "done"
        Application.Cursor = xlDefault
        given = ""
        Select Case reply(0)
            Case "values": given = page.Range(reply(1)).Value
            Case "formats": given = RmesFormats(page, reply(1))
            Case "reason": given = RmesSheetReason(page, reply(1))
            Case "ask": given = InputBox(reply(1), "rmes-xl")
            Case "say": MsgBox reply(1), vbInformation, "rmes-xl"
            Case "open": Workbooks.Open reply(1)
            Case "view": Workbooks.Open reply(1), ReadOnly:=True
        End Select
        Application.Cursor = xlWait
        reply = server.CallUDF("rmes_xl.hosts.excel.commands", "resume", Array(given))
    Loop
    Application.Cursor = xlDefault
    Exit Sub
failed:
    blame = blame & Err.Description
    Application.Cursor = xlDefault
    MsgBox blame, vbExclamation, "rmes-xl"
End Sub

' A reason stays in the project whose function ran. If that is another one, only its own RMES_WHY can read it.
Private Function RmesSheetReason(page As Object, ByVal place As String) As String
    Dim reason As Variant
    reason = RmesReason(page.Range(place))
    If reason = "" Then reason = RmesSpilledReason(page.Range(place))
    On Error Resume Next
    If reason = "" Then reason = page.Evaluate("RMES_WHY(" & place & ")")
    If VarType(reason) = vbString Then RmesSheetReason = reason
End Function

' The number format of each range; empty where its cells differ.
Private Function RmesFormats(page As Object, ByVal addresses As String) As String
    Dim items As Variant, i As Long
    items = Split(addresses, " ")
    For i = 0 To UBound(items)
        items(i) = "" & page.Range(items(i)).NumberFormat
    Next i
    RmesFormats = Join(items, vbTab)
End Function

' A workbook's tab shows only without the add-in, which has the same one.
Private Sub RmesTabVisible(control As Object, ByRef shown As Variant)
    shown = True
    On Error Resume Next
    shown = Not Workbooks("rmes-xl.xlam").IsAddin
End Sub
