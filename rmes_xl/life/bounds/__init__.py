"""Confidence bounds of a fit."""
