' The link to Python in LibreOffice Calc. It takes the place of the Excel one; the rest is the same.
Private Function RmesPython(ByVal formulaName As String, ByVal values As Variant) As Variant
    Dim answer As Variant, table() As Variant, items As Variant, r As Long, c As Long
    ' A new service each time: calls nest, and those made on one object would share their result.
    answer = CreateUnoService("org.rmesxl.Bridge").Formula(formulaName, values)
    If Not IsArray(answer) Then
        RmesPython = answer
    ElseIf UBound(answer) = 0 Then
        RmesPython = answer(0) ' as xlwings gives a single row
    Else
        items = answer(0)
        ReDim table(0 To UBound(answer), 0 To UBound(items))
        For r = 0 To UBound(answer)
            items = answer(r)
            For c = 0 To UBound(items)
                table(r, c) = items(c)
            Next c
        Next r
        RmesPython = table
    End If
End Function

' Calc's .Value hides errors and dates, so Python is handed the cells themselves.
Private Function RmesValue(Optional source As Variant) As Variant
    If IsMissing(source) Then
        RmesValue = ""
    ElseIf IsObject(source) And Not IsArray(source) Then
        RmesValue = RmesArea(source)
    Else
        RmesValue = source
    End If
End Function

' Apart, because Basic makes an object of any variable that is followed by a dot.
Private Function RmesArea(area As Variant) As Variant
    RmesArea = area.CellRange
End Function

' CVErr would show as text; a real Calc error is a NaN that carries its code.
Private Function RmesError(ByVal code As Long) As Variant
    Static lastCode As Long, lastError As Double ' a chart's table has thousands of gaps, and asking is a round trip
    If code <> lastCode Then lastError = CreateUnoService("org.rmesxl.Bridge").Failure(code)
    lastCode = code
    RmesError = lastError
End Function

Private Function RmesReason(Optional cell As Variant) As String
    If IsMissing(cell) Then Exit Function
    If IsObject(cell) And Not IsArray(cell) Then RmesReason = CreateUnoService("org.rmesxl.Bridge").Reason(RmesArea(cell))
End Function
