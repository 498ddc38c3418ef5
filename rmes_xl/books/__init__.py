"""Workbooks: the template, the report, and the VBA that they carry."""
