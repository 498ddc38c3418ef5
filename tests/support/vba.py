"""udfs.bas in pyOpenVBA's interpreter, with stand-ins for the DLL and for the parts of Excel that it lacks."""

import re

from pyopenvba.apps.excel import ExcelApplication

from rmes_xl.books.vba import excel_module

# A formula is answered with `canned`, and a button with each item of `script` in turn.
_STATE = """Option Explicit
Public canned As Variant, sent As Variant, script As Variant, turn As Long, heard As String
Public broken As Boolean, starts As Long, caller As Variant, cursor As Long, hidden As Boolean
Public bookLanguage As String, calls As Long"""
_SERVER = """Public Function CallUDF(ByVal moduleName As String, ByVal callName As String, values As Variant) As Variant
    sent = values
    calls = calls + 1
    If moduleName = "rmes_xl.udfs" Then
        If IsEmpty(canned) Then Err.Raise 1000, , "gone"
        CallUDF = canned
    Else
        heard = heard & callName & " " & Join(values, "|") & ";"
        CallUDF = script(turn)
        turn = turn + 1
    End If
End Function"""
_STAND_INS = """Private Function Activate(ByRef server As Variant, ByVal launch As String, ByVal mode As Long) As Long
    starts = starts + 1
    If broken Then server = "no start" Else Set server = New PythonServer
    Activate = broken
End Function
Private Sub Describe(Macro, Description, Category, Optional ArgumentDescriptions)
    If hidden Then Err.Raise 1004
    heard = heard & Macro & ";"
End Sub"""
_LACKING = {
    "Option Explicit": _STATE,
    "XLPyDLLActivateAuto(server": "Activate(server",
    "LoadLibraryW(StrPtr(dllPath))": "1",
    'ThisWorkbook.CustomDocumentProperties("rmes-xl language").Value': "bookLanguage",
    "Application.Caller": "caller",
    "Application.Cursor": "cursor",
    "Application.MacroOptions": "Describe",
    "ThisWorkbook.IsAddin": "hidden",
}


def excel(body, setting='"set"', changes=None, add_in=False):
    """An application whose macro Probe runs `body`. Every stored setting reads as `setting`."""
    source = re.sub(r"(?m)^Attribute .*\n", "", excel_module(add_in).replace("\r", ""))
    source = re.sub(r"GetSetting\(.*\)", setting, source)
    for old, new in {**_LACKING, **(changes or {})}.items():
        assert old in source, old
        source = source.replace(old, new)
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(_SERVER, name="PythonServer", kind="class")
    app.add_module('Public Property Get Tag() As String\nTag = "plan"\nEnd Property', name="Button", kind="class")
    probe = f"Function Probe() As Variant\nDim got As Variant\n{body}\nEnd Function\n"
    app.add_module(f"{source}\n{_STAND_INS}\n{probe}", name="Module1")
    return app
